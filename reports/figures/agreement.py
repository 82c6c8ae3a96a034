"""Predicted against measured, for every test in one picture."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from . import style

BAND = 1.25
_SCALES = {
    "pressure": "mean pressure / γH",
    "thrust_horizontal": "thrust / ½γH²",
    "moment": "moment / ⅙γH³",
    "overturning_ratio": "overturning ratio",
}


def agreement(rows: pd.DataFrame) -> Figure:
    """A panel for each quantity of these rows."""
    groups = [(name, own) for name in _SCALES if len(own := rows[rows["quantity"] == name])]
    figure, axes = style.panels(len(groups), size=(2.6 if len(groups) < 4 else 2.2, 2.4))
    for ax, (quantity, own) in zip(axes, groups, strict=True):
        draw_agreement(ax, own)
        ax.set(title=_SCALES[quantity], xlabel="measured", ylabel="predicted")
    style.legend(figure, axes)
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
