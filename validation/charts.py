"""Tables that are drawn as line charts, with a line for each method."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np
import pandas as pd

from ..datasets.quantities import QUANTITIES, THRUST
from ..fem.workspace import Workspace
from ..solvers.parameters import label, symbol, unit
from ..solvers.result import Result
from .runs.runner import Runner
from .sweeps import SHARE, ParameterGrid, column

MOST_PANELS, MOST_POINTS, MOST_PROFILES = 12, 500, 6
_RATIOS = {"coefficient": THRUST.coefficient, "height_over_h": "height of the resultant, h/H"}


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines to draw: rows of ``panel``, ``method``, ``x`` and ``y``."""

    name: str
    caption: str
    x: str
    y: str
    rows: pd.DataFrame
    depth_down: bool = False
    log: bool = False


class DesignCharts:
    """Gathers, as a sweep goes by, the rows for charts over its first parameter, with a panel
    for each combination of the others. A large sweep is sampled evenly; ``omissions`` says so."""

    def __init__(self, axes: Mapping[str, Sequence[float]]) -> None:
        self._names, self._parts = list(axes), list[pd.DataFrame]()
        first, *others = self._names
        self._shown = _sample({name: axes[name] for name in others}, MOST_PANELS)
        self._shown |= _sample({first: axes[first]}, MOST_POINTS)
        self.omissions = list(_omissions("the chart shows", axes, self._shown))

    def add(self, rows: pd.DataFrame) -> None:
        wanted = np.all(
            [rows[column(name)].isin(shown) for name, shown in self._shown.items()], axis=0
        )
        if wanted.any():
            self._parts.append(rows[wanted])

    def chart(self, name: str) -> Chart:
        """Return the chart of one column of the sweep."""
        rows, (first, *others) = pd.concat(self._parts), self._names
        points = ({each: row[column(each)] for each in others} for row in rows.to_dict("records"))
        lines = pd.DataFrame(
            {
                "panel": [_title(point) for point in points],
                "method": rows["method"],
                "x": rows[column(first)],
                "y": rows[name],
            }
        )
        computed = lines.groupby("method")["y"].transform("count") > 0
        axis = _RATIOS.get(name) or f"{QUANTITIES[name].label} ({QUANTITIES[name].unit})"
        x = "δ/φ" if first == SHARE else label(first)
        return Chart("sweep", "", x, axis, lines[computed] if computed.any() else lines)


def profiles_of(grid: ParameterGrid, runner: Runner) -> tuple[dict[str, list[Result]], list[str]]:
    """Return each method's result on a few of a sweep's walls, by title, and what is left out."""
    shown, found = _sample(grid.axes, MOST_PROFILES), {}
    for values in product(*shown.values()):
        point, workspace = dict(zip(shown, values, strict=True)), Workspace()
        found[_title(point)] = [grid.solve(each, point, runner, workspace) for each in grid.methods]
    return found, list(_omissions("the profiles are at", grid.axes, shown))


def _sample(axes: Mapping[str, Sequence[float]], most: int) -> dict[str, list[float]]:
    """Choose values evenly along each axis, so that they have at most so many combinations."""
    counts = {name: len(values) for name, values in axes.items()}
    while prod(counts.values()) > most:
        longest = max(counts, key=counts.__getitem__)
        counts[longest] = min(counts[longest] - 1, most)
    found = {}
    for name, values in axes.items():
        places = np.linspace(0, len(values) - 1, counts[name]).round().astype(int)
        found[name] = [values[place] for place in places]
    return found


def _omissions(
    subject: str, axes: Mapping[str, Sequence[float]], shown: Mapping[str, Sequence[float]]
) -> Iterator[str]:
    for name, values in shown.items():
        if len(values) < len(axes[name]):
            yield f"{subject} {len(values)} of the {len(axes[name]):,} values of {name}"


def _title(point: Mapping[str, float]) -> str:
    parts = []
    for name, value in point.items():
        units = unit(name) if unit(name) in ("", "°") else f" {unit(name)}"
        parts.append(f"{'δ/φ' if name == SHARE else symbol(name)} = {value:g}{units}")
    return ", ".join(parts)
