"""Predicted against measured, for every test in one picture."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from . import style

BAND = 1.25
OUTSIDE = "outside the assumptions"


def agreement(rows: pd.DataFrame) -> Figure:
    """Draw every dimensionless load on one pair of axes."""
    figure, (ax,) = style.panels(1, size=(3.8, 3.4))
    draw_agreement(ax, rows)
    style.legend(figure, [ax])
    return figure


def errors(rows: pd.DataFrame) -> Figure:
    """Draw a row for each ``method``, with its ``error`` on each test, marked by ``series``."""
    methods = style.in_order(rows["method"].unique())
    figure, (ax,) = style.panels(1, size=(6.6, 0.5 + 0.19 * max(len(methods), 3)))
    ax.axvline(0, color="k", linewidth=1)
    kinds = sorted(rows["series"].unique(), key=lambda series: series == OUTSIDE)
    for number, series in enumerate(kinds):
        look = {**style.in_turn(number), "linestyle": "", "mfc": "none", "markersize": 5.5}
        if series == OUTSIDE:
            look |= {"color": "#999999", "marker": "x", "markersize": 4, "zorder": 1.5}
        ax.plot([], [], label=series, **look)
        for method, points in rows[rows["series"] == series].groupby("method", sort=False):
            level = np.full(len(points), methods.index(str(method)))
            ax.plot(100 * points["error"], level, label=f"_{method}, {series}", **look)
    style.legend(figure, [ax])
    ax.set_xlabel("error, (predicted − measured)/measured (%)")
    ax.set_yticks(range(len(methods)), [style.shown(name) for name in methods])
    ax.set_ylim(len(methods) - 0.4, -0.6)
    return figure


def on_log_axes(loads: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that can be drawn: a load of zero or less has no logarithm."""
    return loads[(loads["measured"] > 0) & (loads["predicted"] > 0)]


def draw_agreement(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw rows of method, basis, and positive dimensionless measured and predicted loads."""
    both = rows[["measured", "predicted"]].to_numpy(float)
    ends = np.array([both.min() / 1.5, both.max() * 1.5])
    ax.fill_between(ends, ends / BAND, ends * BAND, color="#eeeeee", label=f"within ×{BAND}")
    ax.plot(ends, ends, color="#777777", linewidth=1)
    for method, own in rows.groupby("method", sort=False):
        look, sure = style.marker(str(method)), own["basis"] == "independent"
        look.update(alpha=0.85, markersize=3.5 if method == "fem" else 6.5)
        ax.plot(own["measured"][sure], own["predicted"][sure], **look)
        look.update(mfc="none", label=f"_{method}")
        ax.plot(own["measured"][~sure], own["predicted"][~sure], **look)
    ax.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
    ax.set(xlabel="measured load", ylabel="predicted load")
    span = ends[1] / ends[0]
    steps = (1, 1.5, 2, 3, 5, 7) if span < 5 else (1, 2, 5) if span < 100 else (1,)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
