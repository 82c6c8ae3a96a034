"""From a sheet that has a row for each test, and the user's options, to a recipe."""

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ....solvers.parameters import KEYS
from ...errors import Fault, InputError, suggest
from ...files.delimited import Row, Sheet
from ...files.numbers import is_measured, is_missing
from ...units import find_unit
from ..recipe import LEFT_OUT, as_ranges
from ..source import Source, cut
from ..table_recipe import (
    MOST_ROWS,
    MOST_TESTS,
    ROLES,
    VALUES,
    TableColumn,
    TableRecipe,
    column_unit,
    dimension,
)
from .headers import read_heading
from .questions import Question, Stated, question
from .table_headers import Header, letters_of, read_header
from .tables import Table, as_text, is_value
from .vocabulary import SUMMARY, plain

# The header is among the first so many rows.
TOP_ROWS = 50
_MADE_UP = re.compile(r"\bmade[- ]up\b(?! (of|ground|fill))")


def propose_table(
    source: Source, stated: Stated, earlier: TableRecipe | None
) -> tuple[TableRecipe, list[Fault]]:
    """Say how to read a table, with notes on what is passed over.

    An earlier recipe stands on the file that it was made for, and lends its columns to any other.
    """
    path, checksum = source.path, hashlib.sha256(source.content).hexdigest()
    if earlier and (stated.columns or stated.units):
        raise question(path, "the `recipe` gives the columns and their units; edit it instead")
    if earlier and earlier.file_sha256 == checksum and stated.series is None:
        return earlier, list(source.notes)
    table = _chosen(source, stated.series)
    lines = [row.line for row in table.rows]
    filled = {row.line for row in table.sheet.rows if row.cells}
    if len(lines) > MOST_TESTS or len(filled) > MOST_ROWS:
        raise InputError(Fault(path, f"has more than the limit of {MOST_TESTS:,} rows of tests"))
    headers = [read_header(names, index + 1) for index, names in table.names.items()]
    columns, notes = (earlier.columns, []) if earlier else _columns(path, table, headers, stated)
    if unlike := {(h.number, h.title) for h in headers} ^ {(c.number, c.header) for c in columns}:
        raise question(path, f"its column {min(unlike)[0]} has not the header of the `recipe`")
    found = {
        "file_sha256": checksum,
        "sheet_number": list(map(id, source.sheets)).index(id(table.sheet)) + 1,
        "header": table.header_lines[-1],
        "lines": as_ranges(lines),
        "made_up": _MADE_UP.search(plain(table.title)) is not None,
        "columns": columns,
    }
    notes = [*source.notes, *notes]
    for sheet in source.sheets:
        if sheet is not table.sheet and any(row.cells for row in sheet.rows):
            notes.append(Fault(path, f"the sheet {sheet.name!r} is not read"))
    if others := filled.difference(lines, table.header_lines):
        notes.append(Fault(path, f"lines not read as tests: {as_ranges(sorted(others))}"))
    if hidden := table.sheet.hidden.intersection(lines):
        notes.append(Fault(path, f"hidden rows, which are read: {as_ranges(sorted(hidden))}"))
    return TableRecipe.model_validate({**dict(earlier or ()), **found}), notes


def has_a_table(path: Path, encoding: str | None) -> bool:
    """Tell whether a file seems to have a row for each test."""
    with suppress(InputError):
        tables = map(_table_in, cut(path, encoding, TOP_ROWS).sheets)
        return any(map(_names_tests, filter(None, tables)))
    return False


def _names_tests(table: Table) -> bool:
    """Tell whether a table has both a measured value and something about the wall."""
    roles = {role for names in table.names.values() for role in read_header(names).roles[:1]}
    return bool(roles & VALUES.keys() and roles & KEYS.keys() - {"displacement"})


def _chosen(source: Source, series: str | None) -> Table:
    tables = dict(enumerate(map(_table_in, source.sheets), start=1))
    found = {str(number): table for number, table in tables.items() if table and table.rows}
    if not found:
        raise InputError(Fault(source.path, "has no header with rows of tests under it"))
    if series is None:
        wanted = list(filter(_names_tests, found.values())) or list(found.values())
    else:
        wanted = [table for table in found.values() if plain(table.sheet.name) == plain(series)]
        wanted = wanted or [found[number] for number in found if number == series]
    if len(wanted) != 1:
        sheets = ", ".join(f"{number} {table.sheet.name!r}" for number, table in found.items())
        raise question(source.path, f"give `series` one sheet's name or number, from: {sheets}")
    return wanted[0]


def _understood(row: Row) -> int:
    """Count the cells of a row that would have a role as a header."""
    return sum(bool(read_header([cell]).roles) for cell in _filled(row) if not is_measured(cell))


def _filled(row: Row) -> list[str]:
    return [as_text(cell) for cell in row.cells if cell != ""]


def _table_in(sheet: Sheet) -> Table | None:
    """Return the tests under the header, which is the row near the top that is best understood."""
    rows = [row for row in sheet.rows if row.cells]
    ranks = {
        index: (_understood(row), len(_filled(row)))
        for index, row in enumerate(rows[:TOP_ROWS])
        if len(_filled(row)) > 1 and 4 * sum(map(is_measured, row.cells)) < len(row.cells)
    }
    if not ranks:
        return None
    first = last = max(ranks, key=ranks.__getitem__)
    if first - 1 in ranks and rows[first - 1].line + 1 == rows[first].line:
        first -= "" in (*rows[first - 1].cells, *rows[first].cells)  # names over spans of columns
    for row in rows[last + 1 : last + 3]:
        has_a_unit = any(find_unit(cell.strip("[]")) for cell in _filled(row))
        has_names = _understood(row) > (0 if "" in row.cells else 1)
        if any(map(is_measured, row.cells)) or not (has_a_unit or has_names):
            break
        last += 1
    header = rows[first : last + 1]
    title = " ".join(cell for row in rows[:first] for cell in _filled(row))
    names = [list(map(as_text, row.cells)) for row in header]
    tests = [row for row in rows[last + 1 :] if _is_a_test(row, names)]
    return Table(sheet, title, names, [row.line for row in header], tests)


def _is_a_test(row: Row, header: list[list[str]]) -> bool:
    """Tell a test from a remark, a row of means, or the header again."""
    first, *others = _filled(row)
    is_a_remark = first.startswith(("# ", "//")) or not (others or is_value(first))
    sums_up = SUMMARY.fullmatch(plain(first)) and not re.search(r"\d", first)
    return not (is_a_remark or sums_up or list(map(as_text, row.cells)) in header)


def _settle_roles(
    table: Table, headers: list[Header], entries: Sequence[str]
) -> tuple[list[Header], list[str]]:
    """Leave each column one role, or raise ``ValueError``. Return the stated ones, and remarks."""
    names = [header.name for header in headers]
    for header in headers:
        is_plain = names.count(header.name) == 1 and re.fullmatch(r"[^\W\d][\w/]*", header.name)
        header.handle = header.name if is_plain else str(header.number)
    if not any("=" in entry for entry in entries) and len(entries) == len(headers):
        entries = [f"{role}={h.number}" for role, h in zip(entries, headers, strict=True)]
    stated = {}
    for entry in entries:
        text, _, name = map(str.strip, entry.partition("="))
        header, meant = _called(headers, name, "`columns`", "phi=Angle"), read_header([text])
        header.roles = (text,) if text in ROLES else (LEFT_OUT,) if text == "-" else meant.roles
        if not header.roles:
            raise ValueError(f"`columns`: {text!r} is no role; {suggest(text, ROLES)}")
        header.unit, stated[header] = meant.unit or header.unit, entry
    remarks = [_infer_role(table, each, headers) for each in headers if each not in stated]
    if doubtful := [header for header in headers if len(header.roles) > 1]:
        doubts = "; ".join(f"{h.title!r} may be {' or '.join(h.roles)}" for h in doubtful)
        if any("inclined" in header.roles[1] for header in doubtful):
            doubts += ", which differ by cos δ on a vertical wall"
        kept = [entry for header, entry in stated.items() if header not in doubtful]
        first, second = (kept + [f"{h.roles[n]}={h.handle}" for h in doubtful] for n in (0, 1))
        raise ValueError(f"{doubts}. Say which, with `columns={first}` or `columns={second}`")
    return list(stated), list(filter(None, remarks))


def _called(headers: list[Header], name: str, option: str, like: str) -> Header:
    """Return the one column that has this header, name, number or role."""
    for found in (
        [each for each in headers if name in (each.title, each.name, str(each.number))],
        [each for each in headers if plain(name) in (plain(each.title), plain(each.name))],
        [each for each in headers if each.roles == (name,)],
    ):
        if name and len(found) == 1:
            return found[0]
    known = ", ".join(f"{each.number} {each.title!r}" for each in headers)
    cause = f"{option} must name one column in each entry, as in {like}, by its header or number"
    raise ValueError(f"{cause}; {name!r} does not. They are: {known}")


def _infer_role(table: Table, header: Header, headers: list[Header]) -> str:
    """Settle a role that depends on the cells or on the other columns, and return any remark."""
    taken = {each.roles for each in headers if each is not header}
    cells = [cell for row in table.rows if not is_missing(cell := row.cell(header.number - 1))]
    letters, remark = letters_of(header.name), ""
    if not cells and len(header.roles) != 1:
        header.roles, remark = (LEFT_OUT,), "is empty"
    elif letters == "year" and ("reference",) in taken:
        header.roles = ("reference",)
    elif letters in ("no", "nr") and ("name",) in taken:
        header.roles = (LEFT_OUT,)
    elif header.roles == ("resultant", "height") and ("height",) in taken:
        header.roles = ("resultant",)
    elif letters == "thrust" and len(header.roles) > 1:  # as it is everywhere else
        header.roles, other = ("thrust",), f"thrust_inclined={header.handle}"
        remark = f"is taken for the horizontal thrust; if not, add {other} to `columns`"
    elif len(header.roles) != 1 and header.name and 2 * sum(map(is_value, cells)) < len(cells):
        header.roles = ("tag",)
    elif not header.roles:
        header.roles, how = (LEFT_OUT,), f"as tag={header.handle} or by another role"
        remark = f"is not understood, and is left out; `columns` can add it, {how}"
    title = header.title or f"column {header.number}"
    return remark and f"{title!r} {remark}"


def _columns(
    path: Path, table: Table, headers: list[Header], stated: Stated
) -> tuple[tuple[TableColumn, ...], list[Fault]]:
    """Settle each column's role and unit, with notes on what is assumed; or else ask."""
    units: dict[Header, str] = {}
    try:
        named, remarks = _settle_roles(table, headers, stated.columns)
        for entry in stated.units:
            name, _, unit = map(str.strip, entry.rpartition("="))
            header = _called(headers, name, "`units`", "gamma=pcf")
            if not (dimension(header.roles[0]) or header.roles == ("uncertainty",)):
                raise ValueError(f"`units`: {header.title!r} is not read as numbers")
            if units.setdefault(header, unit) != unit:
                raise ValueError(f"`units` gives {header.title!r} two units")
            header.unit = unit
    except ValueError as error:
        raise question(path, str(error)) from None
    columns, faults = [], []
    for header in headers:
        try:
            columns.append(_column(header, headers, header in named, header in units))
        except ValueError as error:
            how = f"`units` gives a unit, as {header.handle}=UNIT, and `columns` another role"
            faults.append(Fault(path, f"{error}. {how}", table.header_lines[0], header.title))
    if faults:
        raise Question(*faults)
    return tuple(columns), [Fault(path, remark) for remark in remarks]


def _column(header: Header, headers: list[Header], is_named: bool, has_a_unit: bool) -> TableColumn:
    """Return a column of the recipe, or raise ``ValueError`` if its unit does not fit.

    The user may have named its role, and may have given its unit.
    """
    (role,), heading = header.roles, read_heading([header.title])
    keys: dict[str, Any] = {"number": header.number, "header": header.title, "role": role}
    if (dimension(role) or role == "uncertainty") and heading.has_a_factor and not has_a_unit:
        raise ValueError("has a factor, which cannot be applied")
    if role == "tag":
        keys["name"] = header.name.lower() or f"column {header.number}"
    if dimension(role):
        keys["unit"] = column_unit(role, header.unit)
    if role in VALUES:
        keys["state"] = header.state
    if role == "uncertainty":
        owner, unit = header.owner(headers, is_named), header.unit
        keys |= {"of": owner.number, "coverage": heading.coverage}
        if heading.coverage is None:
            raise ValueError("does not say how many standard deviations it is, as k=2 would")
        if unit == "%" or ("%" in header.title and not has_a_unit):
            keys["unit"] = "%"
        elif unit and find_unit(unit) != column_unit(owner.roles[0], owner.unit):
            raise ValueError(f"must be in the unit of {owner.title!r}, or in %")
    return TableColumn(**keys)
