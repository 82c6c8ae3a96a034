"""Text as rows of cells, whether a mark separates them or they are aligned by spaces."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

from ..errors import Fault, InputError
from .numbers import NO_READING, Cell, is_measured

_CELL = re.compile(r'"[^"]*"|\S+(?: *(?:±|\+/-) *\S+)?(?: [(\[][^)\]]*[)\]](?!\S))?')
_PHRASE = re.compile(r"\S+(?: \S+)*")
# What each number of a short row becomes if its column cannot be told. It is refused when read.
ADRIFT = "{}?"
HEADER_ROWS = 3

Tokens = list[re.Match[str]]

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
    are for whoever reads the sheet. Each of the ``merged`` cells has its column's index, its first
    line and its last.
    """

    rows: list[Row]
    name: str = ""
    delimiter: str = ""
    hidden: frozenset[int] = frozenset()
    ends_abruptly: bool = False
    notes: Sequence[Fault] = ()
    merged: Sequence[tuple[int, int, int]] = ()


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


def read_sheet(path: Path, text: str, enough: int = MAX_ROWS) -> Sheet:
    """Split text by the separator that Excel's ``sep=`` line names, or that best fits its rows."""
    if text.count("\n") > MAX_ROWS:
        raise too_long(path)
    if declared := re.match(r'"?sep=([^\n"])"?[^\n]*', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = [line[:2000] for line in islice(filter(str.strip, io.StringIO(text)), 300)]
        delimiter = max(DELIMITERS, key=lambda each: _fit(sample, each))
    if delimiter == " ":
        lines = enumerate(_aligned_cells(text.split("\n")), start=1)
        rows = [make_row(path, line, list(cells)) for line, cells in lines]
    else:
        rows = _delimited_rows(path, text, delimiter, enough)
    return Sheet(rows, delimiter=delimiter, ends_abruptly=not text.endswith(("\n", delimiter)))


def _delimited_rows(path: Path, text: str, delimiter: str, enough: int) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
    rows, line, filled = [], 1, 0
    try:
        for cells in reader:
            if reader.line_num > line and any(map(_holds_data, cells)):
                raise csv.Error("a quotation mark is never closed")
            rows.append(make_row(path, line, list(cells)))
            line = reader.line_num + 1
            filled += bool(rows[-1].cells)
            if filled > enough:
                break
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


def _aligned_cells(lines: list[str]) -> list[list[str]]:
    """Return the cells of each line. A row that is short of some is laid under its neighbours."""
    lines = [line.expandtabs() for line in lines]
    tokens = [list(_CELL.finditer(line)) for line in lines]
    for index in range(len(lines) - 1):
        if _are_names(lines[index], tokens[index], tokens[index + 1]):
            tokens[index] = list(_PHRASE.finditer(lines[index]))
    found: list[list[str]] = []
    for _, run in groupby(tokens, _has_numbers):
        rows = list(run)
        if not _has_numbers(rows[0]):
            found += map(_texts, rows)
            continue
        full = max(rows, key=len)
        for above in reversed(range(max(len(found) - HEADER_ROWS, 0), len(found))):
            # Names of several words are set apart by wider gaps.
            names = list(_PHRASE.finditer(lines[above]))
            if len(names) >= max(len(full), 2) and above == len(found) - 1:
                found[above], full = _texts(names), max(full, names, key=len)
            elif len(names) > 1 and (placed := _placed(names, full)):
                found[above] = placed
            else:
                break
        for row in rows:
            full = row if len(row) >= len(full) else full
            found.append(_texts(row) if len(row) == len(full) else _laid_under(row, full))
    return found


def _are_names(line: str, row: Tokens, below: Tokens) -> bool:
    """Tell whether the numbers of a line only name its columns, as in ``0 mm 2 mm``."""
    if not (_has_numbers(row) and "  " in line.strip() and below):
        return False
    in_words = not any(map(is_measured, _PHRASE.findall(line)))
    has_words = not all(is_measured(token[0]) for token in row)
    return in_words and has_words and all(_is_reading(token[0]) for token in below)


def _is_reading(text: str) -> bool:
    return is_measured(text) or text.casefold() in NO_READING


def _has_numbers(row: Tokens) -> bool:
    return bool(row) and not row[0][0].startswith("#") and any(is_measured(t[0]) for t in row)


def _texts(row: Tokens) -> list[str]:
    return [token[0].strip('"') for token in row]


def _placed(row: Tokens, full: Tokens) -> list[str] | None:
    """Return the row's cells by where they stand, if each is under one of the full row's."""
    if "  " not in full[0].string.strip() and "  " not in row[0].string:
        return None
    cells = [""] * len(full)
    for token in row:
        over = [
            i for i, t in enumerate(full) if t.start() < token.end() and token.start() < t.end()
        ]
        if len(over) != 1 or cells[over[0]]:
            return None
        cells[over[0]] = token[0].strip('"')
    return cells


def _laid_under(row: Tokens, full: Tokens) -> list[str]:
    of_data = any(is_measured(token[0]) for token in full)
    has_remark = of_data and not any(_is_reading(token[0]) for token in full[len(row) :])
    if has_remark and _is_reading(row[-1][0]):
        return _texts(row)  # only the remark is missing
    if placed := _placed(row, full):
        return placed
    if not all(_is_reading(token[0]) for token in row[1:]):
        return _texts(row)  # words, such as a title
    return [ADRIFT.format(text) if is_measured(text) else text for text in _texts(row)]
