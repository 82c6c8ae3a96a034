"""The numbers in the columns of one block, exactly as its recipe says."""

import numpy as np

from ...solvers.result import Array
from ..errors import Fault, InputError
from ..files.delimited import Row
from ..files.numbers import Cell, Decimal, Numbers, is_missing, with_spread
from ..units import find_unit
from .cutting.source import Source
from .recipe import DIMENSIONS, Block, Column, from_ranges

UNCALCULATED = "is a formula with no saved value; open the workbook, recalculate it and save it"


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
                self.faults.append(self.fault(int(self.lines[index]), str(error), column.role))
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
