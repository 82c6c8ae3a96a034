"""A test that has just been added, beside the theories and over the figure that it came from."""

import io
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

from ...datasets.importer.readings import Imported, Record
from ...datasets.model import Observation, WallTest
from ...datasets.units import factor, pressure_factors
from ...solvers.case import Case
from ...solvers.result import Array, Result
from . import profiles, stages, style

MOST_STAGES = 5
# Over a paper's own curves, more lines than these would hide them.
OVER_A_FIGURE = ("at-rest", "rankine", "coulomb", "paik-salgado", "liu", "slip-line", "mobilised")


def preview(
    test: WallTest,
    limits: Mapping[str, Result],
    dated: Mapping[str, Mapping[float, Result]],
    imported: Imported | None,
) -> Figure:
    """Draw a panel for each curve against displacement, and for the profiles of some stages."""
    curves = list(stages.curves_of(test, dated))
    panels = stages.profiles_of(test, dated, limits.values(), MOST_STAGES)
    if not panels and not curves:
        panels = [profiles.Panel.of(test.id, test.case.wall.height, limits.values())]
    over = imported if imported and imported.figure else None
    records = _worth_drawing(imported.records if imported else [])
    count = len(curves) + len(panels) + bool(over) + len(records) + bool(records)
    size = (5.6, 5.2) if over else (3.6, 3.6) if count < 3 else (2.4, 2.8)
    figure, axes = style.panels(count, 3, size, is_plain=False)
    remaining = iter(axes)
    if records:
        _draw_movement(next(remaining), records[0][0])
    for alike in records:
        _draw_readings(next(remaining), alike)
    if over:
        moved = max(test.stages, key=lambda stage: np.inf if stage is None else stage)
        results = (
            limits.values()
            if moved in (None, test.limit)
            else [r[moved] for r in dated.values() if moved in r]
        )
        _over_the_figure(next(remaining), over, test.case, test.points, results)
    for curve in curves:
        stages.draw_curve(next(remaining), curve)
    for panel, ax in zip(panels, remaining, strict=True):
        profiles.draw_profiles(ax, panel)
        ax.set_title(style.readable(panel.title, ""))
    style.legend(figure, axes)
    return figure


def _worth_drawing(records: Sequence[Record]) -> list[list[Record]]:
    """Group a log's columns by their unit, unless the stored points are the whole record."""
    if all(record.is_kept.all() and not len(record.stages) for record in records):
        return []
    by_unit: dict[str, list[Record]] = {}
    for record in records:
        by_unit.setdefault(record.unit, []).append(record)
    return list(by_unit.values())


def _draw_record(ax: Axes, x: Array, y: Array, is_kept: NDArray[np.bool_]) -> None:
    size = 1.5 if len(x) > 100 else 5
    ax.plot(x[is_kept], y[is_kept], ".", color="#4477AA", ms=size, label="recorded, and kept")
    ax.plot(x[~is_kept], y[~is_kept], "x", color="#CC6677", ms=size, label="recorded, and left out")


def _draw_movement(ax: Axes, record: Record) -> None:
    _draw_record(ax, record.lines.astype(float), record.displacement, record.is_kept)
    ax.set(xlabel="line of the file", ylabel=f"displacement ({record.displacement_unit})")
    ax.set_title("the whole record")


def _draw_readings(ax: Axes, records: list[Record]) -> None:
    for record in records:
        _draw_record(ax, record.displacement, record.values, record.is_kept)
        if len(record.stages):
            ax.plot(record.stages, record.at_stages, "o", mfc="none", mec="black", label="stage")
    first = records[0]
    ax.set(xlabel=f"displacement ({first.displacement_unit})", ylabel=f"reading ({first.unit})")
    ax.set_title(style.readable(first.title, "") if len(records) == 1 else "every cell's record")


def _over_the_figure(
    ax: Axes, imported: Imported, case: Case, points: list[Observation], results: Iterable[Result]
) -> None:
    """Everything goes back from m and kPa through the file's units, so a wrong unit shows in the
    theories, and a wrong point in its ring."""
    found, (read, *_) = imported.figure, imported.profiles
    assert found is not None

    def pixels(depth: Array, pressure: Array) -> Array:
        position = {"depth": depth, "height": case.wall.height - depth}.get(read.axis, -depth)
        sizes = pressure_factors(read.pressure_unit, depth, case)
        values = [
            pressure / np.where(sizes > 0, sizes, np.nan),
            position / factor(read.length_unit, "length", case),
        ]
        return found.pixels(np.column_stack(values[::-1] if found.pressure_axis else values)).T

    with Image.open(io.BytesIO(found.image)) as image:
        width, height = image.size
        image.thumbnail((2000, 2000))
        ax.imshow(np.asarray(image.convert("RGBA")), extent=(0, width, height, 0))
    depth = np.linspace(0, 0.999 * case.wall.height, 200)
    for result in results:
        if result.profile and result.method in OVER_A_FIGURE:
            ax.plot(*pixels(depth, result.profile.at(depth)), **style.line(result.method))
    stored = np.array([(point.depth, point.value) for point in points], dtype=float)
    ax.plot(*pixels(*stored.T), "o", mfc="none", mec="#EE3377", ms=11, mew=1.3, label="stored")
    ax.set(xlim=(0, width), ylim=(height, 0), title="over the digitised figure")
    ax.set_axis_off()
