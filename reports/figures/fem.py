"""Figures of the finite-element model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ...fem.solution import Solution
from ...solvers.result import Array
from .. import labels
from . import style


def load_curves(curves: Mapping[str, tuple[Array, Array]], height: float) -> Figure:
    """Thrust against the wall's displacement; each point is a converged step."""
    figure, (ax,) = style.panels(1, size=(5.6, 3.3))
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(curves)))
    for (label, (displacement, thrust)), colour in zip(curves.items(), colours, strict=True):
        ax.plot(100 * displacement / height, thrust, ".-", color=colour, label=label)
    ax.set(xlabel="wall displacement S/H (%)", ylabel="horizontal thrust (kN/m)")
    ax.set_xlim(0, min(ax.get_xlim()[1], 2.0))
    ax.set_ylim(bottom=0)
    style.legend(figure, [ax])
    return figure


def plastic_zones(solutions: Mapping[str, Solution], height: float) -> Figure:
    """Above, the soil at yield; below, the shearing of the last step, on the adapted mesh."""
    count = len(solutions)
    figure, axes = style.panels(2 * count, count, (9.2 / count, 1.75), sharex=True, sharey=True)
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
        upper.set_title(title)
        lower.set_xlabel("distance (m)")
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
    """Each theory's thrust against the model's, over φ."""
    figure, (ax,) = style.panels(1, size=(5.6, 3.8))
    for method, rows in table.groupby("method", sort=False):
        ax.plot(rows["phi"], 100 * rows["against_fem"], **style.dotted_line(str(method)))
    inside = 100 * table.loc[~table["method"].map(labels.is_outside).astype(bool), "against_fem"]
    ax.set_ylim(1.1 * inside.min() - 1, 1.1 * inside.max() + 1)  # the others may run off it
    ax.set(xlabel="φ = δ (°)", ylabel="thrust, theory against FEM (%)")
    style.legend(figure, [ax])
    return figure


def against_peer(displacement: Array, ours: Array, theirs: Array) -> Figure:
    """The model's load curve, and another code's."""
    figure, (ax,) = style.panels(1, size=(4.6, 2.6))
    ax.plot(1000 * displacement, ours, **style.line("fem"))
    ax.plot(1000 * displacement, theirs, "x", color="#D55E00", label="OpenGeoSys")
    ax.set(xlabel="wall displacement (mm)", ylabel="horizontal thrust (kN/m)", xlim=(0, None))
    style.legend(figure, [ax])
    return figure
