"""The model's profile as one thing changes, and the arching theories' shapes beside it."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from ...solvers.result import Result
from . import style
from .profiles import draw_band

COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73")


def factors(results: Mapping[str, Mapping[str, Result]]) -> Figure:
    """A panel for each thing that is varied, with a profile for each of its values."""
    figure, axes = style.panels(len(results), 5, (1.9, 4.3), sharex=True, sharey=True)
    for ax, (factor, variants) in zip(axes, results.items(), strict=True):
        for (label, result), colour in zip(variants.items(), COLOURS, strict=False):
            if profile := result.profile:
                ax.plot(profile.pressure, profile.depth, color=colour, label=label)
                draw_band(ax, profile, colour, label)
        ax.set(title=factor, xlabel="pressure (kPa)")
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), fontsize=8)
    axes[0].set(ylabel="depth (m)", xlim=(0, None))
    axes[0].margins(y=0)
    axes[0].invert_yaxis()
    return figure


def shapes(model: Result, theories: Sequence[Result]) -> Figure:
    """Pressure over its own mean, against depth over H."""
    figure, (ax,) = style.panels(1, size=(4.6, 4.0))
    for result in (*theories, model):
        if (profile := result.profile) and result.thrust_horizontal:
            height = profile.depth[-1]
            mean = result.thrust_horizontal / height
            look = style.line(result.method)
            ax.plot(profile.pressure / mean, profile.depth / height, **look)
            draw_band(ax, profile, look["color"], result.method, (mean, height))
    ax.set(xlim=(0, 2.6), ylim=(1, 0), xlabel="pressure over its mean", ylabel="depth over H")
    style.legend(figure, [ax])
    return figure
