"""The methods' errors: against the measurements, the exact solution and the model."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from ..labels import Label
from . import style
from .panels import Panel, Plot, Series, rule

BAND = 1.25
OUTSIDE = "outside the assumptions"
# The errors, in per cent, at which a map's colour changes.
STEPS = np.array([1, 2, 5, 10, 25, 50])


def _by_method(rows: pd.DataFrame) -> dict[Label, pd.DataFrame]:
    return {Label.of(method): own for method, own in rows.groupby("method", sort=False)}


def on_log_axes(loads: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that can be drawn: a load of zero or less has no logarithm."""
    return loads[(loads["measured"] > 0) & (loads["predicted"] > 0)]


def agreement(rows: pd.DataFrame) -> Plot:
    """Plot rows of method, basis, and positive dimensionless measured and predicted loads."""
    both = rows[["measured", "predicted"]].to_numpy(float)
    ends = np.array([both.min() / 1.5, both.max() * 1.5])
    series = [Series("", ends, ends, {"color": "#777777", "linewidth": 1}, "outline")]
    for method, own in _by_method(rows).items():
        size = 3.5 if method.first == "fem" else 6.5
        filled = {**style.marker(method), "alpha": 0.85, "markersize": size}
        hollow = {**filled, "mfc": "none"}
        sure, others = own[own["basis"] == "independent"], own[own["basis"] != "independent"]
        series.append(Series(method, sure["measured"], sure["predicted"], filled, "points"))
        x, y = others["measured"], others["predicted"]
        series.append(Series(method, x, y, hollow, "points", in_legend=False))

    def finish(ax: Axes) -> None:
        ax.fill_between(ends, ends / BAND, ends * BAND, color="#eeeeee", label=f"within ×{BAND}")
        span = ends[1] / ends[0]
        steps = (1, 1.5, 2, 3, 5, 7) if span < 5 else (1, 2, 5) if span < 100 else (1,)
        style.number_plainly(ax.xaxis, steps)
        style.number_plainly(ax.yaxis, steps)

    settings = {"xlim": ends, "ylim": ends, "aspect": "equal"}
    panel = Panel("measured load", "predicted load", series, "", "log", "log", settings, finish)
    return Plot([panel], (3.8, 3.4))


def errors(rows: pd.DataFrame) -> Plot:
    """Plot a row for each ``method``, with its ``error`` on each test, marked by ``series``."""
    methods = sorted(_by_method(rows), key=style.place)
    series = [rule(style.ZERO, x=0)]
    kinds = sorted(rows["series"].unique(), key=lambda kind: kind == OUTSIDE)
    for number, kind in enumerate(kinds):
        look = {**style.in_turn(number), "mfc": "none", "markersize": 5.5}
        if kind == OUTSIDE:
            look |= {"color": "#999999", "marker": "x", "markersize": 4, "zorder": 1.5}
        series.append(Series(kind, [], [], look, "points"))
        for method, own in _by_method(rows[rows["series"] == kind]).items():
            x, level = 100 * own["error"], np.full(len(own), methods.index(method))
            series.append(Series(f"{method}, {kind}", x, level, look, "points", in_legend=False))
    axis = "error, (predicted − measured)/measured (%)"
    settings = style.named_rows([style.shown(method) for method in methods])
    panel = Panel(axis, "", series, y_scale="downwards", settings=settings)
    return Plot([panel], (6.6, 0.5 + 0.19 * max(len(methods), 3)), labels=methods)


def error_maps(rows: pd.DataFrame) -> Plot:
    """Plot one state's errors, a panel for each method. Orange is always the unsafe side."""
    palette = colormaps["PuOr" if rows["state"].iloc[0] == "active" else "PuOr_r"]
    steps = np.r_[-STEPS[::-1], STEPS]
    colours: dict[str, Any] = {"cmap": palette}
    colours["norm"] = BoundaryNorm(steps, palette.N, extend="both")

    def finish(figure: Figure, axes: list[Axes]) -> None:
        figure.supxlabel("φ (°)", fontsize=10)
        figure.supylabel("δ/φ", fontsize=10)
        label = "error in thrust (%); orange is unsafe"
        image = axes[0].collections[0]
        figure.colorbar(image, ax=axes, label=label, ticks=list(steps), pad=0.02, aspect=30)

    groups = _by_method(rows)
    panels = [_error_map(method, own, colours) for method, own in groups.items()]
    return Plot(panels, (1.8, 1.7), 4, {"sharex": True, "sharey": True}, finish, list(groups))


def _error_map(method: Label, rows: pd.DataFrame, colours: dict[str, Any]) -> Panel:
    grid = 100 * rows.pivot(index="delta_over_phi", columns="phi", values="error")
    x, y = np.meshgrid(grid.columns.to_numpy(float), grid.index.to_numpy(float))
    unsafe, missing = rows[rows["unsafe"]], rows[rows["error"].isna()]
    dot = {"marker": "o", "ms": 3, "mfc": "k", "mec": "w", "mew": 0.5}
    cross = {"marker": "x", "color": "#888888"}
    series = [
        Series("", unsafe["phi"], unsafe["delta_over_phi"], dot, "points"),
        Series("", missing["phi"], missing["delta_over_phi"], cross, "points"),
        Series("colour", x.ravel(), y.ravel(), None, "points", grid.to_numpy().ravel()),
    ]

    def finish(ax: Axes) -> None:
        ax.pcolormesh(x, y, grid.to_numpy(), **colours)
        ax.set(xlabel="", ylabel="", xticks=x[0, ::2], yticks=[0, 0.4, 0.8])
        ax.title.set_fontsize(8.5)
        ax.tick_params(labelbottom=True)
        ax.grid(False)

    return Panel("φ (°)", "δ/φ", series, style.shown(method, 19), finish=finish)


def errors_against(rows: pd.DataFrame, axis: str) -> Plot:
    """Plot each theory's error as one thing varies, a panel for each state."""
    panels = []
    for state, own in rows.groupby("state"):
        series = [
            Series(method, line["x"], 100 * line["error"], style.dotted_line(method))
            for method, line in _by_method(own).items()
        ]
        series.append(rule(style.ZERO, y=0))
        error = "error in thrust (%), logarithmic beyond 5"
        finish = partial(_error_axis, own["error"], state == "active")
        panels.append(Panel(axis, error, series, str(state), y_scale="symlog", finish=finish))
    return Plot(panels, (3.6, 2.8))


def _error_axis(error: pd.Series, is_active: bool, ax: Axes) -> None:
    """Number an axis that is linear within 5%, and shade its unsafe side."""
    ax.set_yscale("symlog", linthresh=5, linscale=1.2)
    reach = 100 * max(error.abs().max(), 0.02)
    ticks = [tick for tick in (2, 5, 10, 25, 50, 100, 300, 1000) if tick < 1.3 * reach]
    low, high = min(130 * error.min(), -2), max(130 * error.max(), 2)
    ax.set_yticks([*(-tick for tick in ticks), 0, *ticks])
    ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))
    ax.minorticks_off()
    ax.axhspan(0, low if is_active else high, color="#fdf1e7", zorder=0)
    ax.set_ylim(low, high)
