"""Figures of the finite-element model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ...fem.solution import Solution
from ...solvers.result import Array
from .. import labels
from . import style


def load_curves(curves: Mapping[str, tuple[Array, Array]], height: float) -> Figure:
    """Thrust against the wall's displacement; each point is a converged step."""
    figure, (ax,) = style.panels(1, size=(3.6, 2.6))
    for number, (label, (displacement, thrust)) in enumerate(curves.items()):
        look = style.in_turn(number)
        ax.plot(100 * displacement / height, thrust, label=label, ms=3, linewidth=1, **look)
    ax.set(xlabel="wall displacement S/H (%)", ylabel="horizontal thrust (kN/m)")
    ax.set_xlim(0, min(ax.get_xlim()[1], 2.0))
    ax.set_ylim(bottom=0)
    style.legend(figure, [ax])
    return figure


def plastic_zones(solutions: Mapping[str, Solution], height: float) -> Figure:
    """Draw the soil at yield above, and the shearing of the last step on the adapted mesh below."""
    count = len(solutions)
    figure, axes = style.panels(
        2 * count, count, (style.PAGE_WIDTH / count, 1.45), is_plain=False, sharex=True, sharey=True
    )
    for index, (title, solution) in enumerate(solutions.items()):
        x, y = solution.nodes.T
        grid, fields = Triangulation(x, -y, solution.triangles[:, :3]), solution.element_fields
        upper, lower = axes[index], axes[count + index]
        look: dict[str, Any] = {"rasterized": True, "edgecolors": "#00000030", "linewidth": 0.2}
        zone = upper.tripcolor(
            grid, fields["plastic"], cmap="Oranges", clim=(0, 1.3), rasterized=True
        )
        rate = np.log10(np.maximum(fields["shear_rate"] * height, 1e-9))
        band = lower.tripcolor(grid, rate, cmap="Blues", clim=(-0.5, 2), **look)
        upper.set_title(title, fontsize=8)
        lower.set_xlabel("x (m)")
    for ax in axes:
        ax.plot([0, 0], [0, height], "k", linewidth=4)
        ax.set(xlim=(0, 1.25 * height), ylim=(1.25 * height, 0), aspect="equal")
        ax.grid(False)
    for ax in axes[::count]:
        ax.set_ylabel("depth (m)")
    bar = figure.colorbar(zone, ax=axes[:count], label="share at yield", shrink=0.8, pad=0.01)
    bar.ax.set_ylim(0, 1)
    figure.colorbar(band, ax=axes[count:], label="log₁₀ shear rate", shrink=0.8, pad=0.01)
    return figure


def against_fem(table: pd.DataFrame) -> Figure:
    """Draw each theory's thrust against the model's, over φ."""
    figure, (ax,) = style.panels(1, size=(4.2, 3.0))
    for method, rows in table.groupby("method", sort=False):
        ax.plot(rows["phi"], 100 * rows["against_fem"], **style.dotted_line(str(method)))
    inside = 100 * table.loc[~table["method"].map(labels.is_outside).astype(bool), "against_fem"]
    ax.set_ylim(1.1 * inside.min() - 1, 1.1 * inside.max() + 1)  # the others may run off it
    ax.set(xlabel="φ = δ (°)", ylabel="difference from the FEM's thrust (%)")
    style.legend(figure, [ax])
    return figure


def against_peer(displacement: Array, ours: Array, theirs: Array) -> Figure:
    """Draw the model's load curve, and another code's."""
    figure, (ax,) = style.panels(1, size=(3.6, 2.4))
    ax.plot(1000 * displacement, ours, **style.line("fem"))
    ax.plot(1000 * displacement, theirs, "x", color="#D55E00", label="OpenGeoSys")
    ax.set(xlabel="wall displacement (mm)", ylabel="horizontal thrust (kN/m)", xlim=(0, None))
    style.legend(figure, [ax])
    return figure
