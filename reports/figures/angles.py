"""A test's back-analysis: the angles that make each method fit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...solvers import parameters
from ...validation.back_analysis.fits import Estimate
from . import style
from .numbers import Drawn, keep

# Inches for each line of the methods' names.
LINE_HEIGHT = 0.2


@dataclass(frozen=True)
class Angle:
    """One parameter: its stated value, its estimate by each method, and those that ``tied`` it."""

    name: str
    stated: float | None
    estimates: Mapping[str, Estimate]
    tied: frozenset[str]


def intervals(angles: list[Angle]) -> Figure:
    """Draw a panel for each parameter, with a row for each method."""
    methods = list(dict.fromkeys(name for angle in angles for name in angle.estimates))
    names = [style.shown(name, 30) for name in methods]
    height = 0.5 + LINE_HEIGHT * len(names) * max(1.2, *(len(n.splitlines()) * 0.8 for n in names))
    figure, axes = style.panels(
        len(angles), 2, (3.6 if len(angles) > 1 else 4.4, height), sharey=True
    )
    for ax, angle in zip(axes, angles, strict=True):
        _draw_angle(ax, angle, methods)
        ax.set_yticks(range(len(names)), names)
        ax.set_ylim(len(names) - 0.4, -0.6)
    return figure


def _draw_angle(ax: Axes, angle: Angle, methods: list[str]) -> None:
    if angle.stated is not None:
        ax.axvline(angle.stated, color="k", linewidth=1, linestyle="--")
        ax.set_title(f"stated: {angle.stated:.4g}°")
        keep(ax, Drawn("stated", [angle.stated], [np.nan]))
    for method, each in angle.estimates.items():
        row, look = methods.index(method), style.marker(method)
        look["marker"] = "o"
        if method in angle.tied:
            look["mfc"] = "w"
        elif each.low is not None and each.high is not None:
            ends = [each.low, each.high]
            ax.plot(ends, [row, row], color=look["color"], label=f"_{method}, 95% interval")
        ax.plot([each.value or 0.0], [row], **look)
    ax.set_xlabel(parameters.label(angle.name))
