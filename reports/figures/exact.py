"""Figures of the exact solution, and of the theories against it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from ...solvers.case import Case
from ...solvers.plasticity.slip_line import SlipLines
from . import style

STEPS = np.array([1, 2, 5, 10, 25, 50])


def error_maps(errors: pd.DataFrame) -> Figure:
    """Draw one state's errors, a panel for each method. Orange is always the unsafe side."""
    groups = list(errors.groupby("method", sort=False))
    figure, axes = style.panels(
        len(groups), 4, (1.8, 1.7), is_plain=False, sharex=True, sharey=True
    )
    palette = colormaps["PuOr" if errors["state"].iloc[0] == "active" else "PuOr_r"]
    norm = BoundaryNorm(np.r_[-STEPS[::-1], STEPS], palette.N, extend="both")
    for ax, (method, rows) in zip(axes, groups, strict=True):
        grid = 100 * rows.pivot(index="delta_over_phi", columns="phi", values="error")
        x, y = grid.columns.to_numpy(float), grid.index.to_numpy(float)
        image = ax.pcolormesh(x, y, grid.to_numpy(), cmap=palette, norm=norm)
        unsafe, missing = rows[rows["unsafe"]], rows[rows["error"].isna()]
        ax.plot(unsafe["phi"], unsafe["delta_over_phi"], "o", ms=3, mfc="k", mec="w", mew=0.5)
        ax.plot(missing["phi"], missing["delta_over_phi"], "x", color="#888888")
        ax.set_title(style.shown(str(method), 19), fontsize=8.5)
        ax.set(xticks=x[::2], yticks=[0, 0.4, 0.8])
        ax.tick_params(labelbottom=True)
        ax.grid(False)
    figure.supxlabel("φ (°)", fontsize=10)
    figure.supylabel("δ/φ", fontsize=10)
    label = "error in thrust (%); orange is unsafe"
    figure.colorbar(image, ax=axes, label=label, ticks=list(norm.boundaries), pad=0.02, aspect=30)
    return figure


def variation(rows: pd.DataFrame, axis: str) -> Figure:
    """Draw each theory's error as one thing varies, a panel for each state."""
    groups = list(rows.groupby("state"))
    figure, axes = style.panels(len(groups), size=(3.6, 2.8))
    for ax, (state, own) in zip(axes, groups, strict=True):
        for method, line in own.groupby("method", sort=False):
            ax.plot(line["x"], 100 * line["error"], **style.dotted_line(str(method)))
        ax.axhline(0, color="k", linewidth=1)
        ax.set_yscale("symlog", linthresh=5, linscale=1.2)
        reach = 100 * max(own["error"].abs().max(), 0.02)
        ticks = [tick for tick in (2, 5, 10, 25, 50, 100, 300, 1000) if tick < 1.3 * reach]
        low, high = min(130 * own["error"].min(), -2), max(130 * own["error"].max(), 2)
        ax.set_yticks([*(-tick for tick in ticks), 0, *ticks])
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))
        ax.minorticks_off()
        ax.axhspan(0, low if state == "active" else high, color="#fdf1e7", zorder=0)
        ax.set(
            title=state,
            xlabel=axis,
            ylabel="error in thrust (%), logarithmic beyond 5",
            ylim=(low, high),
        )
    style.legend(figure, axes)
    return figure


def nets(walls: Mapping[str, tuple[Case, SlipLines]]) -> Figure:
    """Draw each wall's characteristics, to one scale."""
    widths = [
        max(max(line[:, 0].max() for line in net.lines) / case.wall.height, 0.5) + 0.2
        for case, net in walls.values()
    ]
    figure = Figure(
        figsize=(min(2.6 * sum(widths) + 1, style.PAGE_WIDTH), 2.6), layout="constrained"
    )
    axes = figure.subplots(1, len(walls), squeeze=False, width_ratios=widths)[0]
    for ax, (title, (case, net)) in zip(axes, walls.items(), strict=True):
        _net(ax, case, net)
        ax.set_title(title)
    return figure


def _net(ax: Axes, case: Case, net: SlipLines) -> None:
    height = case.wall.height
    ax.add_collection(LineCollection(net.lines, colors=style.line("slip-line")["color"], lw=0.6))
    ax.plot([0, height * np.tan(np.radians(case.wall.batter))], [0, height], "k", linewidth=4)
    reach = max(line[:, 0].max() for line in net.lines)
    ax.plot([0, reach], [0, -reach * np.tan(np.radians(case.ground.slope))], "k", linewidth=1)
    ax.set(aspect="equal", xlabel="distance (m)", ylabel="depth (m)")
    ax.invert_yaxis()
    ax.grid(False)
