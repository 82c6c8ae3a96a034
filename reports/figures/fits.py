"""The misfit of a back-analysis, around its best values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...solvers import parameters
from ...validation.back_analysis.fits import Estimate, Fit
from ..labels import Label
from . import style
from .panels import Panel, Plot, Series, rule

BEST = "#D55E00"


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


def misfits(fits: Sequence[MisfitPanel]) -> Plot:
    """Plot a map for two parameters, or a curve for one, with the best fit and its intervals."""
    panels = [_curve(fit) if len(fit.table.columns) == 2 else _map(fit) for fit in fits]
    return Plot(panels, (3.8, 3.0), 2)


def _misfit(fit: MisfitPanel) -> tuple[str, pd.Series]:
    """Return the name of the misfit's axis, and its values."""
    if fit.weighted:
        return "RMS misfit (σ)", fit.table["misfit"]
    return "RMS misfit (%)", 100 * fit.table["misfit"]


def _title(fit: MisfitPanel) -> str:
    return style.readable(f"{style.shown(Label.of(fit.method))}, {fit.test}", "fit")


def _curve(fit: MisfitPanel) -> Panel:
    name, (axis, misfit) = fit.table.columns[0], _misfit(fit)
    estimate = fit.estimates[name]
    series = [
        Series("misfit", fit.table[name], misfit, {"color": "#0072B2"}, in_legend=False),
        rule({"color": BEST}, x=estimate.value or 0.0, name="best fit"),
    ]

    def finish(ax: Axes) -> None:
        ax.title.set_parse_math(False)
        ax.set_ylim(bottom=0)
        if estimate.low is not None and estimate.high is not None:
            ax.axvspan(estimate.low, estimate.high, color="#dddddd", label="95% interval", zorder=0)

    return Panel(parameters.label(name), axis, series, _title(fit), finish=finish)


def _map(fit: MisfitPanel) -> Panel:
    (x, y), (axis, misfit) = fit.table.columns[:2], _misfit(fit)
    series = _best_pair(fit, x, y)
    series.append(Series(axis, fit.table[x], fit.table[y], None, "points", misfit))

    def finish(ax: Axes) -> None:
        ax.title.set_parse_math(False)
        grid = fit.table.assign(misfit=misfit).pivot_table("misfit", y, x, dropna=False)
        levels = MaxNLocator(12).tick_values(0, float(np.nanquantile(grid, 0.9)) or 1)
        image = ax.contourf(grid.columns, grid.index, grid, levels, cmap="Blues", extend="max")
        ax.figure.colorbar(image, ax=ax, label=axis)

    return Panel(parameters.label(x), parameters.label(y), series, _title(fit), finish=finish)


def _best_pair(fit: MisfitPanel, x: str, y: str) -> list[Series]:
    """Mark the best fit with its intervals, or else all the pairs that are equally good."""
    dot = {"color": BEST, "marker": "o"}
    if fit.equally_good:
        xs, ys = ([values[name] for values in fit.equally_good] for name in (x, y))
        if len(xs) > 4:
            return [Series("equally good", xs, ys, {**dot, "marker": "."})]
        return [Series("equally good", xs, ys, dot, "points")]
    first, second = fit.estimates[x], fit.estimates[y]
    best = np.array([[first.value], [second.value]], float)
    series = []
    if first.low is not None:
        across = np.array([[first.low, first.high], [second.value, second.value]], float)
        up = np.array([[first.value, first.value], [second.low, second.high]], float)
        series.append(Series("95% interval", across[0], across[1], {"color": "k"}))
        series.append(Series("", up[0], up[1], {"color": "k"}, "outline"))
    return [*series, Series("best fit", best[0], best[1], dot, "points")]
