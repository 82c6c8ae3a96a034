"""Cutting a sheet of cells into labelled tables, by their shape alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..errors import Fault
from ..files.delimited import Row, Sheet
from .cells import as_text, is_missing, is_value, is_word
from .figure import Figure

MOST_HEADER_ROWS = 4
# How far down to look for the numbers under a row that may be a header.
LOOK_AHEAD = 5


@dataclass
class Table:
    """Rows of cells under ``header``, which has a row of names for each of its own, or none.

    ``breaks`` has the index of each row that follows a blank line, a remark or the header repeated,
    with the remark. Whether a curve ends there is for the meaning to say. ``top_row`` is the
    header's last row but one, before its names were spread over the blanks.
    """

    sheet: str
    title: str
    header: list[list[str]]
    rows: list[Row]
    delimiter: str = ""
    breaks: dict[int, str] = field(default_factory=dict)
    header_lines: list[int] = field(default_factory=list)
    top_row: list[str] = field(default_factory=list)
    digitised: bool = False
    in_rows: bool = False
    figure: Figure | None = None
    notes: list[Fault] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max([self.named_width, *(len(row.cells) for row in self.rows)])

    @property
    def named_width(self) -> int:
        return max(map(len, self.header), default=0)

    def names(self, column: int) -> tuple[str, ...]:
        """What each row of the header has over a column."""
        return tuple(row[column] if column < len(row) else "" for row in self.header)

    def columns(self, title: str, indices: list[int], header: list[list[str]]) -> "Table":
        """Some of the columns, without the rows that only pad a short series."""
        rows, breaks = list[Row](), {}
        for number, row in enumerate(self.rows):
            if number in self.breaks:
                breaks[len(rows)] = self.breaks[number]
            if any(row.cell(i) != "" for i in indices):
                rows.append(Row(row.line, [row.cell(i) for i in indices]))
        return replace(self, title=title, header=header, rows=rows, breaks=breaks)

    def transposed(self) -> "Table | None":
        """The same table if it is laid out in rows, with their names on the left."""
        first = min(_first_filled(row) for row in self.rows)
        start = next(
            (i for i in range(first, self.width) if any(is_value(r.cell(i)) for r in self.rows)),
            first,
        )
        if start == first or len(self.rows) < 2:
            return None
        header = [[as_text(row.cell(i)) for row in self.rows] for i in range(first, start)]
        rows = [Row(i + 1, [row.cell(i) for row in self.rows]) for i in range(start, self.width)]
        lines = [*self.header_lines, *(row.line for row in self.rows)]
        return replace(self, header=header, rows=rows, breaks={}, header_lines=lines, in_rows=True)


def cut(sheet: Sheet) -> list[Table]:
    """Every table of the sheet, from the top down."""
    tables, text, gap = list[Table](), list[Row](), False
    for index, row in enumerate(sheet.rows):
        if not row.cells:
            gap = True
            continue
        under_data = bool(tables) and not text and not gap
        above = text[-1] if text and not gap else None
        if not _is_data(row, under_data, above, sheet.rows[index + 1 : index + 1 + LOOK_AHEAD]):
            text.append(row)
        else:
            if text or not tables:
                _begin(tables, sheet, text, row)
            elif gap:
                tables[-1].breaks[len(tables[-1].rows)] = ""
            tables[-1].rows.append(row)
            text = []
        gap = False
    return tables


def _first_filled(row: Row) -> int:
    return next((i for i, cell in enumerate(row.cells) if cell != ""), 0)


def _is_comment(row: Row) -> bool:
    first = str(row.cells[0])
    return (
        first.startswith(("# ", "//", "% "))
        or first in ("#", "%")
        or (first[:1] == "#" and is_word(first) and not first[1:].isdigit())
    )


def _is_data(row: Row, under_data: bool, above: Row | None, below: Sequence[Row]) -> bool:
    if _is_comment(row):
        return False
    values = [i for i, cell in enumerate(row.cells) if is_value(cell)]
    if not values:
        return under_data and any(cell != "" and is_missing(cell) for cell in row.cells)
    return under_data or not _has_numbers_as_names(row, values, above, below)


def _has_numbers_as_names(
    row: Row, values: list[int], above: Row | None, below: Sequence[Row]
) -> bool:
    """Whether the first row with numbers has another shape than those that follow it."""
    filled = [each for each in below if each.cells]
    data = [each for each in filled if any(map(is_value, each.cells)) and not _is_comment(each)]
    words = [i for i, cell in enumerate(row.cells) if is_word(cell)]
    if not data:
        return False
    wide_above = above is not None and sum(cell != "" for cell in above.cells) > 1
    spanned = above is not None and any(above.cell(i) == "" for i in values)
    if any(
        (is_value(data[-1].cell(i)) and not is_word(data[0].cell(i))) or _all_values(data[1:], i)
        for i in words
    ):
        if wide_above:  # a word among the first readings is a fault, and no second row of names
            return words[0] < values[0] and (len(values) > 1 or spanned)
        return words[0] < values[0] or len(words) >= len(values)
    over_header = below[0].cells and below[0] not in data and not _is_comment(below[0])
    if over_header and not wide_above and len(values) < len(below[0].cells):
        return len(below[0].cells) > 1
    cornered = values[0] > 0 and _all_values(data, values[0] - 1) and row.cell(values[0] - 1) == ""
    return cornered and len(values) > 1 and (spanned or not wide_above)


def _all_values(rows: Sequence[Row], column: int) -> bool:
    return bool(rows) and all(is_value(row.cell(column)) for row in rows)


def _begin(tables: list[Table], sheet: Sheet, text: list[Row], first: Row) -> None:
    """Start a table under these lines of text, or go on with the last after a break."""
    names = _header_rows(text, first)
    header = _spread([_names(row) for row in names])
    titles = [row for row in text if row not in names or _is_comment(row)]
    title = sheet.delimiter.join(map(as_text, titles[-1].cells)).lstrip("#/% ") if titles else ""
    if tables:
        last = tables[-1]
        remark = bool(names) and _is_comment(names[-1]) and header[-1][0] not in last.names(0)
        if not header or header == last.header or remark:
            last.breaks[len(last.rows)] = title
            last.header_lines += [row.line for row in names if not remark]
            return
    lines = [row.line for row in names]
    top = _names(names[-2]) if len(names) > 1 else []
    tables.append(Table(sheet.name, title, header, [], sheet.delimiter, {}, lines, top))


def _names(row: Row) -> list[str]:
    cells = [as_text(cell) for cell in row.cells]
    if _is_comment(row):
        cells = [cells[0].lstrip("#/% "), *cells[1:]]
        return cells if cells[0] else cells[1:]
    return cells


def _header_rows(text: list[Row], first: Row) -> list[Row]:
    """The last run of lines that have names for several columns, or one that is not the first's."""
    found = list[Row]()
    for row in reversed(text):
        filled = [i for i, name in enumerate(_names(row)) if name]
        adjacent = bool(found) and found[0].line - row.line == 1
        over_header = adjacent and len(filled) == 1 and filled[0] > _first_filled(first)
        if (len(filled) > 1 and (adjacent or not found)) or over_header:
            if not (found and _is_comment(row) and not _is_comment(found[0])):
                found.insert(0, row)
        elif found:
            break
    return found[-MOST_HEADER_ROWS:]


def _spread(header: list[list[str]]) -> list[list[str]]:
    """A name over blanks stands for each column that has a name under it, as a merged cell does."""
    width = max(map(len, header), default=0)
    rows = [row + [""] * (width - len(row)) for row in header]
    for upper, lower in reversed(list(pairwise(rows))):
        for column in range(1, width):
            if not upper[column] and lower[column]:
                upper[column] = upper[column - 1]
    return rows
