"""Before and after a change to a solver."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...solvers.result import Array
from ...validation.comparison.changes import MovedProfile
from . import style

BEFORE: dict[str, Any] = {"color": "#8a939c", "label": "before"}
AFTER: dict[str, Any] = {"color": "#D55E00", "label": "after"}


def values(names: Sequence[str], before: Array, after: Array, axis: str) -> Figure:
    """Draw a row for each value, before and after, as a share."""
    figure, (ax,) = style.panels(1, size=(8.0, 0.8 + 0.48 * len(names)))
    rows = np.arange(len(names))
    ax.axvline(0, color="k", linewidth=1)
    ax.hlines(rows, 100 * before, 100 * after, color="#bbbbbb")
    ax.plot(100 * before, rows, "o", markersize=8, **BEFORE)
    ax.plot(100 * after, rows, "o", markersize=5, **AFTER)
    ax.set_yticks(rows, [style.readable(name, f"change {n}") for n, name in enumerate(names, 1)])
    ax.set(xlabel=axis, ylim=(len(names) - 0.4, -0.6))
    style.legend(figure, [ax])
    return figure


def profiles(moved: Sequence[MovedProfile]) -> Figure:
    """Draw a panel for each profile that moved."""
    figure, axes = style.panels(len(moved), 3, (2.9, 3.2))
    for ax, each in zip(axes, moved, strict=True):
        ax.plot(each.before[:, 1], each.before[:, 0], linewidth=3, **BEFORE)
        ax.plot(each.after[:, 1], each.after[:, 0], **AFTER)
        if len(each.measured):
            depth, pressure = each.measured.T
            ax.errorbar(
                pressure, depth, label="measured", rasterized=len(depth) > 200, **style.MEASURED
            )
        title = f"{each.method}, by {100 * each.change:.2g}%"
        ax.set_title(
            style.readable(f"{title}\n{fill(each.case, 42, max_lines=4)}", title), fontsize=8
        )
        ax.set(xlabel="horizontal pressure (kPa)", ylabel="depth (m)")
        ax.invert_yaxis()
    style.legend(figure, axes)
    return figure
