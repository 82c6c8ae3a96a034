"""Delimited text as rows of cells, whatever its separator."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..errors import Fault, InputError
from .aligned import aligned_cells
from .numbers import Cell, is_measured

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000

# In order of preference: a comma may also be a decimal mark, and a space mere padding.
DELIMITERS = ("\t", ";", "|", ",", " ")


class Row(NamedTuple):
    """The cells of one line, trimmed, without the empty ones at its end."""

    line: int
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A text file or one sheet of a workbook. ``hidden`` has the lines that it does not show.

    Text ``ends_abruptly`` if its last cell has no separator or line end after it. The ``notes``
    are for whoever reads the sheet.
    """

    rows: list[Row]
    name: str = ""
    delimiter: str = ""
    hidden: frozenset[int] = frozenset()
    ends_abruptly: bool = False
    notes: Sequence[Fault] = ()


def make_row(path: Path, line: int, cells: list[Cell]) -> Row:
    """Return a tidy row, within the limits."""
    cells = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
    while cells and cells[-1] == "":
        cells.pop()
    if len(cells) > MAX_COLUMNS:
        raise InputError(Fault(path, f"has more than the limit of {MAX_COLUMNS:,} columns", line))
    return Row(line, cells)


def too_long(path: Path) -> InputError:
    return InputError(Fault(path, f"has more than the limit of {MAX_ROWS:,} rows"))


def read_sheet(path: Path, text: str) -> Sheet:
    """Split text by the separator that Excel's ``sep=`` line names, or that best fits its rows."""
    if text.count("\n") > MAX_ROWS:
        raise too_long(path)
    if declared := re.match(r'"?sep=([^\n"])"?[^\n]*', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = [line[:2000] for line in islice(filter(str.strip, io.StringIO(text)), 300)]
        delimiter = max(DELIMITERS, key=lambda each: _fit(sample, each))
    if delimiter == " ":
        lines = enumerate(aligned_cells(text.split("\n")), start=1)
        rows = [make_row(path, line, list(cells)) for line, cells in lines]
    else:
        rows = _delimited_rows(path, text, delimiter)
    return Sheet(rows, delimiter=delimiter, ends_abruptly=not text.endswith(("\n", delimiter)))


def _delimited_rows(path: Path, text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    rows, line = [], 1
    try:
        for cells in reader:
            if reader.line_num > line and any(map(_holds_data, cells)):
                raise csv.Error("a quotation mark is never closed")
            rows.append(make_row(path, line, list(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(path, f"cannot be read as a table: {error}", line)) from None
    return rows


def _holds_data(cell: str) -> bool:
    """Tell whether a cell of several lines has swallowed a row of numbers."""
    return re.search(r"\n[ \t]*[+-]?[\d.]+[,;\t][ \t]*[+-]?\d", cell) is not None


def _fit(lines: list[str], delimiter: str) -> tuple[int, int, int]:
    """Count the lines that a delimiter splits into numbers alone, into at least two numbers, and at
    all.
    """
    pure = mixed = split = 0
    for line in lines:
        line = re.sub(r" *(±|\+/-) *", r"\1", line)
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        numbers = [is_measured(cell.strip()) for cell in cells if cell.strip()]
        pure += len(numbers) >= 2 and all(numbers)
        mixed += sum(numbers) >= 2
        split += len(numbers) >= 2 and delimiter != " " and (delimiter != "," or ";" not in line)
    return pure, mixed if not pure else 0, split if not pure else 0
