"""A test that has just been added, beside the theories and over the figure that it came from."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from PIL import Image

from ...datasets.importer.readings import Imported, Record
from ...datasets.model import Observation, WallTest
from ...datasets.units import factor, pressure_factors
from ...solvers.case import Case
from ...solvers.result import Array, Result
from ..labels import Label
from . import style
from .charts import curve_panel, curves_of
from .panels import Panel, Plot, Series
from .profiles import Pressures, at_stages, by_label, profile_panel

MOST_STAGES = 5
# The theories are solved at no more stages than these.
MOST_SOLVED = 60
# Over a paper's own curves, more lines than these would hide them.
OVER_A_FIGURE = ("at-rest", "rankine", "coulomb", "paik-salgado", "liu", "slip-line", "mobilised")


def thinned(test: WallTest) -> WallTest:
    """Return the test with its limit state, and few enough of its other stages to solve them."""
    stages = sorted({each.displacement or 0.0 for each in test.observations})
    shown = {None, test.limit, *stages[:: len(stages) // MOST_SOLVED + 1], *stages[-1:]}
    kept = tuple(each for each in test.observations if each.displacement in shown)
    return replace(test, observations=kept)


def preview(
    test: WallTest,
    limits: Mapping[str, Result],
    dated: Mapping[str, Mapping[float, Result]],
    imported: Imported | None,
) -> Plot:
    """Plot a panel for each curve against displacement, and for the profiles of some stages."""
    at_limit = by_label(limits.values())
    as_it_moves = {Label.of(method): results for method, results in dated.items()}
    curves = list(curves_of(test, as_it_moves))
    walls = at_stages(test, as_it_moves, at_limit, MOST_STAGES)
    if not walls and not curves:
        walls = [Pressures.of(test.id, test.case.wall.height, at_limit)]
    records = _worth_drawing(imported.records if imported else [])
    panels = [_movement(records[0][0]), *map(_readings, records)] if records else []
    if imported and imported.figure:
        moved = max(test.stages, key=lambda stage: np.inf if stage is None else stage)
        results = (
            limits.values()
            if moved in (None, test.limit)
            else [r[moved] for r in dated.values() if moved in r]
        )
        panels.append(_over_the_figure(imported, test.case, test.points, results))
    panels += [*map(curve_panel, curves), *map(profile_panel, walls)]
    if imported and imported.figure:
        return Plot(panels, (5.6, 5.2), 3)
    return Plot(panels, (3.6, 3.6) if len(panels) < 3 else (2.4, 2.8), 3)


def _worth_drawing(records: Sequence[Record]) -> list[list[Record]]:
    """Group a log's columns by their unit, unless the other panels show the whole record."""
    is_short = all(len(record.lines) < MOST_SOLVED for record in records)
    if is_short and all(record.is_kept.all() and not len(record.stages) for record in records):
        return []
    by_unit: dict[str, list[Record]] = {}
    for record in records:
        by_unit.setdefault(record.unit, []).append(record)
    return list(by_unit.values())


def _kept_and_not(x: Array, y: Array, is_kept: NDArray[np.bool_]) -> list[Series]:
    size = 1.5 if len(x) > 100 else 5
    dots = {"marker": ".", "color": "#4477AA", "ms": size}
    crosses = {"marker": "x", "color": "#CC6677", "ms": size}
    return [
        Series("recorded, and kept", x[is_kept], y[is_kept], dots, "points"),
        Series("recorded, and left out", x[~is_kept], y[~is_kept], crosses, "points"),
    ]


def _movement(record: Record) -> Panel:
    series = _kept_and_not(record.lines.astype(float), record.displacement, record.is_kept)
    axis = f"displacement ({record.displacement_unit})"
    return Panel("line of the file", axis, series, "the whole record")


def _readings(records: list[Record]) -> Panel:
    series, rings = [], {"marker": "o", "mfc": "none", "mec": "black"}
    for record in records:
        series += _kept_and_not(record.displacement, record.values, record.is_kept)
        if len(record.stages):
            series.append(Series("stage", record.stages, record.at_stages, rings, "points"))
    first = records[0]
    title = style.readable(first.title, "") if len(records) == 1 else "every cell's record"
    axis = f"displacement ({first.displacement_unit})"
    return Panel(axis, f"reading ({first.unit})", series, title)


def _over_the_figure(
    imported: Imported, case: Case, points: list[Observation], results: Iterable[Result]
) -> Panel:
    """Everything goes back from m and kPa through the file's units, so a wrong unit shows in the
    theories, and a wrong point in its ring."""
    found, (read, *_) = imported.figure, imported.profiles
    assert found is not None

    def pixels(depth: Array, pressure: Array) -> Array:
        position = depth if read.axis == "depth" else -depth
        if read.axis == "height":
            position = case.wall.height - depth
        sizes = pressure_factors(read.pressure_unit, depth, case)
        values = [
            pressure / np.where(sizes > 0, sizes, np.nan),
            position / factor(read.length_unit, "length", case),
        ]
        return found.pixels(np.column_stack(values[::-1] if found.pressure_axis else values)).T

    series, depth = [], np.linspace(0, 0.999 * case.wall.height, 200)
    for result in results:
        if result.profile and result.method in OVER_A_FIGURE:
            x, y = pixels(depth, result.profile.at(depth))
            series.append(Series(Label.of(result.method), x, y, style.line(result.method)))
    x, y = pixels(*np.array([(point.depth, point.value) for point in points], dtype=float).T)
    rings = {"marker": "o", "mfc": "none", "mec": "#EE3377", "ms": 11, "mew": 1.3}
    series.append(Series("stored", x, y, rings, "points"))

    def finish(ax: Axes) -> None:
        with Image.open(io.BytesIO(found.image)) as image:
            width, height = image.size
            image.thumbnail((2000, 2000))
            ax.imshow(np.asarray(image.convert("RGBA")), extent=(0, width, height, 0))
        ax.set(xlim=(0, width), ylim=(height, 0))
        ax.set_axis_off()

    return Panel("", "", series, "over the digitised figure", finish=finish)
