"""Figures of the finite-element model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ...fem.solution import Solution
from ...solvers.result import Array
from ..labels import Label
from . import style
from .panels import Panel, Plot, Series

THRUST = "horizontal thrust (kN/m)"


def load_curves(curves: Mapping[str, tuple[Array, Array]], height: float) -> Plot:
    """Plot thrust against the wall's displacement; each point is a converged step."""
    series = []
    for number, (name, (displacement, thrust)) in enumerate(curves.items()):
        look = {**style.in_turn(number), "ms": 3, "linewidth": 1}
        series.append(Series(name, 100 * displacement / height, thrust, look))

    def finish(ax: Axes) -> None:
        ax.set(xlim=(0, min(ax.get_xlim()[1], 2.0)), ylim=(0, None))

    return Plot([Panel("wall displacement S/H (%)", THRUST, series, finish=finish)], (3.6, 2.6))


def against_peer(displacement: Array, ours: Array, theirs: Array) -> Plot:
    """Plot the model's load curve, and another code's."""
    crosses = {"marker": "x", "color": "#D55E00"}
    series = [
        Series(Label.of("fem"), 1000 * displacement, ours, style.line("fem")),
        Series("OpenGeoSys", 1000 * displacement, theirs, crosses, "points"),
    ]
    panel = Panel("wall displacement (mm)", THRUST, series, settings={"xlim": (0, None)})
    return Plot([panel], (3.6, 2.4))


def plastic_zones(solutions: Mapping[str, Solution], height: float) -> Plot:
    """Plot the soil at yield above, and the shearing of the last step on the adapted mesh below."""
    count, upper, lower = len(solutions), [], []
    zone = {"cmap": "Oranges", "clim": (0, 1.3)}
    band = {"cmap": "Blues", "clim": (-0.5, 2), "edgecolors": "#00000030", "linewidth": 0.2}
    for title, solution in solutions.items():
        fields = solution.element_fields
        rate = np.log10(np.maximum(fields["shear_rate"] * height, 1e-9))
        upper.append(_field(solution, fields["plastic"], zone, height, title))
        lower.append(_field(solution, rate, band, height, ""))

    def finish(figure: Figure, axes: list[Axes]) -> None:
        for ax in axes:
            ax.label_outer()
        place: dict[str, Any] = {"shrink": 0.8, "pad": 0.01}
        bar = figure.colorbar(axes[0].collections[0], ax=axes[:count], **place)
        bar.ax.set(ylim=(0, 1), ylabel="share at yield")
        figure.colorbar(axes[-1].collections[0], ax=axes[count:], label="log₁₀ shear rate", **place)

    size = (style.PAGE_WIDTH / count, 1.45)
    return Plot([*upper, *lower], size, count, {"sharex": True, "sharey": True}, finish)


def _field(
    solution: Solution, values: Array, look: Mapping[str, Any], height: float, title: str
) -> Panel:
    """Return a panel of the soil near the wall, with each triangle coloured by its value."""
    x, depth, corners = solution.nodes[:, 0], -solution.nodes[:, 1], solution.triangles[:, :3]
    centres = x[corners].mean(axis=1), depth[corners].mean(axis=1)
    series = [
        Series("", [0, 0], [0, height], {"color": "k", "linewidth": 4}, "outline"),
        Series("colour, at a triangle's centre", *centres, None, "points", values),
    ]

    def finish(ax: Axes) -> None:
        ax.tripcolor(Triangulation(x, depth, corners), values, rasterized=True, **look)
        ax.set(xlim=(0, 1.25 * height), ylim=(1.25 * height, 0), aspect="equal")
        ax.title.set_fontsize(8)
        ax.grid(False)

    return Panel("x (m)", "depth (m)", series, title, y_scale="downwards", finish=finish)
