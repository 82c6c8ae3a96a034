"""Finding the tables of a sheet: which cells and lines are names, titles and data."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from ...errors import Fault
from ...files.delimited import Row, Sheet
from ...files.numbers import Cell, is_measured, is_missing
from ...units import UNITS, find_unit
from .headers import read_heading
from .vocabulary import CALIBRATION, SUMMARY, plain

MOST_HEADER_ROWS = 4
# How far down to look for the numbers under a row that may be a header.
LOOK_AHEAD = 5
# A number that is mistyped, such as 5.1x, or a formula with no value must not pass for a name.
_SPOILT = re.compile(r"[<>~≈]?[+-]?\d[\d.,]*[^\s\d]{0,4}|=[^\"].*", re.ASCII)
_AS_PYTHON = str.maketrans(",−dD", ".-ee")
_SIZE = re.compile(r"[\d.,]+(mm|cm|m|um|in|ft|%|%H|H)")


@dataclass(eq=False)
class Table:
    """Rows of cells under a ``header``, which may have several rows of names or none.

    ``breaks`` has the line of each row that follows a blank line, a remark or the header again,
    with the remark. A table may have ``only`` some of its sheet's columns. If it runs ``across``
    the sheet, each row's line is really a column's number.
    """

    sheet: Sheet
    title: str
    header: list[list[str]]
    header_lines: list[int]
    rows: list[Row] = field(default_factory=list)
    breaks: dict[int, str] = field(default_factory=dict)
    only: tuple[int, ...] = ()
    across: bool = False
    is_digitised: bool = False
    notes: list[Fault] = field(default_factory=list)

    @cached_property
    def filled(self) -> list[int]:
        """The indices of the columns that hold anything."""
        found = {i for row in self.rows for i, cell in enumerate(row.cells) if cell != ""}
        return sorted(found & set(self.only or found))

    @cached_property
    def names(self) -> dict[int, tuple[str, ...]]:
        """The names over each column. One over blanks stands for them, as a merged cell does."""
        width = max([*map(len, self.header), *(index + 1 for index in self.filled)], default=0)
        rows = [row + [""] * (width - len(row)) for row in self.header]
        for upper, lower in reversed(list(pairwise(rows))):
            for index in range(1, width):
                if lower[index] and not upper[index]:
                    upper[index] = upper[index - 1]
        named = [index for index in range(width) if rows and rows[-1][index]]
        return {i: tuple(row[i] for row in rows) for i in sorted({*self.filled, *named})}

    @cached_property
    def unit_labels(self) -> Row:
        """The row in which LabVIEW gives the units, some way above the names. It may be empty."""
        above = reversed(self.sheet.rows[: min(self.header_lines, default=0)])
        labels = next((row.cells for row in above if row.cell(0) == "Y_Unit_Label"), [])
        return Row(0, ["", *labels[1:]])


def is_value(cell: Cell) -> bool:
    """Tell whether a cell is a reading, good or spoilt. A size with its unit, as 2mm, is a name."""
    if is_measured(cell):
        return True
    return _SPOILT.fullmatch(str(cell)) is not None and not _SIZE.fullmatch(str(cell))


def is_word(cell: Cell) -> bool:
    """Tell whether a cell is neither a reading nor the lack of one."""
    return not (is_missing(cell) or is_value(cell))


def as_text(cell: Cell) -> str:
    """Return a cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def rough_values(rows: Iterable[Row], column: int) -> list[float]:
    """Return a column's numbers well enough to compare, before their decimal mark is settled."""
    found = []
    for row in rows:
        text = re.split(r"±|\+/?-|%", as_text(row.cell(column)))[0]
        if re.fullmatch(r"[-−+]?\d*[.,]?\d+([eE][-+]?\d+|[dD][-+]\d+)?", text.strip()):
            found.append(float(text.translate(_AS_PYTHON)))
    return found


def counts_rows(rows: list[Row], column: int) -> bool:
    """Tell whether a column only numbers its rows, from 0 or from 1."""
    values = rough_values(rows, column)
    return bool(values) and any(values == list(range(n, n + len(values))) for n in (0, 1))


def tables_in(sheet: Sheet) -> list[Table]:
    """Return every table of the sheet, from the top down."""
    tables: list[Table] = []
    text: list[Row] = []
    is_after_a_gap = False
    for index, row in enumerate(sheet.rows):
        if not row.cells:
            is_after_a_gap = True
            continue
        goes_on = bool(tables) and not text and (not is_after_a_gap or _is_no_reading(row))
        above = text[-1] if text and not is_after_a_gap else None
        if not _is_data(row, goes_on, above, sheet.rows[index + 1 : index + 1 + LOOK_AHEAD]):
            text.append(row)
        else:
            if text or is_after_a_gap or not tables:
                _begin(tables, sheet, text, row)
            tables[-1].rows.append(row)
            text = []
        is_after_a_gap = False
    return tables


def _filled(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row.cells) if cell != ""]


def _label(row: Row) -> str:
    return next(filter(is_word, map(as_text, row.cells)), "")


def _is_no_reading(row: Row) -> bool:
    first = plain(as_text(row.cell(_filled(row)[0])))
    return bool(CALIBRATION.search(first) or SUMMARY.fullmatch(first))


def _is_comment(row: Row) -> bool:
    first = str(row.cells[0])
    if first.startswith(("# ", "//", "% ")) or first in ("#", "%"):
        return True
    return first.startswith("#") and is_word(first) and not first[1:].isdigit()


def _has_values(row: Row) -> bool:
    return any(map(is_value, row.cells)) and not _is_comment(row)


def _is_data(row: Row, goes_on: bool, above: Row | None, below: Sequence[Row]) -> bool:
    if _has_values(row):
        return goes_on or not _numbers_are_names(row, above, below)
    is_all_missing = any(cell != "" and is_missing(cell) for cell in row.cells)
    return goes_on and is_all_missing and not _is_comment(row)


def _numbers_are_names(row: Row, above: Row | None, below: Sequence[Row]) -> bool:
    """Tell whether the first row with numbers has another shape than those that follow it."""
    data = list(filter(_has_values, below))
    if not data:
        return False
    values, words = _places(row, is_value), _places(row, is_word)
    names_above = _filled(above) if above else []
    is_under_names = len(names_above) > 1
    is_under_a_span = bool(above) and not set(values) <= set(names_above)
    if any(_holds_numbers(data, index) for index in words):
        if is_under_names:  # a word among the first readings is a fault, and no row of names
            return words[0] < values[0] and (len(values) > 1 or is_under_a_span)
        return words[0] < values[0] or len(words) >= len(values)
    if is_under_names:
        return is_under_a_span and _has_a_blank_corner(row, values, data)
    return _is_over_names(len(values), below[0]) or _has_a_blank_corner(row, values, data)


def _places(row: Row, is_wanted: Callable[[Cell], bool]) -> list[int]:
    return [index for index, cell in enumerate(row.cells) if is_wanted(cell)]


def _has_a_blank_corner(row: Row, values: list[int], data: Sequence[Row]) -> bool:
    """Tell whether several numbers begin just to the right of a column of numbers below them."""
    corner = values[0] - 1
    return len(values) > 1 and _all_values(data, corner) and row.cell(corner) == ""


def _is_over_names(count: int, below: Row) -> bool:
    return count < len(below.cells) and not (_has_values(below) or _is_comment(below))


def _holds_numbers(data: Sequence[Row], column: int) -> bool:
    first, last = data[0].cell(column), data[-1].cell(column)
    return (is_value(last) and not is_word(first)) or _all_values(data[1:], column)


def _all_values(rows: Sequence[Row], column: int) -> bool:
    return column >= 0 and bool(rows) and all(is_value(row.cell(column)) for row in rows)


def _begin(tables: list[Table], sheet: Sheet, text: list[Row], first: Row) -> None:
    """Start a table under these lines of text, or go on with the last one after a break."""
    names = _header_rows(text, first)
    titles = [row for row in text if row not in names or _is_comment(row)]
    title = sheet.delimiter.join(map(as_text, titles[-1].cells)).lstrip("#/% ") if titles else ""
    names[1:] = filter(_may_name_columns, names[1:])
    header, lines = list(map(_names, names)), [row.line for row in names]
    if tables and header == tables[-1].header:
        tables[-1].header_lines += lines
    elif not tables or not _is_a_remark(names, tables[-1]):
        tables.append(Table(sheet, title, header, lines))
        return
    tables[-1].breaks[first.line] = title


def _names(row: Row) -> list[str]:
    names = list(map(as_text, row.cells))
    if not _is_comment(row):
        return names
    first = names[0].lstrip("#/% ")
    return [first, *names[1:]] if first else names[1:]


def _header_rows(text: list[Row], first: Row) -> list[Row]:
    """Return the last run of lines that name several columns, or one that is not the first."""
    found: list[Row] = []
    for row in reversed(text):
        named = [index for index, name in enumerate(_names(row)) if name]
        if not found:
            found += [row] if len(named) > 1 else []
            continue
        is_a_span = len(named) == 1 and named[0] > _filled(first)[0]
        if found[0].line - row.line > 1 or not (len(named) > 1 or is_a_span):
            break
        is_about_the_logger = row.cells[0] == "TOA5"
        if not is_about_the_logger and (_is_comment(found[0]) or not _is_comment(row)):
            found.insert(0, row)
    return found[-MOST_HEADER_ROWS:]


def _may_name_columns(row: Row) -> bool:
    """Tell a row of depths or stages under the names from a row of zeros or gauge factors."""
    if not (_has_values(row) and _label(row)):
        return True
    heading = read_heading([_label(row)])
    is_understood = heading.role or find_unit(heading.unit) in UNITS["displacement"]
    return bool(is_understood) and not CALIBRATION.search(heading.words)


def _is_a_remark(names: list[Row], last: Table) -> bool:
    """Tell whether lines of text interrupt the last table, and are not the next one's header."""
    if not names:
        return True
    own = _names(names[-1])
    if _is_comment(names[-1]):
        return own[0] not in (row[0] for row in last.header)
    is_inside = names[0].line == last.rows[-1].line + 1
    is_narrower = len(_filled(names[-1])) < len(_filled(last.rows[-1]))
    return is_inside and is_narrower and not any(read_heading([name]).unit for name in own)
