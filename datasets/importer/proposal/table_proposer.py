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
from ...files.numbers import is_measured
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
from .columns import Column, column_called, columns_of
from .questions import Question, Stated, question
from .table_headers import letters_of, meaning_of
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
    if len(lines) > MOST_TESTS or sum(bool(row.cells) for row in table.sheet.rows) > MOST_ROWS:
        raise InputError(Fault(path, f"has more than the limit of {MOST_TESTS:,} rows of tests"))
    roles = _Roles(path, table)
    columns = earlier.columns if earlier else roles.settled(stated)
    headers = {(column.index + 1, column.heading.title) for column in roles.columns}
    if unlike := headers ^ {(column.number, column.header) for column in columns}:
        raise question(path, f"its column {min(unlike)[0]} has not the header of the `recipe`")
    found = {
        "file_sha256": checksum,
        "sheet_number": list(map(id, source.sheets)).index(id(table.sheet)) + 1,
        "header": table.header_lines[-1],
        "lines": as_ranges(lines),
        "made_up": _MADE_UP.search(plain(table.title)) is not None,
        "columns": columns,
    }
    notes = [*source.notes, *roles.notes]
    for sheet in source.sheets:
        if sheet is not table.sheet and any(row.cells for row in sheet.rows):
            notes.append(Fault(path, f"the sheet {sheet.name!r} is not read"))
    if others := {row.line for row in table.sheet.rows if row.cells} - {
        *lines,
        *table.header_lines,
    }:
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
    roles = {role for names in table.names.values() for role in meaning_of(names).roles[:1]}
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
    return sum(bool(meaning_of([cell]).roles) for cell in _filled(row) if not is_measured(cell))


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


class _Roles:
    """Settles the role and unit of each of the ``columns``, with ``notes`` on what it assumes."""

    def __init__(self, path: Path, table: Table) -> None:
        self._path, self._table = path, table
        self.columns, self.notes = columns_of(table), list[Fault]()
        self._meanings = {column: meaning_of(column.names) for column in self.columns}
        self._stated: dict[Column, str] = {}

    def settled(self, stated: Stated) -> tuple[TableColumn, ...]:
        """Return the columns of the recipe, or ask."""
        self._state(stated.columns)
        for column in self.columns:
            if column not in self._stated:
                self._meanings[column].roles = self._inferred(column)
        self._ask_about_doubts()
        units: dict[Column, str] = {}
        for entry in stated.units:
            name, _, unit = map(str.strip, entry.rpartition("="))
            column = self._called(name, "`units`", "gamma=pcf")
            (role,) = self._meanings[column].roles
            if not (dimension(role) or role == "uncertainty"):
                raise question(self._path, f"`units`: {column.title!r} is not read as numbers")
            if units.setdefault(column, unit) != unit:
                raise question(self._path, f"`units` gives {column.title!r} two units")
            self._meanings[column].unit = unit
        found, faults = [], []
        for column in self.columns:
            try:
                found.append(self._entry(column, has_a_stated_unit=column in units))
            except ValueError as error:
                how = f"give `units` {self._handle(column)}=UNIT, or `columns` another role"
                line = self._table.header_lines[0]
                faults.append(Fault(self._path, f"{error}; {how}", line, column.title))
        if faults:
            raise Question(*faults)
        return tuple(found)

    def _handle(self, column: Column) -> str:
        """Return a column's name for an option, if it is plain and its own, or else its number."""
        name = self._meanings[column].name
        is_own = [each.name for each in self._meanings.values()].count(name) == 1
        return name if is_own and re.fullmatch(r"[^\W\d][\w/]*", name) else str(column.index + 1)

    def _called(self, name: str, option: str, like: str) -> Column:
        """Return the one column that has this name, header, number or role."""
        for found in (
            [column for column, each in self._meanings.items() if name and each.name == name],
            list(filter(None, [column_called(self.columns, name, may_be_a_number=True)])),
            [
                column
                for column, each in self._meanings.items()
                if plain(each.name) == plain(name) != ""
            ],
            [column for column, each in self._meanings.items() if each.roles == (name,)],
        ):
            if len(found) == 1:
                return found[0]
        known = ", ".join(f"{each.index + 1} {each.heading.title!r}" for each in self.columns)
        cause = (
            f"{option} must name one column in each entry, as in {like}, by its header or number"
        )
        raise question(self._path, f"{cause}; {name!r} does not. They are: {known}")

    def _state(self, entries: Sequence[str]) -> None:
        """Apply the roles that the user states, by name or one for each column."""
        if not any("=" in entry for entry in entries) and len(entries) == len(self.columns):
            entries = [
                f"{role}={c.index + 1}" for role, c in zip(entries, self.columns, strict=True)
            ]
        for entry in entries:
            text, _, name = map(str.strip, entry.partition("="))
            column, meant = self._called(name, "`columns`", "phi=Angle"), meaning_of([text])
            roles = (text,) if text in ROLES else (LEFT_OUT,) if text == "-" else meant.roles
            if not roles:
                raise question(
                    self._path, f"`columns`: {text!r} is no role; {suggest(text, ROLES)}"
                )
            own = self._meanings[column]
            own.roles, own.unit = roles, meant.unit or own.unit
            self._stated[column] = entry

    def _inferred(self, column: Column) -> tuple[str, ...]:
        """Return a column's roles, given its cells and the other columns."""
        own, handle = self._meanings[column], self._handle(column)
        taken = {each.roles for each in self._meanings.values() if each is not own}
        letters, role, remark = letters_of(own.name), LEFT_OUT, ""
        if column.why == "empty" and len(own.roles) != 1:
            remark = "is empty"
        elif letters == "year" and ("reference",) in taken:
            role = "reference"
        elif letters in ("no", "nr") and ("name",) in taken:
            role = LEFT_OUT
        elif own.roles == ("resultant", "height") and ("height",) in taken:
            role = "resultant"
        elif letters == "thrust" and len(own.roles) > 1:  # as it is everywhere else
            role, other = "thrust", f"thrust_inclined={handle}"
            remark = f"is taken for the horizontal thrust; if not, add {other} to `columns`"
        elif len(own.roles) != 1 and own.name and not column.is_numeric:
            role = "tag"
        elif own.roles:
            return own.roles
        else:
            how = f"`columns` can add it, as tag={handle} or by another role"
            remark = f"is not understood, and is left out; {how}"
        if remark:
            self.notes.append(Fault(self._path, f"{column.title!r} {remark}"))
        return (role,)

    def _ask_about_doubts(self) -> None:
        doubtful = {c: each.roles for c, each in self._meanings.items() if len(each.roles) > 1}
        if not doubtful:
            return
        doubts = "; ".join(f"{c.title!r} may be {' or '.join(doubtful[c])}" for c in doubtful)
        if any("inclined" in roles[1] for roles in doubtful.values()):
            doubts += ", which differ by cos δ on a vertical wall"
        kept = [entry for column, entry in self._stated.items() if column not in doubtful]
        first, second = (
            kept + [f"{doubtful[c][n]}={self._handle(c)}" for c in doubtful] for n in (0, 1)
        )
        raise question(
            self._path, f"{doubts}. Say which, with `columns={first}` or `columns={second}`"
        )

    def _entry(self, column: Column, has_a_stated_unit: bool) -> TableColumn:
        """Return a column of the recipe, or raise ``ValueError`` if its unit does not fit."""
        own, heading = self._meanings[column], column.heading
        (role,) = own.roles
        keys: dict[str, Any] = {"number": column.index + 1, "header": heading.title, "role": role}
        is_numbers = dimension(role) or role == "uncertainty"
        if is_numbers and heading.has_a_factor and not has_a_stated_unit:
            raise ValueError("has a factor, which cannot be applied")
        if role == "tag":
            keys["name"] = own.name.lower() or f"column {column.index + 1}"
        if dimension(role):
            keys["unit"] = column_unit(role, own.unit)
        if role in VALUES:
            keys["state"] = own.state
        if role == "uncertainty":
            owner = self._owner(column)
            keys |= {"of": owner.index + 1, "coverage": heading.coverage}
            other, unit = self._meanings[owner], "" if "=" in own.unit else own.unit
            if heading.coverage is None:
                raise ValueError("does not say how many standard deviations it is, as k=2 would")
            if unit == "%" or ("%" in heading.title and not has_a_stated_unit):
                keys["unit"] = "%"
            elif unit and find_unit(unit) != column_unit(other.roles[0], other.unit):
                raise ValueError(f"must be in the unit of {owner.title!r}, or in %")
        return TableColumn(**keys)

    def _owner(self, spread: Column) -> Column:
        """Return the column of which this is the uncertainty: one it names, or that on its left."""
        subject = self._meanings[spread].subject
        numbers = {c: each for c, each in self._meanings.items() if dimension(each.roles[0])}
        found = [c for c in numbers if letters_of(numbers[c].name) == letters_of(subject.name)]
        found = found or [c for c in numbers if numbers[c].roles[0] in subject.roles]
        if not found and (spread in self._stated or not letters_of(subject.name)):
            found = [c for c in numbers if c.index == spread.index - 1]
        if not found:
            raise ValueError("is an uncertainty, but neither names its column nor follows it")
        return min(found, key=lambda each: abs(each.index + 1 - spread.index))
