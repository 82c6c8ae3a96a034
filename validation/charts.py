"""Tables that are drawn as line charts, with a line for each method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
import pandas as pd

from ..datasets.quantities import QUANTITIES
from ..solvers.parameters import label
from .sweeps import column

MOST_PANELS, MOST_POINTS = 12, 500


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


class DesignChart:
    """Gathers, as a sweep goes by, the rows for a chart over its first parameter, with a panel
    for each combination of the others. A large sweep is sampled evenly; ``omissions`` says so."""

    def __init__(self, axes: Mapping[str, Sequence[float]], quantity: str) -> None:
        self._names, self._quantity, self._parts = list(axes), quantity, list[pd.DataFrame]()
        first, *others = self._names
        counts = {name: len(axes[name]) for name in others}
        while prod(counts.values()) > MOST_PANELS:
            longest = max(counts, key=counts.__getitem__)
            counts[longest] = min(counts[longest] - 1, MOST_PANELS)
        counts[first] = min(len(axes[first]), MOST_POINTS)
        self._shown = {
            name: np.asarray(axes[name])[
                np.linspace(0, len(axes[name]) - 1, count).round().astype(int)
            ]
            for name, count in counts.items()
        }
        self.omissions = [
            f"the chart shows {count} of the {len(axes[name]):,} values of {name}; the CSV has all"
            for name, count in counts.items()
            if count < len(axes[name])
        ]

    def add(self, rows: pd.DataFrame) -> None:
        wanted = np.all(
            [rows[column(name)].isin(shown) for name, shown in self._shown.items()], axis=0
        )
        if wanted.any():
            self._parts.append(rows[wanted])

    def chart(self) -> Chart:
        rows, (first, *others) = pd.concat(self._parts), self._names
        titles = [
            ", ".join(f"{n} = {row[column(n)]:g}" for n in others)
            for row in rows.to_dict("records")
        ]
        lines = pd.DataFrame(
            {
                "panel": titles,
                "method": rows["method"],
                "x": rows[column(first)],
                "y": rows[self._quantity],
            }
        )
        computed = lines.groupby("method")["y"].transform("count") > 0
        name, unit = QUANTITIES[self._quantity].label, QUANTITIES[self._quantity].unit
        return Chart(
            "sweep",
            "",
            label(first),
            f"{name} ({unit})",
            lines[computed] if computed.any() else lines,
        )
