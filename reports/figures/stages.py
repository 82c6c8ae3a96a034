"""A measured quantity against the wall's displacement."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from ...solvers.result import Array
from . import style
from .profiles import CROWD


@dataclass(frozen=True, eq=False)
class Curve:
    """``measured`` has rows of displacement [m], value and uncertainty, and each of ``predicted``
    rows of the first two. ``limit`` is the displacement of the limit stage."""

    axis: str
    measured: Array
    predicted: Mapping[str, Array]
    limit: float | None


def curves(found: list[Curve]) -> Figure:
    """A panel for each quantity."""
    figure, axes = style.panels(len(found), 2, (4.4, 3.2))
    for ax, curve in zip(axes, found, strict=True):
        for method, rows in curve.predicted.items():
            look = style.line(method) if len(rows) > 12 else style.dotted_line(method)
            ax.plot(1000 * rows[:, 0], rows[:, 1], **look)
        moved, value, spread = curve.measured.T
        if len(moved) > CROWD:
            ax.plot(1000 * moved, value, "k.", ms=1.5, label="measured", rasterized=True)
        else:
            error = None if np.isnan(spread).all() else np.nan_to_num(spread)
            ax.errorbar(
                1000 * moved, value, error, ecolor="k", label="measured", zorder=5, **style.MEASURED
            )
        if curve.limit is not None:
            ax.axvline(1000 * curve.limit, color="#999999", linewidth=0.8, label="limit stage")
        ax.set(xlabel="wall displacement (mm)", ylabel=curve.axis)
        ax.set_ylim(bottom=min(ax.get_ylim()[0], 0))
    style.legend(figure, axes)
    return figure
