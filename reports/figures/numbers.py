"""The numbers behind a figure, read from what was drawn."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection, QuadMesh
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

COLUMNS: tuple[str, ...] = ("panel", "series", "x_axis", "x", "y_axis", "y", "value", "uncertainty")
# What it takes to draw the numbers again.
COLUMNS += ("drawn_as", "x_scale", "y_scale")


class Drawn(NamedTuple):
    """A line or some points. ``value`` is that of a colour, and ``uncertainty`` a bar or band."""

    series: str
    x: ArrayLike
    y: ArrayLike
    value: ArrayLike = np.nan
    uncertainty: ArrayLike = np.nan
    drawn_as: str = "points"


_KEPT: WeakKeyDictionary[Axes, list[Drawn]] = WeakKeyDictionary()


def keep(ax: Axes, drawn: Drawn) -> None:
    """Note numbers that cannot be read back from the drawing, as those of contours cannot."""
    _KEPT.setdefault(ax, []).append(drawn)


def numbers(figure: Figure) -> pd.DataFrame:
    """Return a row for each point of each panel."""
    columns: dict[str, list[Any]] = {name: [] for name in COLUMNS}
    panels = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    for number, ax in enumerate(panels, start=1):
        about = {
            "panel": f"{number} {ax.get_title()}".strip(),
            "x_axis": ax.get_xlabel() or figure.get_supxlabel() or panels[-1].get_xlabel(),
            "y_axis": ax.get_ylabel() or figure.get_supylabel() or panels[0].get_ylabel(),
            "x_scale": ax.get_xscale(),
            "y_scale": "downwards" if ax.yaxis_inverted() else ax.get_yscale(),
        }
        for each in (*lines(ax), *points(ax), *_fields(ax), *_KEPT.get(ax, ())):
            for name, values in {**about, **each._asdict()}.items():
                columns[name] += np.broadcast_to(values, np.shape(each.x)).tolist()
    return pd.DataFrame(columns)


def lines(ax: Axes) -> Iterator[Drawn]:
    """Yield the lines that are in the axes' own units, except the markers of error bars."""
    barred = [each.lines[0] for each in ax.containers if isinstance(each, ErrorbarContainer)]
    for line in ax.lines:
        if line.get_transform() is ax.transData and line not in barred:
            label = str(line.get_label())
            x, y = np.asarray(line.get_xydata()).T
            series = "" if label.startswith("_child") else label.lstrip("_")
            joined = "line" if series else "outline"
            yield Drawn(
                series, x, y, drawn_as="points" if line.get_linestyle() == "None" else joined
            )


def points(ax: Axes) -> Iterator[Drawn]:
    """Yield the points that have error bars."""
    for each in ax.containers:
        if isinstance(each, ErrorbarContainer):
            markers, _, bars = each.lines
            x, y = np.asarray(markers.get_xydata()).T
            spread = np.full(len(x), np.nan)
            if bars:
                spread = np.ptp(np.array(bars[0].get_segments()), axis=1).sum(axis=1) / 2
            yield Drawn(str(each.get_label()), x, y, uncertainty=np.where(spread, spread, np.nan))


def _fields(ax: Axes) -> Iterator[Drawn]:
    for each in ax.collections:
        values: Any = each.get_array()
        if isinstance(each, QuadMesh):
            corners = np.asarray(each.get_coordinates())
            x, y = ((corners[:-1, :-1] + corners[1:, 1:]) / 2).reshape(-1, 2).T
            yield Drawn("colour", x, y, np.ma.filled(values, np.nan).ravel())
        elif isinstance(each, PolyCollection) and values is not None:
            x, y = np.mean([np.asarray(path.vertices)[:3] for path in each.get_paths()], axis=1).T
            yield Drawn("colour, at a triangle's centre", x, y, np.ma.filled(values, np.nan))
        elif isinstance(each, LineCollection) and not ax.containers:
            for number, segment in enumerate(each.get_segments(), start=1):
                x, y = np.asarray(segment).T
                yield Drawn(f"line {number}", x, y, drawn_as="outline")
