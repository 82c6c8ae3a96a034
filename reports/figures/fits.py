"""The misfit of a back-analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...solvers import parameters
from ...validation.back_analysis.fits import Estimate, Fit
from . import style
from .numbers import Drawn, keep


@dataclass(frozen=True, eq=False)
class MisfitPanel:
    """What is drawn of one fit."""

    method: str
    test: str
    table: pd.DataFrame
    estimates: Mapping[str, Estimate]
    equally_good: Sequence[Mapping[str, float]]
    weighted: bool

    @classmethod
    def of(cls, fit: Fit, table: pd.DataFrame) -> "MisfitPanel":
        return cls(fit.method, fit.test, table, fit.parameters, fit.equally_good, fit.weighted)


def misfits(panels: Sequence[MisfitPanel]) -> Figure:
    """Draw a map for two parameters, or a curve for one, with the best fit and its intervals."""
    figure, axes = style.panels(len(panels), 2, (3.8, 3.0), is_plain=False)
    for ax, panel in zip(axes, panels, strict=True):
        draw_misfit(ax, panel)
    style.legend(figure, axes)
    return figure


def draw_misfit(ax: Axes, panel: MisfitPanel) -> None:
    names = list(panel.table.columns[:-1])
    label = "RMS misfit (σ)" if panel.weighted else "RMS misfit (%)"
    table = panel.table.assign(misfit=panel.table["misfit"] * (1 if panel.weighted else 100))
    if len(names) == 2:
        grid = table.pivot_table("misfit", names[1], names[0], dropna=False)
        levels = MaxNLocator(12).tick_values(0, float(np.nanquantile(grid, 0.9)) or 1)
        image = ax.contourf(grid.columns, grid.index, grid, levels, cmap="Blues", extend="max")
        ax.figure.colorbar(image, ax=ax, label=label)
        keep(ax, Drawn(label, table[names[0]], table[names[1]], table["misfit"]))
        _mark_pair(ax, panel, *names)
    else:
        ax.plot(table[names[0]], table["misfit"], color="#0072B2", label="_misfit")
        ax.set_ylim(bottom=0)
        _mark_single(ax, panel.estimates[names[0]])
    x, y = [*map(parameters.label, names), label][:2]
    ax.set(xlabel=x, ylabel=y)
    title = f"{style.shown(panel.method)}, {panel.test}"
    ax.set_title(style.readable(title, "fit"), parse_math=False)


def _mark_pair(ax: Axes, panel: MisfitPanel, x: str, y: str) -> None:
    if panel.equally_good:
        xs, ys = ([values[name] for values in panel.equally_good] for name in (x, y))
        ax.plot(xs, ys, ".-" if len(xs) > 4 else "o", color="#D55E00", label="equally good")
        return
    first, second = panel.estimates[x], panel.estimates[y]
    if first.low is not None:
        ax.plot(
            np.array([first.low, first.high]), np.full(2, second.value), "k", label="95% interval"
        )
        ax.plot(np.full(2, first.value), np.array([second.low, second.high]), "k")
    ax.plot(np.array(first.value), np.array(second.value), "o", color="#D55E00", label="best fit")


def _mark_single(ax: Axes, estimate: Estimate) -> None:
    ax.axvline(estimate.value or 0.0, color="#D55E00", label="best fit")
    if estimate.low is not None and estimate.high is not None:
        ax.axvspan(estimate.low, estimate.high, color="#dddddd", label="95% interval", zorder=0)
