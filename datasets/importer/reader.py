"""From the cells of a file and a recipe to points. It guesses nothing, and drops nothing unsaid."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ...solvers.result import Array
from ..errors import Fault, InputError
from ..files.delimited import Row
from ..files.numbers import AmbiguousMark, Cell, Decimal, Numbers, is_missing, with_spread
from ..formats.points import Axis, Points, Readings, Table, table_of
from ..units import factor, find_unit, ratio_of_units, unit_name
from .former_logs import FormerLog
from .logs import Log, Stage
from .readings import Record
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
EDIT = "take them out of the lines in the recipe"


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


class Reader:
    """Reads a file by a recipe, into ``profiles`` and ``curves``; or raises ``InputError``.

    The ``doubts`` are those of its ``notes`` that say that a stored value may be wrong.
    """

    def __init__(self, source: Source, recipe: Recipe) -> None:
        self._path, self._recipe = source.path, recipe
        self.notes: list[Fault] = []
        self.doubts: list[str] = []
        self.records: list[Record] = []
        joined: dict[tuple[Any, ...], Readings] = {}
        for block in recipe.blocks:
            self._block, self._channels = block, Channels(source, block, recipe.decimal)
            for readings in self._read_block():
                key = readings.axis, *readings.keys.values()
                if key in joined:
                    readings = _with_rows(readings, joined[key].table, readings.table)
                joined[key] = readings
        found = [each for each in joined.values() if len(each.table)]
        if not found:
            cause = "has no row with both a position and a pressure"
            raise InputError(*self.notes, Fault(self._path, cause))
        self.profiles = [each for each in found if each.quantity == "pressure"]
        self.curves = [each for each in found if each.quantity != "pressure"]

    def _note(self, cause: str) -> None:
        self.notes.append(Fault(self._path, cause))

    def _doubt(self, cause: str, remedy: str) -> None:
        self.doubts.append(cause)
        self._note(f"{cause}. {remedy}")

    def _read_block(self) -> Iterator[Readings]:
        block, channels = self._block, self._channels
        moved = channels.values(block.displacement) if block.displacement else None
        read = {column: self._read_column(column, moved) for column in block.measured}
        if channels.faults:
            raise InputError(*channels.faults)
        if moved is not None and (block.first_loading or self._recipe.stages):
            self._name_stuck_cells(read, moved)
        cells = block.load_cells if self._recipe.reduction > 1 else []
        titled = [(column.title, each) for column, each in read.items() if column not in cells]
        if cells:
            titled += self._from_load_cells({cell: read[cell] for cell in cells})
        for title, readings in titled:
            table, name = readings.table, repr(title) if len(read) > 1 else block.measured[0].role
            if readings.quantity == "pressure":
                table = self._having(table, "position", readings.axis, np.isnan(table.value))
            if block.displacement:
                table = self._having(table, "displacement", "displacement")
                yield self._reduced(title, name, replace(readings, table=table))
            else:
                yield replace(readings, table=self._having(table, "value", name))

    def _read_column(self, column: Column, moved: Array | None) -> Readings:
        """Return every row of a column, with a load on the whole wall divided by its width."""
        block, channels = self._block, self._channels
        value, spread = channels.values(column), channels.uncertainties(column)
        table = table_of(channels.lines, None, value, np.where(spread > 0, spread, np.nan), moved)
        if column.is_on_the_whole_wall:
            if self._recipe.width is None:
                cause = f"{column.title!r} is in {column.unit}; give the wall's `width`"
                raise InputError(*channels.faults, Fault(self._path, cause))
            size, unit = Size.parse(self._recipe.width, "length")
            width, unit = size * factor(unit, "length"), PER_WIDTH[column.unit]
            table.value = rounded(table.value / width)
            table.uncertainty = rounded(table.uncertainty / width)
        else:
            unit = unit_name(column.unit, DIMENSIONS[column.role])

        moved_unit = (
            unit_name(block.displacement.unit, "displacement") if block.displacement else None
        )
        if column.displacement:
            table.displacement, moved_unit = Size.parse(column.displacement, "displacement")
        if column.role not in PRESSURES:
            return Readings(CURVES[column.role].name, unit, table, moved_unit)
        if place := block.column(column.position_column):
            table.position = channels.values(place)
            axis, length_unit = place.role, unit_name(place.unit, "length")
        else:
            table.position, length_unit = Size.parse(column.position or "", "length")
            axis = column.axis
        return Readings("pressure", unit, table, moved_unit, cast(Axis, axis), length_unit)

    def _name_stuck_cells(self, read: dict[Column, Readings], moved: Array) -> None:
        has_moved = np.isfinite(moved)
        cells = [column for column in read if not column.position_column and has_moved.any()]
        for column in cells:
            table = read[column].table[has_moved]
            stuck = table[Log(table.displacement).stuck(table.value)]
            if len(stuck):
                is_highest = stuck.value[0] == np.nanmax(table.value) > np.nanmin(table.value)
                self._doubt(
                    f"{column.title!r} looks {'saturated' if is_highest else 'dead'}: it is stuck "
                    f"at one reading from line {stuck.line[0]} to {stuck.line[-1]}",
                    "If so, leave it out of `columns`, or list that reading under no_reading in "
                    "the recipe",
                )

    def _from_load_cells(self, cells: dict[Column, Readings]) -> Iterator[tuple[str, Readings]]:
        """Yield the cells' sum and, if they have positions, their moment about the foot."""
        (column, first), *others = cells.items()
        if not (others or column.position):
            yield column.title, first
            return
        try:
            sizes = np.array([factor(each.unit, "force") for each in cells.values()])
        except ValueError:
            cause = "load cells cannot be summed in a unit that is relative to the wall"
            raise InputError(Fault(self._path, cause)) from None
        sums = [("the load cells' sum", first, sizes / sizes[0])]
        if column.position and all(each.role != "moment" for each in self._block.columns):
            moment = replace(first, quantity="moment", unit="kN*m/m")
            sums.append(
                ("the load cells' moment", moment, sizes * list(map(self._lever_arm, cells)))
            )
        tables = np.stack([each.table for each in cells.values()])
        for title, readings, weights in sums:
            table = first.table.copy()
            table.value = rounded(weights @ tables["value"])
            table.uncertainty = rounded(np.sqrt(weights**2 @ tables["uncertainty"] ** 2))
            yield title, replace(readings, table=table)

    def _lever_arm(self, cell: Column) -> float:
        """Return a load cell's height above the foot of the wall, in m."""
        size, unit = Size.parse(cell.position or "", "length")
        height = self._recipe.height or 0.0
        if not height and (cell.axis != "height" or unit == "H"):
            cause = "the load cells' moment is about the foot of the wall, so it needs the `case`"
            raise InputError(Fault(self._path, cause))
        metres = np.array(size * (height if unit == "H" else factor(unit, "length")))
        return height - float(Points(cell.axis or "depth", []).depth(metres, height))

    def _having(self, table: Table, needed: str, name: str, is_blank: Any = False) -> Table:
        """Leave out the rows that lack something, and say so of those that are not blank."""
        lines = table.line[np.isnan(table[needed]) & np.logical_not(is_blank)].tolist()
        if lines:
            others = f"; so are {as_ranges(lines[1:]):.200}" if lines[1:] else ""
            cause = f"has no {name}, so it is left out{others}"
            self.notes.append(self._channels.fault(lines[0], cause))
        return table[np.isfinite(table[needed])]

    def _reduced(self, title: str, name: str, readings: Readings) -> Readings:
        """Keep the first loading at each position, and reduce it to the stages if there are any."""
        table, unit = readings.table, readings.displacement_unit or ""
        if not len(table):
            return readings
        cut = Log if self._recipe.reduction > 1 else FormerLog
        is_spike, is_reversed = np.zeros((2, len(table)), dtype=bool)
        tolerance, stages, staged = 0.0, [], [table[:0]]
        order = np.argsort(table.position, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(table.position[order]) > 0) + 1):
            log = cut(table.displacement[own], self._block.first_loading)
            is_spike[own], is_reversed[own] = log.is_spike, log.is_reversed
            tolerance = max(tolerance, log.tolerance)
            if self._recipe.stages and np.isfinite(table.value[own][log.is_kept]).any():
                found = self._stages(title, log, table[own], unit)
                staged.append(_as_table(found, table[own]))
                stages += found
        for rows, kind in ((is_spike, "spikes"), (is_reversed, "unloading or reloading")):
            if lines := as_ranges(table.line[rows].tolist()):
                self._note(f"these lines of {kind} are left out: {lines:.200}")
        is_loading = ~(is_spike | is_reversed)
        kept = self._having(table[is_loading], "value", name)

        made = _with_rows(readings, *staged)
        whole = table.line, table.displacement, table.value, is_loading & np.isfinite(table.value)
        at_stages = made.table.displacement, made.table.value, stages
        self.records.append(Record(title, readings.unit, unit, *whole, *at_stages))
        return made if self._recipe.stages else _with_rows(made, self._from_zero(kept, tolerance))

    def _from_zero(self, table: Table, tolerance: float) -> Table:
        """Take as zero the displacements that differ from it only as much as the noise below it."""
        lowest = table.displacement.min(initial=0.0)
        if -lowest > 2 * tolerance:
            line = int(table.line[table.displacement.argmin()])
            cause = "is below zero, but a test moves one way from 0; see `zero`"
            raise InputError(self._channels.fault(line, cause, "displacement"))
        if lowest:
            self._note(f"displacements within {-lowest:g} of zero are noise, and are taken as zero")
            table.displacement[np.abs(table.displacement) <= -lowest] = 0.0
        return table

    def _stages(self, title: str, log: Log, table: Table, unit: str) -> list[Stage]:
        """Reduce one cell's rows to the stages, and remark on each that is missing or in doubt."""
        wanted = self._stages_in(unit)
        found = {each.displacement: each for each in log.stages(wanted, table.value, table.line)}
        moved = table.displacement[log.is_kept & np.isfinite(table.value)]
        whose = f" of {title!r}" if np.isnan(table.value).any() else ""
        runs = f"the first loading{whose} runs from {moved.min():g} to {moved.max():g} {unit}"
        for size in wanted.tolist():
            if size not in found:
                self._note(f"{runs}, so the stage at {size:g} is left out")
                continue
            stage, name = found[size], f"the stage at {size:g} {unit}"
            lines = f"lines {as_ranges(stage.lines.tolist()):.80}"
            size_reached = np.clip(size, moved.min(), moved.max())
            if stage.gap:
                cause = f"{name} lies in a gap of {stage.gap:.3g} {unit}, between {lines}"
                if log.is_a_jump(stage.gap):
                    how = (
                        f"Give other `stages`; or, if rows before the jump are no readings, {EDIT}"
                    )
                    raise InputError(Fault(self._path, f"{cause}, where the log jumps. {how}"))
                self._note(f"{cause}, and is interpolated across it")
            elif stage.held_at is None and abs(size - size_reached) > log.band:
                self._note(f"{runs}, so the stage at {size:g} takes the readings at that end")
            if stage.disagrees:
                values = table.value[np.isin(table.line, stage.lines)]
                self._doubt(
                    f"{name} is from {lines}, whose readings of {title!r} disagree: they run from "
                    f"{values.min():.4g} to {values.max():.4g}",
                    "If some are not of the test, as when a box is filled or emptied or a cell "
                    f"has a spike, {EDIT}",
                )
        return list(found.values())

    def _stages_in(self, unit: str) -> Array:
        texts = filter(None, [*self._recipe.stages, self._recipe.peak])
        sizes = [Size.parse(text, "displacement") for text in texts]
        try:
            stages = [size.value * ratio_of_units(size.unit, unit) for size in sizes]
        except ValueError:
            cause = f"its displacements are in {unit}, so `stages` needs that unit, or the `case`"
            raise InputError(Fault(self._path, cause)) from None
        return np.unique(rounded(np.array(stages)))


def _with_rows(readings: Readings, *tables: Table) -> Readings:
    return replace(readings, table=np.concatenate(tables).view(np.recarray))


def _as_table(stages: list[Stage], rows: Table) -> Table:
    """Give each stage the line, the position and the uncertainty of its nearest row."""
    table = rows[[0] * len(stages)]
    for index, stage in enumerate(stages):
        own = rows[np.isin(rows.line, stage.lines)]
        table[index] = own[np.abs(own.displacement - stage.displacement).argmin()]
    table.displacement = [stage.displacement for stage in stages]
    table.value = rounded(np.array([stage.value for stage in stages]))
    return table
