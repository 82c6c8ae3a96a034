"""Finding the series of points in a sheet of cells, and saying what was passed over."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import Fault
from ..files.delimited import Row, Sheet
from ..files.numbers import Cell, is_number
from ..stored.points import AXES
from ..units import find_unit
from .headers import Heading, read_heading

_MISTYPED = re.compile(r"[<>~≈]?[+-]?\d[\d.,]*\s?[^\s\d]{0,4}", re.ASCII)
ENGAUGE = (
    "looks like Engauge's default export, which sorts by x, drops repeated x and interpolates "
    "each curve at the others' x; that invents points and mangles a profile that doubles back. "
    "Export the curve as a relation, with raw points, to be safe"
)


@dataclass(frozen=True)
class Series:
    """Rows of cells under ``headings``, which are blank if the file has none."""

    name: str
    headings: list[Heading]
    rows: list[Row]
    delimiter: str = ""
    digitised: bool = False
    notes: list[Fault] = field(default_factory=list)

    def columns(self, name: str, indices: list[int]) -> "Series":
        """Some of the columns, without the rows that only pad a short series."""
        rows = [Row(row.line, [row.cell(i) for i in indices]) for row in self.rows]
        filled = [row for row in rows if any(cell != "" for cell in row.cells)]
        return replace(self, name=name, headings=[self.headings[i] for i in indices], rows=filled)


@dataclass
class _Block:
    """Lines of text, and the rows of numbers under them."""

    text: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


def find_series(path: Path, sheet: Sheet) -> tuple[list[Series], list[Fault]]:
    """Every table of the sheet, and a note of the lines that belong to none."""
    found, unused, notes = list[Series](), list[Row](), []
    for block in _blocks(sheet.rows):
        header, units = _header(block.text)
        headings = _headings(header, units, block.rows)
        tabular = _names_both(headings) or any(_numbers(row) >= 2 for row in block.rows)
        if not (tabular and block.rows):
            unused += block.text + block.rows
            continue
        titles = [row for row in block.text if row not in (header, units)]
        title = _joined(titles[-1], sheet.delimiter) if titles else ""
        if found and _continues(found[-1], block, headings):
            found[-1].rows.extend(block.rows)
            unused += block.text
            continue
        found.append(Series(title, headings, block.rows, sheet.delimiter))
        unused += titles[:-1] if _are_pairs(headings, "X") else titles
    if any(_names_both(series.headings) for series in found):
        first = next(i for i, series in enumerate(found) if _names_both(series.headings))
        unused += [row for series in found[:first] for row in series.rows]
        found = found[first:]
    if unused:
        lines = ", ".join(str(row.line) for row in sorted(unused, key=lambda row: row.line)[:20])
        more = " and more" if len(unused) > 20 else ""
        notes.append(
            Fault(path, f"lines not read as points: {lines}{more}", field=sheet.name or None)
        )
    return found, notes


def _numbers(row: Row) -> int:
    return sum(map(is_number, row.cells))


def _joined(row: Row, delimiter: str) -> str:
    return delimiter.join(map(str, row.cells)).lstrip("# ")


def _continues(series: Series, block: _Block, headings: list[Heading]) -> bool:
    """A remark, or the header repeated, straight under a table's rows does not end the table."""
    if not series.rows or series.rows[-1].line != block.text[0].line - 1:
        return False
    repeated = len(block.text) <= 2 and _is_heading(block.text[0]) and headings == series.headings
    return repeated or all(str(row.cells[0]).startswith(("#", "//")) for row in block.text)


def _blocks(rows: list[Row]) -> Iterator[_Block]:
    block = _Block()
    for row in rows:
        if not row.cells:
            continue
        comment = str(row.cells[0]).startswith(("# ", "//")) or row.cells[0] == "#"
        if not comment and any(map(_has_digits, row.cells)) and not _is_heading(row):
            block.rows.append(row)
            continue
        if block.rows:
            yield block
            block = _Block()
        block.text.append(row)
    yield block


def _has_digits(cell: Cell) -> bool:
    """A number, or a mistyped one such as 5.1x, which must not pass for a title."""
    return is_number(cell) or _MISTYPED.fullmatch(str(cell)) is not None


def _is_heading(row: Row) -> bool:
    """A header may have a number among its names."""
    words = [cell for cell in row.cells if cell != "" and not is_number(cell)]
    return len(words) >= 2 and _names_both([read_heading(str(word)) for word in words])


def _names_both(headings: list[Heading]) -> bool:
    roles = {heading.role for heading in headings}
    return "pressure" in roles and not roles.isdisjoint(AXES)


def _header(text: list[Row]) -> tuple[Row | None, Row | None]:
    """The row of names, and the row of units under it."""
    wide = [row for row in text if len(row.cells) >= 2]
    if not wide:
        return None, None
    if len(wide) >= 2 and any(find_unit(str(cell).strip("[]")) for cell in wide[-1].cells):
        return wide[-2], wide[-1]
    return next((row for row in reversed(wide) if _is_heading(row)), wide[-1]), None


def _headings(header: Row | None, units: Row | None, rows: list[Row]) -> list[Heading]:
    width = max((len(row.cells) for row in rows), default=0)
    if header and header.cells[0] == "#" and len(header.cells) > width:  # gnuplot's comment mark
        header = Row(header.line, header.cells[1:])
    width = max(width, len(header.cells) if header else 0)
    return [
        read_heading(str(header.cell(i)), str(units.cell(i)) if units else "")
        if header
        else Heading()
        for i in range(width)
    ]


def _are_pairs(headings: list[Heading], x: str) -> bool:
    return len(headings) % 2 == 0 and all(h.title.lstrip("# ") == x for h in headings[::2])


def split_columns(path: Path, series: Series) -> list[Series]:
    """The series that stand side by side in one table."""
    headings, count = series.headings, len(series.headings)
    if _are_pairs(headings, "X") and all(h.title == "Y" for h in headings[1::2]):
        # WebPlotDigitizer quotes nothing, so only a doubled separator ends a name.
        names = series.name.split(2 * series.delimiter or "\0")
        names = names if len(names) == count // 2 else [""] * (count // 2)
        return [_digitised(series, name, [2 * i, 2 * i + 1]) for i, name in enumerate(names)]
    if _are_pairs(headings, "x") and count > 2:
        return [_digitised(series, headings[i + 1].title, [i, i + 1]) for i in range(0, count, 2)]
    if headings[0].title.lstrip("# ") == "x" and headings[1].title not in ("y", ""):
        curves = [_digitised(series, headings[i].title, [0, i]) for i in range(1, count)]
        mangled = count > 2 or _ascending([row.cell(0) for row in series.rows])
        return [replace(c, notes=[Fault(path, ENGAUGE)] if mangled else []) for c in curves]
    positions = [i for i, h in enumerate(headings) if h.role in AXES]
    pressures = [i for i, h in enumerate(headings) if h.role == "pressure"]
    if len(pressures) > 1 and len(positions) in (1, len(pressures)):
        pairs = zip(positions * len(pressures), pressures, strict=False)
        return [series.columns(headings[p].title, sorted([z, p])) for z, p in pairs]
    return [series]


def split_rows(series: Series) -> list[Series]:
    """The series of a table in which a column names each row's test."""
    column = next((i for i, h in enumerate(series.headings) if h.role == "series"), None)
    if column is None:
        return [series]
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in series.rows:
        cell = row.cell(column)
        name = (cell if isinstance(cell, str) else f"{cell:g}") or name  # merged cells are blank
        groups.setdefault(name, []).append(row)
    return [replace(series, name=name, rows=rows) for name, rows in groups.items()]


def _digitised(series: Series, name: str, indices: list[int]) -> Series:
    return replace(series.columns(name, indices), digitised=True)


def _ascending(cells: list[Cell]) -> bool:
    try:
        values = [float(str(cell).replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return values == sorted(values)
