"""From the cells of a file and a recipe to points. It guesses nothing, and drops nothing unsaid."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ...solvers.result import Array
from ..errors import Fault, InputError
from ..files.delimited import Row
from ..files.numbers import AmbiguousMark, Cell, Decimal, Numbers, is_missing, with_spread
from ..formats.points import Axis, Point
from ..units import factor, find_unit, ratio_of_units, unit_name
from . import logs
from .readings import ReadCurve, ReadProfile, Record, Value
from .recipe import (
    CURVES,
    DIMENSIONS,
    PER_WIDTH,
    PRESSURES,
    Block,
    Column,
    Recipe,
    Size,
    as_ranges,
    from_ranges,
)
from .source import Source

SAY_WHICH = "say which with `decimal='point'` or `decimal='comma'`"
UNCALCULATED = "is a formula with no saved value; open the workbook, recalculate it and save it"

# A stage may lie beyond an end of the log by this share of its travel, and takes the end's values.
JUST_BEYOND = 0.01


class Channels:
    """Gives each column as an array, with NaN for no reading. Bad cells become ``faults``."""

    def __init__(self, source: Source, block: Block, decimal: Decimal | None) -> None:
        self._path, self._block = source.path, block
        if block.sheet_number > len(source.sheets):
            raise InputError(Fault(source.path, f"has no sheet number {block.sheet_number}"))
        self.sheet = source.sheets[block.sheet_number - 1]
        self._rows = {row.line: row for row in self.sheet.rows}
        self.lines = np.array(from_ranges(block.lines))
        self.faults: list[Fault] = []
        self._parts = {
            column.number: list(map(with_spread, self._cells(column)))
            for column in block.columns
            if column.role in (*DIMENSIONS, "uncertainty")
        }
        parts = (part for pairs in self._parts.values() for pair in pairs for part in pair)
        self._numbers = Numbers(filter(None, parts), self.sheet.delimiter, decimal)

    def fault(self, line: int, cause: str, role: str | None = None) -> Fault:
        """Place a fault at one of the block's lines."""
        if self._block.across:
            return Fault(self._path, cause, field=f"column {line}, {role or ''}".rstrip(", "))
        return Fault(self._path, cause, line, role)

    def readings(self, column: Column) -> Array:
        """Return the column's numbers as they are written."""
        return self._read(column, [value for value, _ in self._parts[column.number]])

    def values(self, column: Column) -> Array:
        """Return the column's numbers less its offset, times its scale."""
        readings = self.readings(column)
        readings[np.isin(readings, column.no_reading)] = np.nan
        if column.role == "displacement" and any(c.position_column for c in self._block.columns):
            self._fill_merged_cells(column, readings)
        if (column.offset, column.scale) == (0, 1):
            return readings
        return rounded((readings - column.offset) * column.scale)

    def uncertainties(self, column: Column) -> Array:
        """Return those that follow ± in the column's own cells, or else those of another column."""
        cells = [spread or "" for _, spread in self._parts[column.number]]
        found = rounded(self._read(column, cells) * abs(column.scale))
        other = self._block.column(column.uncertainty_column)
        if other:
            found = np.where(np.isnan(found), self.values(other), found)
        for line in self.lines[found < 0].tolist():
            self.faults.append(self.fault(line, "must not be negative", "uncertainty"))
        return found

    def _cells(self, column: Column) -> list[Cell]:
        lines, blank = self.lines.tolist(), Row(0, [])
        if self._block.across:
            return [self._rows.get(column.number, blank).cell(line - 1) for line in lines]
        return [self._rows.get(line, blank).cell(column.number - 1) for line in lines]

    def _fill_merged_cells(self, column: Column, readings: Array) -> None:
        """Repeat a displacement down the blank cells under it, as beside a column of depths."""
        for index, (cell, _) in enumerate(self._parts[column.number]):
            if cell == "" and index:
                readings[index] = readings[index - 1]

    def _read(self, column: Column, cells: list[Cell]) -> Array:
        found = np.full(len(cells), np.nan)
        unit = find_unit(column.unit)
        # Beside cells such as 0.4%, a plain number under a header in per cent may be either.
        has_per_cent = unit == "%H" and any(str(cell).endswith("%") for cell in cells)
        for index, cell in enumerate(cells):
            try:
                if not is_missing(cell):
                    found[index] = self._number(cell, unit, has_per_cent)
            except ValueError as error:
                cause = f"{error}; {SAY_WHICH}" if isinstance(error, AmbiguousMark) else str(error)
                self.faults.append(self.fault(int(self.lines[index]), cause, column.role))
        return found

    def _number(self, cell: Cell, unit: str | None, has_per_cent: bool) -> float:
        text = cell if isinstance(cell, str) else ""
        if text.startswith("=") and not text.startswith('="'):
            raise ValueError(f"{cell!r:.40} {UNCALCULATED}")
        if text.endswith("?"):
            raise ValueError(f"{cell!r:.40} is in doubt, or in a short row that does not line up")
        if text.endswith("%") and unit in ("H", "%H"):
            number = self._numbers.read(text.rstrip("% "))
            return number if unit == "%H" else float(f"{number / 100:.12g}")
        number = self._numbers.read(cell)
        if has_per_cent and number:
            raise ValueError(f"{cell!r:.40} is not in per cent, as other cells of its column are")
        return number


def rounded(values: Array) -> Array:
    """Round off what arithmetic adds beyond twelve significant digits."""
    return np.array([float(f"{value:.12g}") + 0.0 for value in values.tolist()])


@dataclass(frozen=True)
class _Rows:
    """The readings of one column, an entry for each row. What is not known is NaN."""

    line: NDArray[np.intp]
    position: Array
    value: Array
    uncertainty: Array
    displacement: Array

    def __getitem__(self, chosen: Any) -> "_Rows":
        return _Rows(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def as_points(self) -> list[Point]:
        """Return the rows with ``None`` for what is not known. A deviation of zero is not known."""
        uncertainty = np.where(self.uncertainty > 0, self.uncertainty, cast(Any, None))
        displacement = np.where(self.displacement >= 0, self.displacement, cast(Any, None))
        columns = self.line, self.position, self.value, uncertainty, displacement
        return list(map(Point, *(each.tolist() for each in columns)))


class Reader:
    """Reads a file by a recipe, into ``profiles`` and ``curves``; or raises ``InputError``."""

    def __init__(self, source: Source, recipe: Recipe) -> None:
        self._path, self._recipe = source.path, recipe
        self._points: dict[tuple[str, str, str, str | None], list[Point]] = {}
        self.notes: list[Fault] = []
        self.records: list[Record] = []
        for block in recipe.blocks:
            self._read_block(block, Channels(source, block, recipe.decimal))
        if not any(self._points.values()):
            cause = "has no row with both a position and a pressure"
            raise InputError(*self.notes, Fault(self._path, cause))

        self.profiles: list[ReadProfile] = []
        self.curves: list[ReadCurve] = []
        for (kind, length_unit, unit, moved_unit), points in self._points.items():
            if points and kind in CURVES:
                values = [Value(p.line, p.displacement, p.pressure, p.uncertainty) for p in points]
                self.curves.append(ReadCurve(CURVES[kind].name, unit, moved_unit, values))
            elif points:
                profile = ReadProfile(cast(Axis, kind), length_unit, unit, moved_unit, points)
                self.profiles.append(profile)

    def _read_block(self, block: Block, channels: Channels) -> None:
        self._block, self._channels = block, channels
        unknown = np.full(len(channels.lines), np.nan)
        moved = channels.values(block.displacement) if block.displacement else unknown
        read = []
        for column in block.measured:
            place = block.column(column.position_column)
            position = channels.values(place) if place else np.zeros_like(unknown)
            value, uncertainty = channels.values(column), channels.uncertainties(column)
            read.append((column, place, _Rows(channels.lines, position, value, uncertainty, moved)))
        if channels.faults:
            raise InputError(*channels.faults)
        self._shortfalls: dict[str, list[str]] = {}
        self._unsteady: dict[str, list[tuple[str, _Rows]]] = {}
        for column, place, rows in read:
            self._read_column(column, place, rows)
        self.notes += self._remarks_on_stages()

    def _remarks_on_stages(self) -> Iterator[Fault]:
        """Say once for each stage that it was not reached, or that its readings disagree."""
        for cause, titles in self._shortfalls.items():
            names = ", ".join(map(repr, dict.fromkeys(titles)))
            whose = "" if len(titles) == len(self._block.measured) else f" of {names}"
            yield Fault(self._path, f"the first loading{whose} {cause}")
        for stage, holds in self._unsteady.items():
            lines = holds[0][1].line
            ranges = "; ".join(
                f"{title!r} from {rows.value.min():.4g} to {rows.value.max():.4g}"
                for title, rows in holds
            )
            cause = (
                f"the stage at {stage} is the mean of lines {lines[0]} to {lines[-1]}, whose "
                f"readings disagree: {ranges:.400}. If some are not of the test, as when a box is "
                "filled or a cell fails, take them out of the lines in the recipe"
            )
            yield Fault(self._path, cause)

    def _read_column(self, column: Column, place: Column | None, rows: _Rows) -> None:
        unit, rows = self._per_width(column, rows)
        kind, length_unit, moved_unit = column.role, "", None
        if place:
            kind, length_unit = place.role, unit_name(place.unit, "length")
        elif column.role in PRESSURES:
            size, length_unit = Size.parse(column.position or "", "length")
            kind, rows = column.axis or "depth", replace(rows, position=rows.position + size)
        if column.displacement:
            size, moved_unit = Size.parse(column.displacement, "displacement")
            rows = replace(rows, displacement=np.full(len(rows.line), size))

        rows = self._rows_having(rows, rows.position, kind, is_blank=np.isnan(rows.value))
        if self._block.displacement:
            moved_unit = unit_name(self._block.displacement.unit, "displacement")
            rows = self._rows_having(rows, rows.displacement, "displacement")
            points = self._log_points(column, rows, unit, moved_unit)
        else:
            points = self._rows_having(rows, rows.value, self._name(column)).as_points()
        self._points.setdefault((kind, length_unit, unit, moved_unit), []).extend(points)

    def _per_width(self, column: Column, rows: _Rows) -> tuple[str, _Rows]:
        """Return a column's unit and rows, with a load on the whole wall divided by its width."""
        if not column.is_on_the_whole_wall:
            return unit_name(column.unit, DIMENSIONS[column.role]), rows
        if self._recipe.width is None:
            cause = f"{column.title!r} is in {column.unit}; give the wall's `width`"
            raise InputError(Fault(self._path, cause))
        size, unit = Size.parse(self._recipe.width, "length")
        width = size * factor(unit, "length")
        value, uncertainty = rounded(rows.value / width), rounded(rows.uncertainty / width)
        return PER_WIDTH[column.unit], replace(rows, value=value, uncertainty=uncertainty)

    def _name(self, column: Column) -> str:
        return column.role if len(self._block.measured) == 1 else repr(column.title)

    def _rows_having(self, rows: _Rows, needed: Array, name: str, is_blank: Any = False) -> _Rows:
        """Leave out the rows that lack something, and say so of those that are not blank."""
        lines = rows.line[np.isnan(needed) & np.logical_not(is_blank)].tolist()
        if lines:
            others = f"; so are {as_ranges(lines[1:]):.200}" if lines[1:] else ""
            cause = f"has no {name}, so it is left out{others}"
            self.notes.append(self._channels.fault(lines[0], cause))
        return rows[np.isfinite(needed)]

    def _log_points(self, column: Column, rows: _Rows, unit: str, moved_unit: str) -> list[Point]:
        """Keep the first loading at each position, and reduce it to the stages if there are any."""
        is_kept = np.ones(len(rows.line), dtype=bool)
        order = np.argsort(rows.position, kind="stable")
        at_each_position = np.split(order, np.flatnonzero(np.diff(rows.position[order])) + 1)
        for own in at_each_position:
            if self._block.first_loading and len(own) > 1:
                is_kept[own] = logs.is_first_loading(rows.displacement[own])
        if not is_kept.all():
            lines = f"{as_ranges(rows.line[~is_kept].tolist()):.200}"
            cause = f"these lines of unloading or reloading are left out: {lines}"
            self.notes.append(Fault(self._path, f"only first loading is kept, so {cause}"))
        self._rows_having(rows[is_kept], rows.value[is_kept], self._name(column))
        is_kept &= np.isfinite(rows.value)

        staged = []
        for own in at_each_position if self._recipe.stages else ():
            if is_kept[own].any():
                staged += self._at_stages(column, rows[own[is_kept[own]]], moved_unit)
        made = np.reshape([(point.displacement, point.pressure) for point in staged], (-1, 2))
        whole = rows.line, rows.displacement, rows.value, is_kept
        self.records.append(Record(column.title, unit, moved_unit, *whole, *made.T))
        return staged if self._recipe.stages else self._from_zero(rows[is_kept]).as_points()

    def _from_zero(self, rows: _Rows) -> _Rows:
        """Take as zero the displacements that differ from it only as much as the noise below it."""
        lowest = rows.displacement.min(initial=0.0)
        if lowest == 0:
            return rows
        if -lowest > 2 * logs.tolerance(rows.displacement):
            line = int(rows.line[rows.displacement.argmin()])
            cause = "is below zero, but a test moves one way from 0; see `zero`"
            raise InputError(self._channels.fault(line, cause, "displacement"))
        cause = f"displacements within {-lowest:g} of zero are noise, and are taken as zero"
        self.notes.append(Fault(self._path, cause))
        is_noise = np.abs(rows.displacement) <= -lowest
        return replace(rows, displacement=np.where(is_noise, 0.0, rows.displacement))

    def _at_stages(self, column: Column, rows: _Rows, unit: str) -> list[Point]:
        """Make a point for each stage that the column's readings reach, on the nearest line."""
        moved, stages = rows.displacement, self._stages_in(unit)
        spread, first, last = logs.noise(moved), moved.min(), moved.max()
        beyond = np.maximum(first - stages, stages - last)
        is_reached = beyond <= max(JUST_BEYOND * (last - first), logs.AT_A_STAGE * spread)
        for stage, is_near in zip(stages[beyond > 0], is_reached[beyond > 0], strict=True):
            outcome = "takes the readings at that end" if is_near else "is left out"
            cause = f"runs from {first:g} to {last:g} {unit}, so the stage at {stage:g} {outcome}"
            self._shortfalls.setdefault(cause, []).append(column.title)
        stages = stages[is_reached]
        nearest = rows[[np.abs(moved - stage).argmin() for stage in stages]]
        values = rounded(logs.at_stages(moved, rows.value, stages, spread))
        for stage in stages:
            held = rows[logs.is_at(moved, stage, spread)]
            if logs.disagree(held.value, np.abs(values).max()):
                self._unsteady.setdefault(f"{stage:g} {unit}", []).append((column.title, held))
        return replace(nearest, displacement=stages, value=values).as_points()

    def _stages_in(self, unit: str) -> Array:
        sizes = [Size.parse(text, "displacement") for text in self._recipe.stages]
        try:
            stages = [size.value * ratio_of_units(size.unit, unit) for size in sizes]
        except ValueError:
            cause = f"its displacements are in {unit}, so `stages` needs that unit, or the `case`"
            raise InputError(Fault(self._path, cause)) from None
        return np.unique(rounded(np.array(stages)))
