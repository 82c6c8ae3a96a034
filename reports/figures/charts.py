"""Charts with a line for each method: against a parameter, or as a test's wall moves."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...datasets.model import WallTest
from ...datasets.quantities import QUANTITIES
from ...datasets.resultant import resultant
from ...solvers.result import SCALARS, Array, Result
from ...validation.charts import Chart
from ..labels import Label
from . import style
from .panels import MEASURED, Panel, Plot, Series, measurements, rule

# Results by method, and then by displacement.
Dated = Mapping[Label, Mapping[float, Result]]
THRUST = "thrust_horizontal"


def chart(data: Chart) -> Plot:
    """Plot a panel for each value of ``panel``, on shared axes."""
    scale = "downwards" if data.depth_down else "log" if data.log else "linear"
    panels = []
    for title, rows in data.rows.groupby("panel", sort=False):
        series = [_line(method, own) for method, own in rows.groupby("method", sort=False)]
        panels.append(Panel(data.x, data.y, series, str(title), y_scale=scale))

    def finish(figure: Figure, axes: list[Axes]) -> None:
        for ax in axes[1:]:
            ax.set_ylabel("")
        if data.log:
            style.number_plainly(axes[0].yaxis, (1, 2, 5))

    size = (3.6, 2.7) if len(panels) == 1 else (2.4, 2.9)
    return Plot(panels, size, 4, {"sharex": True, "sharey": True}, finish)


def _line(method: object, rows: pd.DataFrame) -> Series:
    if method in ("printed", MEASURED):
        return Series(str(method), rows["x"], rows["y"], style.MEASURED, "points")
    label = Label.of(method)
    look = style.line(label) if len(rows) > 8 else style.dotted_line(label)
    return Series(label, rows["x"], rows["y"], look)


@dataclass(frozen=True, eq=False)
class Curve:
    """``measured`` has rows of displacement [m], value and uncertainty, and each of ``predicted``
    rows of the first two. ``limit`` is the displacement of the limit stage."""

    axis: str
    measured: Array
    predicted: Mapping[Label, Array]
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
        label, unit = QUANTITIES[quantity].label, QUANTITIES[quantity].unit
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


def _predicted(dated: Dated, quantity: str) -> dict[Label, Array]:
    """Return rows of displacement and value, in order, for each method that gives the quantity."""
    curves = {}
    for method, results in dated.items():
        rows = [(moved, getattr(results[moved], quantity)) for moved in sorted(results)]
        if any(value is not None for _, value in rows):
            curves[method] = np.array(rows, float)
    return curves


def curves(found: Sequence[Curve]) -> Plot:
    """Plot a panel for each quantity."""
    return Plot([curve_panel(curve) for curve in found], (3.8, 2.8), 2)


def curve_panel(curve: Curve) -> Panel:
    """Return the panel of one quantity against the wall's displacement."""
    series = []
    for method, rows in curve.predicted.items():
        look = style.line(method) if len(rows) > 12 else style.dotted_line(method)
        series.append(Series(method, 1000 * rows[:, 0], rows[:, 1], look))
    moved, value, spread = curve.measured.T
    series.append(measurements(1000 * moved, value, spread))
    if curve.limit is not None:
        grey = {"color": "#999999", "linewidth": 0.8}
        series.append(rule(grey, x=1000 * curve.limit, name="the limit state"))

    def finish(ax: Axes) -> None:
        ax.set_ylim(bottom=min(ax.get_ylim()[0], 0))

    return Panel("wall displacement (mm)", curve.axis, series, finish=finish)
