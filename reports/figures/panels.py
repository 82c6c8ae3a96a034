"""A figure as data: panels of labelled series, and the CSV file of their numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ...solvers.method import OptionError
from ...solvers.result import Array
from ..labels import DAGGER, JOIN, Label, Names
from . import style

COLUMNS: tuple[str, ...] = ("panel", "series", "x_axis", "x", "y_axis", "y", "value", "uncertainty")
# What it takes to draw the numbers again.
COLUMNS += ("drawn_as", "x_scale", "y_scale")
_NUMBERS = ["x", "y", "value", "uncertainty"]
MEASURED = "measured"
# More measured points than this are drawn as small dots, without their error bars.
CROWD = 200


@dataclass(frozen=True, eq=False)
class Series:
    """A line or some points. Its ``name`` is a label of methods, or else text that is shown as is.

    It is ``drawn_as`` a ``line``, ``points``, ``colours``, a ``band``, an ``outline`` or a
    ``rule``. ``look`` has matplotlib's keywords; one with none is left for its panel to draw.
    ``value`` is that of a colour, and ``uncertainty`` half of a bar or a band.
    """

    name: Label | str
    x: ArrayLike
    y: ArrayLike
    look: Mapping[str, Any] | None
    drawn_as: str = "line"
    value: ArrayLike = np.nan
    uncertainty: ArrayLike | None = None
    in_legend: bool = True


@dataclass(frozen=True, eq=False)
class Panel:
    """One pair of axes. ``y_scale`` may be ``downwards``, as for depth.

    ``settings`` are keywords of ``Axes.set``, and ``finish`` draws whatever is not a series.
    """

    x_axis: str
    y_axis: str
    series: Sequence[Series]
    title: str = ""
    x_scale: str = "linear"
    y_scale: str = "linear"
    settings: Mapping[str, Any] = field(default_factory=dict)
    finish: Callable[[Axes], object] | None = None


@dataclass(frozen=True, eq=False)
class Plot:
    """Panels in rows of at most so many ``columns``, each of about this ``size`` in inches.

    ``grid`` has keywords of ``Figure.subplots``, and ``finish`` draws what the panels share.
    ``labels`` are those in its titles or along its axes.
    """

    panels: Sequence[Panel]
    size: tuple[float, float]
    columns: int = 4
    grid: Mapping[str, Any] = field(default_factory=dict)
    finish: Callable[[Figure, list[Axes]], object] | None = None
    labels: Sequence[Label] = ()
    has_legend: bool = True
    widest: float = style.PAGE_WIDTH

    @property
    def keys(self) -> dict[Label | str, Series]:
        """The first series of each name in the legend, in the legend's order."""
        found: dict[Label | str, Series] = {}
        for each in (each for panel in self.panels for each in panel.series):
            if each.name and each.in_legend:
                found.setdefault(each.name, each)
        return {name: found[name] for name in sorted(found, key=style.place)}


def rule(
    look: Mapping[str, Any], *, x: float | None = None, y: float | None = None, name: str = ""
) -> Series:
    """Return a line right across a panel, at one x or one y."""
    return Series(name, [] if x is None else [x], [] if y is None else [y], look, "rule")


def measurements(x: Array, y: Array, uncertainty: Array) -> Series:
    """Return measured points, with a bar of each ``uncertainty`` that is known."""
    if len(x) > CROWD:
        return Series(MEASURED, x, y, style.CROWDED, "points")
    look = {**style.MEASURED, "ecolor": "k", "zorder": 5}
    return Series(MEASURED, x, y, look, "points", uncertainty=uncertainty)


def numbers(plot: Plot) -> pd.DataFrame:
    """Return a row for each point of each panel."""
    columns: dict[str, list[Any]] = {name: [] for name in COLUMNS}
    for number, panel in enumerate(plot.panels, start=1):
        for each in (each for each in panel.series if each.drawn_as != "rule"):
            row = {
                "panel": f"{number} {panel.title}".strip(),
                "series": f"{each.name}, band" if each.drawn_as == "band" else str(each.name),
                "x_axis": panel.x_axis,
                "x": each.x,
                "y_axis": panel.y_axis,
                "y": each.y,
                "value": each.value,
                "uncertainty": np.nan if each.uncertainty is None else each.uncertainty,
                "drawn_as": each.drawn_as,
                "x_scale": panel.x_scale,
                "y_scale": panel.y_scale,
            }
            for name, values in row.items():
                columns[name] += np.broadcast_to(values, np.shape(each.x)).tolist()
    return pd.DataFrame(columns)


def read_panel(path: Path, panel: int, names: Names) -> Panel:
    """Return one panel of a figure's CSV file, or raise ``OptionError``."""
    texts = dict.fromkeys(("panel", "series", "x_axis", "y_axis"), str)
    blanks = {name: [""] for name in _NUMBERS}
    table = pd.read_csv(path, converters=texts, keep_default_na=False, na_values=blanks)
    if not set(COLUMNS) <= set(table.columns):
        raise OptionError(f"`numbers`: {path} is not the CSV file of a figure of this release")
    places = table["panel"].str.partition(" ")[0] if len(table) else table["panel"]
    if str(panel) not in set(places):
        raise OptionError(f"`panel`: {path} has the panels {', '.join(places.unique())}")
    rows = table[places == str(panel)]
    series = [
        _read_series(_read_name(str(name), names), str(drawn_as), own)
        for (name, drawn_as), own in rows.groupby(["series", "drawn_as"], sort=False)
    ]
    first = rows.iloc[0]
    return Panel(first["x_axis"], first["y_axis"], series, "", first["x_scale"], first["y_scale"])


def _read_name(text: str, names: Names) -> Label | str:
    """Read a label of known methods. Any other text, such as ``δ = φ``, stays whole."""
    if text == MEASURED:
        return text
    bare = text.removesuffix(f" {DAGGER}")
    members = tuple(bare.split(JOIN))
    is_of_methods = all(name in names.titles for name in members)
    return Label(members if is_of_methods else (bare,), bare != text)


def _read_series(name: Label | str, drawn_as: str, rows: pd.DataFrame) -> Series:
    x, y, value, spread = rows[_NUMBERS].to_numpy(float).T
    if not np.isnan(value).all():
        return Series(name, x, y, {"marker": "s"}, "colours", value, in_legend=False)
    if drawn_as == "band":
        look = {"color": "#888888", "alpha": 0.2}
        return Series(name, x, y, look, drawn_as, uncertainty=spread, in_legend=False)
    if drawn_as == "outline":
        return Series("", x, y, {"color": "#555555", "linewidth": 0.6}, drawn_as)
    if drawn_as == "line":
        return Series(name, x, y, style.line(name))
    marker = style.MEASURED if name == MEASURED else style.marker(name)
    return Series(name, x, y, marker, drawn_as, uncertainty=spread)
