"""Predicted against measured, for every test in one picture."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from . import style

BAND = 1.25


def agreement(rows: pd.DataFrame) -> Figure:
    """The report's figure of these rows."""
    figure, (ax,) = style.panels(1, size=(3.3, 4.0))
    draw_agreement(ax, rows)
    return figure


def on_log_axes(loads: pd.DataFrame) -> pd.DataFrame:
    """The rows that can be drawn: a load of zero or less has no logarithm."""
    return loads[(loads["measured"] > 0) & (loads["predicted"] > 0)]


def draw_agreement(ax: Axes, rows: pd.DataFrame) -> None:
    """Rows of method, basis, and positive dimensionless measured and predicted loads."""
    both = rows[["measured", "predicted"]].to_numpy(float)
    ends = np.array([both.min() / 1.5, both.max() * 1.5])
    ax.fill_between(ends, ends / BAND, ends * BAND, color="#eeeeee", label=f"within ×{BAND}")
    ax.plot(ends, ends, color="#777777", linewidth=1)
    for method, own in rows.groupby("method", sort=False):
        look, sure = style.marker(str(method)), own["basis"] == "independent"
        look.update(alpha=0.85, markersize=3.5 if method == "fem" else 6.5)
        ax.plot(own["measured"][sure], own["predicted"][sure], **look)
        look.update(mfc="none", label="_")
        ax.plot(own["measured"][~sure], own["predicted"][~sure], **look)
    ax.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
    ax.set(xlabel="measured load", ylabel="predicted load")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if ends[1] / ends[0] < 1e3 else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    ax.legend(loc="lower right")
