"""A test that was recorded as its wall moved: curves against displacement, and profiles by
stage."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.model import QUANTITIES, WallTest
from ...datasets.resultant import resultant
from ...solvers.result import SCALARS, Array, Result
from . import style
from .profiles import CROWD, Panel

# Results by method, and then by displacement.
Dated = Mapping[str, Mapping[float, Result]]
THRUST = "thrust_horizontal"


@dataclass(frozen=True, eq=False)
class Curve:
    """``measured`` has rows of displacement [m], value and uncertainty, and each of ``predicted``
    rows of the first two. ``limit`` is the displacement of the limit stage."""

    axis: str
    measured: Array
    predicted: Mapping[str, Array]
    limit: float | None


def curves_of(test: WallTest, dated: Dated) -> Iterator[Curve]:
    """Yield a curve for each quantity that was measured at several stages.

    Profiles give a thrust too.
    """
    stages = {moved: stage for moved, stage in test.stages.items() if moved is not None}
    measured: dict[str, list[tuple[float, float, float | None]]] = {}
    for moved, stage in stages.items():
        for each in stage.observations:
            if each.quantity in SCALARS:
                measured.setdefault(each.quantity, []).append((moved, each.value, each.uncertainty))
    for quantity, rows in measured.items():
        label, _, unit = QUANTITIES[quantity]
        predicted = _predicted(dated, quantity)
        yield Curve(f"{label} ({unit})", np.array(rows, float), predicted, test.limit)
    if THRUST in measured:
        return
    areas = []
    for moved, stage in stages.items():
        if area := resultant(stage):
            areas.append((moved, area.thrust, None))
    if len(areas) > 1:
        axis = f"thrust, from the profiles' areas ({QUANTITIES[THRUST].unit})"
        yield Curve(axis, np.array(areas, float), _predicted(dated, THRUST), test.limit)


def _predicted(dated: Dated, quantity: str) -> dict[str, Array]:
    """Return rows of displacement and value, in order, for each method that gives the quantity."""
    curves = {}
    for method, results in dated.items():
        rows = [(moved, getattr(results[moved], quantity)) for moved in sorted(results)]
        if any(value is not None for _, value in rows):
            curves[method] = np.array(rows, float)
    return curves


def profiles_of(test: WallTest, dated: Dated, limits: Iterable[Result], most: int) -> list[Panel]:
    """Evenly chosen stages that have pressures, and always the limit with every theory's."""
    stages = {moved: stage for moved, stage in test.stages.items() if stage.points}
    order, limits = list(stages), list(limits)
    evenly = np.linspace(0, len(order) - 1, min(most, len(order))).round().astype(int)
    panels = []
    for index, moved in enumerate(order):
        at_limit = moved in (None, test.limit)
        if index in evenly or at_limit:
            results = [
                each[moved] for each in dated.values() if moved is not None and moved in each
            ]
            title = ", ".join(
                [f"{1000 * (moved or 0):.4g} mm"] * (moved is not None) + ["the limit"] * at_limit
            )
            shown = [*(limits if at_limit else ()), *results]
            panels.append(Panel.of(title, test.case.wall.height, shown, stages[moved].points))
    return panels


def curves(found: list[Curve]) -> Figure:
    """Draw a panel for each quantity."""
    figure, axes = style.panels(len(found), 2, (3.8, 2.8))
    for ax, curve in zip(axes, found, strict=True):
        draw_curve(ax, curve)
    style.legend(figure, axes)
    return figure


def draw_curve(ax: Axes, curve: Curve) -> None:
    for method, rows in curve.predicted.items():
        look = style.line(method) if len(rows) > 12 else style.dotted_line(method)
        ax.plot(1000 * rows[:, 0], rows[:, 1], **look)
    moved, value, spread = curve.measured.T
    if len(moved) > CROWD:
        ax.plot(1000 * moved, value, "k.", ms=1.5, label="measured", rasterized=True)
    else:
        error = None if np.isnan(spread).all() else np.nan_to_num(spread)
        ax.errorbar(
            1000 * moved, value, error, ecolor="k", label="measured", zorder=5, **style.MEASURED
        )
    if curve.limit is not None:
        ax.axvline(1000 * curve.limit, color="#999999", linewidth=0.8, label="the limit state")
    ax.set(xlabel="wall displacement (mm)", ylabel=curve.axis)
    ax.set_ylim(bottom=min(ax.get_ylim()[0], 0))
