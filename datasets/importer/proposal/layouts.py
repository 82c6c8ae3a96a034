"""Tables that are not what they first seem: on their side, shifted, or a digitiser's curves."""

from dataclasses import replace
from itertools import chain
from pathlib import Path

from ...errors import Fault
from ...files.delimited import Row, Sheet
from ...formats.points import AXES
from ..digitiser import Digitised
from ..recipe import MEASURED
from .columns import SKIP, columns_of
from .questions import question
from .tables import Table, as_text, counts_rows, is_value, is_word, rough_values, tables_in

# A table is tried on its side only within so many lines of the top.
MOST_LINES_ACROSS = 1000
ENGAUGE = (
    "looks like Engauge's default export, which sorts by x, drops repeated x and interpolates "
    "each curve at the others' x; that invents points and mangles a profile that doubles back. "
    "Export the curve as a relation, with raw points, to be safe"
)


def tables_of(sheet: Sheet) -> list[Table]:
    """Return each table the right way up, without the particulars that stand around them."""
    if isinstance(sheet, Digitised):
        return [Table(sheet, "", [], [], sheet.rows, is_digitised=True)]
    tables = list(map(_upright, tables_in(sheet)))
    named = list(filter(_names_a_measurement, tables))
    kept = []
    for table in tables:
        has_pairs = any(sum(map(is_value, row.cells)) >= 2 for row in table.rows)
        is_wordy = all(any(map(is_word, row.cells)) for row in table.rows)
        is_beside = named and (is_wordy or table.rows[0].line < named[0].header_lines[0])
        if table in named or (has_pairs and not is_beside):
            kept.append(table)
    return kept


def _names_a_measurement(table: Table) -> bool:
    roles = {column.heading.role for column in columns_of(table)}
    return bool(roles & set(MEASURED) and roles & {*AXES, "displacement", "gauge"})


def _is_placed(table: Table) -> bool:
    placing = [c for c in columns_of(table) if c.heading.role in (*AXES, "displacement")]
    return any(column.is_numeric for column in placing)


def _upright(table: Table) -> Table:
    """Turn a table that has its names on the left, if only then it has a position or a stage."""
    if _is_placed(table) or len(table.rows) < 2 or table.rows[-1].line > MOST_LINES_ACROSS:
        return table
    by_line = {row.line: row for row in table.rows}
    lines = [by_line.get(line, Row(line, [])) for line in range(1, table.rows[-1].line + 1)]
    columns = [Row(index + 1, [row.cell(index) for row in lines]) for index in table.filled]
    header = []
    while columns and not any(map(is_value, columns[0].cells)):
        header.append(list(map(as_text, columns.pop(0).cells)))
    read = [*table.header_lines, *by_line]
    turned = Table(table.sheet, table.title, header, read, columns, across=True)
    return turned if _is_placed(turned) else table


def aligned(path: Path, table: Table, stated: tuple[str, ...]) -> Table:
    """Move the names over their own columns, or ask if there are more numbers than names."""
    names = list(filter(None, chain(*table.header)))
    if _has_names_out_of_step(table, names):
        places = dict(zip(table.filled, names, strict=True))
        moved = [places.get(index, "") for index in range(table.filled[-1] + 1)]
        return _with_header(path, table, [moved], "its names are not over its columns")

    is_named = len(stated) >= len(table.names)
    split_line = _line_split_by_commas(table, len(stated))
    reads_the_first = is_named and stated[0] not in SKIP and "=" not in stated[0]
    if _has_row_names(table) and not reads_the_first and not _is_split_whole(table):
        header = [["", *row] for row in table.header]
        return _with_header(path, table, header, "its header leaves out a column of row names")
    if split_line and not is_named:
        cause = (
            f"line {split_line} has more numbers than there are named columns, as when commas are "
            "both decimal or thousands marks and separators; save it with semicolons, or name "
            "every column with `columns`, with - for one to skip"
        )
        raise question(path, cause)
    return table


def _is_split_whole(table: Table) -> bool:
    """Tell whether commas separate the cells, and none of those has a decimal point."""
    cells = chain(*(row.cells for row in table.rows))
    return table.sheet.delimiter == "," and not any("." in str(cell) for cell in cells)


def _line_split_by_commas(table: Table, count_stated: int) -> int | None:
    """Return the first line that has numbers beyond the named columns, as ``0,25,1,42`` has."""
    if not (_is_split_whole(table) or (table.header and table.sheet.delimiter == ",")):
        return None
    stated = [index + 1 for index in list(table.names)[:count_stated]]
    width = max([*map(len, table.header), *stated], default=0)
    lines = (row.line for row in table.rows if any(map(is_value, row.cells[width:])))
    return next(lines, None) if width else None


def _has_names_out_of_step(table: Table, names: list[str]) -> bool:
    """Tell whether a header or its rows were lined up by eye, with some tabs doubled."""
    if table.sheet.delimiter != "\t" or len(table.header) != 1 or len(names) != len(table.filled):
        return False
    return len(table.names) > len(names) and all(table.names[table.filled[0]])


def _has_row_names(table: Table) -> bool:
    is_one_short = table.filled[-1] == max(map(len, table.header), default=0)
    are_words = all(is_word(row.cell(0)) for row in table.rows)
    is_placed_first = columns_of(table)[0].heading.role in (*AXES, "displacement", *MEASURED)
    return is_one_short and is_placed_first and (counts_rows(table.rows, 0) or are_words)


def _with_header(path: Path, table: Table, header: list[list[str]], cause: str) -> Table:
    note = Fault(path, f"{cause}, so each name is taken for the next column of numbers")
    return replace(table, header=header, notes=[note])


def curves(path: Path, table: Table) -> list[Table]:
    """Part the curves that WebPlotDigitizer and Engauge export side by side."""
    names = table.header[-1] if table.header else []
    pairs = range(0, len(names), 2)
    if len(names) < 2 or (table.sheet.delimiter == "," and table.filled[-1] >= len(names)):
        return [table]
    if names == ["X", "Y"] * len(pairs):
        titles = _dataset_names(table, len(pairs))
        return [_curve(table, title, x, x + 1) for title, x in zip(titles, pairs, strict=True)]
    if len(names) > 2 and names[::2] == ["x"] * (len(names) // 2):
        return [_curve(table, names[x + 1], x, x + 1) for x in pairs]
    if names[0] != "x" or names[1] in ("y", ""):
        return [table]
    along = rough_values(table.rows, 0)
    if len(names) > 2 or along == sorted(along):
        table = replace(table, notes=[Fault(path, ENGAUGE)])
    return [_curve(table, names[y], 0, y) for y in range(1, len(names))]


def _dataset_names(table: Table, count: int) -> list[str]:
    """WebPlotDigitizer quotes nothing, so only a doubled separator ends a name."""
    if len(table.header) < 2:
        return [table.title] + [""] * (count - 1)
    separator = table.sheet.delimiter or "\0"
    names = separator.join(table.header[-2]).split(2 * separator)
    return names if len(names) == count else [""] * count


def _curve(table: Table, name: str, x: int, y: int) -> Table:
    """Return two columns as a table. A curve's name is no header, unless it gives a unit."""
    rows = [row for row in table.rows if row.cell(x) != "" or row.cell(y) != ""]
    has_a_unit = name.endswith((")", "]")) and table.header[-1][x] == "x"
    header = [[{x: "x", y: name}.get(index, "") for index in range(y + 1)]] if has_a_unit else []
    return replace(table, title=name, header=header, rows=rows, only=(x, y), is_digitised=True)
