"""The resultant's height as the mesh is refined, and the theories' diagrams and support factors."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ...solvers.result import Result
from . import style
from .profiles import draw_band


def heights(rows: pd.DataFrame, dilation: float) -> Figure:
    """Draw the resultant's height against the number of elements, for the model and its control."""
    figure, (ax,) = style.panels(1, size=(3.6, 2.6))
    ax.axhline(1 / 3, color="#777777", linestyle=":", label="a triangular distribution")
    looks: dict[str, dict[str, Any]] = {
        "model": {"label": f"ψ = {dilation:g}°", "color": "#000000", "marker": "D"},
        "control": {"label": "control, with ψ ≈ φ", "color": "#0072B2", "marker": "o", "ls": "--"},
    }
    for factor, look in looks.items():
        own = rows[rows["factor"] == factor]
        ax.errorbar(
            own["elements"], own["height_over_h"], own["height_error_over_h"], capsize=3, **look
        )
    ax.set(xlabel="elements", ylabel="height of the resultant, h/H", xlim=(0, None))
    style.legend(figure, [ax])
    return figure


def diagrams(results: Sequence[Result], weight: float) -> Figure:
    """Draw each pressure over γH, which is ``weight``, against depth over H."""
    figure, (ax,) = style.panels(1, size=(4.0, 3.6))
    largest = 0.0
    for result in results:
        if profile := result.profile:
            height, look = profile.depth[-1], style.line(result.method)
            ax.plot(profile.pressure / weight, profile.depth / height, **look)
            draw_band(ax, profile, look["color"], result.method, (weight, height))
            largest = max(largest, profile.pressure[profile.depth < 0.97 * height].max() / weight)
    ax.set(xlim=(0, 1.25 * largest), ylim=(1, 0), xlabel="σh/γH", ylabel="z/H")
    style.legend(figure, [ax])
    return figure
