"""Before and after a change to a solver."""

from collections.abc import Sequence
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes

from ...solvers.result import Array
from ...validation.comparison.changes import MovedProfile
from . import style
from .panels import CROWD, MEASURED, Panel, Plot, Series, rule
from .profiles import DEPTH, PRESSURE

BEFORE, AFTER = "#8a939c", "#D55E00"


def values(names: Sequence[str], before: Array, after: Array, axis: str) -> Plot:
    """Plot a row for each value, before and after, as a share."""
    rows = np.arange(len(names))
    series = [
        rule(style.ZERO, x=0),
        Series("before", 100 * before, rows, {"color": BEFORE, "marker": "o", "ms": 8}, "points"),
        Series("after", 100 * after, rows, {"color": AFTER, "marker": "o", "ms": 5}, "points"),
    ]
    texts = [style.readable(name, f"change {n}") for n, name in enumerate(names, start=1)]

    def finish(ax: Axes) -> None:
        ax.hlines(rows, 100 * before, 100 * after, color="#bbbbbb", zorder=1.5)
        ax.set(**style.named_rows(texts))

    panel = Panel(axis, "", series, y_scale="downwards", finish=finish)
    return Plot([panel], (8.0, 0.8 + 0.48 * len(names)))


def profiles(moved: Sequence[MovedProfile]) -> Plot:
    """Plot a panel for each profile that moved."""
    return Plot([_profile(each) for each in moved], (2.9, 3.2), 3)


def _profile(moved: MovedProfile) -> Panel:
    series = [
        Series("before", moved.before[:, 1], moved.before[:, 0], {"color": BEFORE, "linewidth": 3}),
        Series("after", moved.after[:, 1], moved.after[:, 0], {"color": AFTER}),
    ]
    if len(moved.measured):
        depth, pressure = moved.measured.T
        look = {**style.MEASURED, "rasterized": len(depth) > CROWD}
        unknown = np.full(len(depth), np.nan)
        series.append(Series(MEASURED, pressure, depth, look, "points", uncertainty=unknown))
    title = f"{moved.method}, by {100 * moved.change:.2g}%"
    title = style.readable(f"{title}\n{fill(moved.case, 42, max_lines=4)}", title)

    def finish(ax: Axes) -> None:
        ax.title.set_fontsize(8)

    return Panel(PRESSURE, DEPTH, series, title, y_scale="downwards", finish=finish)
