"""Which column is which: as the user says, or else as its header does if that leaves no doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from ...errors import suggest
from ...files.numbers import is_missing
from ...formats.points import AXES
from ...units import UNITS, find_unit
from ..recipe import CURVES, MEASURED, PRESSURES
from . import vocabulary
from .headers import (
    Heading,
    Place,
    bare_number,
    displacement_in,
    places_in,
    read_heading,
    whole_wall_unit,
)
from .questions import Question, Stated, question
from .tables import Table, counts_rows, is_value, rough_values
from .vocabulary import plain

ROLES = (*AXES, *MEASURED, "uncertainty", "displacement", "stage", "series")
SKIP = ("-", "_", "skip", "ignore", "")
# The rows by which a column's contents are judged.
SAMPLE = 200
_CELL = re.compile(r"(?:pressure|thrust)\s*@\s*(.+)")


@dataclass(frozen=True)
class Candidate:
    """What may become a recipe's ``Column``. One that is left out has no ``role``, but a ``why``.

    ``place`` is that of a cell that has the column to itself. A column with a ``doubt`` is asked
    about before it is read.
    """

    index: int
    names: tuple[str, ...]
    heading: Heading
    is_numeric: bool
    role: str = ""
    why: str = ""
    place: Place | None = None
    doubt: str = ""

    @property
    def title(self) -> str:
        """Its header or, if it has none, its number."""
        return self.heading.title or f"column {self.index + 1}"

    @property
    def is_unexplained(self) -> bool:
        """Whether nothing says what it holds."""
        return not (self.role or self.why) and self.heading.role in ("", "time")

    @property
    def may_be_another_quantity(self) -> bool:
        """Whether it holds readings, under a name that does not always mean those on the wall."""
        words = self.heading.words
        is_principal = vocabulary.PRINCIPAL.search(words) and not self.place
        return self.role in MEASURED and bool(vocabulary.DOUBTFUL.search(words) or is_principal)

    @property
    def entry(self) -> str:
        """The entry of ``columns`` that its header supports."""
        return self.role if self.role and not self.may_be_another_quantity else "-"

    def left_out(self, why: str) -> "Candidate":
        """Return it with no role."""
        return replace(self, role="", why=why)


def columns_of(table: Table) -> list[Candidate]:
    """Return the columns with the roles that their own headers give."""
    found = []
    for index, names in table.names.items():
        cells = [row.cell(index) for row in table.rows[:SAMPLE] if not is_missing(row.cell(index))]
        is_numeric = index in table.filled and 2 * sum(map(is_value, cells)) >= len(cells)
        heading = read_heading(names, unit_label=str(table.unit_labels.cell(index)))
        why = heading.other if index in table.filled else "empty"
        role = heading.role if heading.role in ROLES and not why else ""
        found.append(Candidate(index, names, heading, is_numeric, role, why))
    if with_role(found, *AXES, "displacement"):
        return found
    return [replace(each, role="displacement") if _is_a_gauge(each) else each for each in found]


def with_role(columns: Sequence[Candidate], *roles: str) -> list[Candidate]:
    """Return the columns that have any of these roles."""
    return [column for column in columns if column.role in roles]


def as_stated(path: Path, columns: list[Candidate], entries: Sequence[str]) -> list[Candidate]:
    """Take the user's roles: from left to right, or each for a column, as ``pressure=Measured``."""
    are_in_order = all(each in (*ROLES, *SKIP) or _is_a_cell(each) for each in entries)
    named = [_named(columns, entry) for entry in entries]
    if not are_in_order and all(named):
        chosen = _by_name(path, columns, list(filter(None, named)))
    else:
        chosen = _in_order(path, columns, entries)
    found = []
    for column in columns:
        if column.index in chosen:
            found.append(_given(column, chosen[column.index]))
        elif column.index > max(chosen, default=0) and _may_name_curves(column):
            found.append(column)
        else:
            found.append(column.left_out("not chosen"))
    return found


def _may_name_curves(column: Candidate) -> bool:
    return column.role in ("stage", "series") or not column.heading.title


def _is_a_cell(entry: str) -> bool:
    """Tell whether an entry is such as ``pressure@0.2m``, and does not go on to name a column."""
    cell = _CELL.fullmatch(entry)
    return bool(cell and _places_stated(cell[1]) and not re.search(r"\d[a-z ]*=", entry))


def _places_stated(text: str) -> list[Place]:
    return places_in(text if text[:1].isalpha() else f"z={text}")


def _in_order(path: Path, columns: list[Candidate], entries: Sequence[str]) -> dict[int, str]:
    for entry in entries:
        if _CELL.fullmatch(entry) and not _is_a_cell(entry):
            raise question(path, f"`columns`: write {entry!r} with a depth, as pressure@0.2m")
        if entry not in SKIP and not (_role(entry) or _is_a_cell(entry)):
            known = [*ROLES, "-", *(column.title for column in columns)]
            raise question(path, f"`columns`: {entry!r} is unknown; {suggest(entry, known)}")
    if len(entries) > len(columns):
        raise question(path, f"has {len(columns)} columns, fewer than `columns` lists")
    pairs = zip(columns, entries, strict=False)
    return {column.index: entry for column, entry in pairs if entry not in SKIP}


def _by_name(path: Path, columns: list[Candidate], named: list[tuple[int, str]]) -> dict[int, str]:
    unnamed_role = "depth" if any(role in PRESSURES for _, role in named) else "pressure"
    chosen = {index: role or unnamed_role for index, role in named}
    if len(chosen) < len(named):
        raise question(path, "`columns` names one column twice")
    if set(chosen.values()) & {*AXES, "displacement"}:
        return chosen
    # Only the measurement was named, so where or when is still the header's to say.
    return {each.index: each.role for each in with_role(columns, *AXES, "displacement")} | chosen


def _role(word: str) -> str:
    role = word if word in ROLES else read_heading([word]).role
    return role if role in ROLES and "=" not in word else ""


def _named(columns: list[Candidate], entry: str) -> tuple[int, str] | None:
    """Return the index of the column that an entry names, and its role if that is known."""
    role, equals, name = map(str.strip, entry.partition("="))
    if not (equals and (role in ROLES or _is_a_cell(role))):
        role, name = "", entry
    column = column_called(columns, name, may_be_a_number=bool(role))
    if column is None:
        return None
    return column.index, role or (column.heading.role if column.heading.role in ROLES else "")


def column_called(
    columns: Sequence[Candidate], name: str, may_be_a_number: bool
) -> Candidate | None:
    """Find the one column that has this name, with its unit or without; or else this number."""
    wanted = plain(name)
    for matches in (
        [c for c in columns if wanted in map(plain, (c.title, *c.names))],
        [c for c in columns if wanted in (plain(re.split(r"[(\[]", each)[0]) for each in c.names)],
        [c for c in columns if may_be_a_number and name == str(c.index + 1)],
    ):
        if wanted and len(matches) == 1:
            return matches[0]
    return None


def _given(column: Candidate, entry: str) -> Candidate:
    if cell := _CELL.fullmatch(entry):
        role = entry.partition("@")[0].strip()
        return replace(column, role=role, why="", place=_places_stated(cell[1])[0])
    role = _role(entry)
    if (role, column.heading.role) == ("pressure", "coefficient"):
        role = "coefficient"  # calling K the pressure does not make it one
    return replace(column, role=role, why="")


def from_headers(
    path: Path, table: Table, columns: list[Candidate], stated: Stated
) -> list[Candidate]:
    """Settle the roles that depend on the other columns, or ask."""
    if stated.computed:
        columns = list(map(_as_computed, columns))
    columns = [_as_pressure_if_sized(column, columns) for column in columns]
    columns = [_leave_out_if_redundant(column, columns, stated) for column in columns]
    for pressure in with_role(columns, *PRESSURES)[:1]:
        for rival in (each for each in columns if _could_be_pressure(table, each, pressure)):
            cause = f"{rival.title!r} could be the measurement too"
            raise column_question(path, table, columns, cause)
    for column in with_role(columns, "depth", "elevation"):
        if other := _role_by_sign(column.role, rough_values(table.rows[:SAMPLE], column.index)):
            turned = [replace(c, role=other) if c is column else c for c in columns]
            cause = f"{column.title!r} has the wrong sign, as {column.role} is counted from the top"
            raise column_question(path, table, turned, cause)
    return columns


def _as_computed(column: Candidate) -> Candidate:
    """Read a column that was left out only because a theory or a program is in its name."""
    words = re.sub(vocabulary.OTHER_QUANTITIES[vocabulary.THEORY], "", column.heading.words)
    is_other = vocabulary.meaning(vocabulary.OTHER_QUANTITIES, words)
    if column.why == vocabulary.THEORY and column.heading.role in ROLES and not is_other:
        return replace(column, role=column.heading.role, why="")
    return column


def _is_a_gauge(column: Candidate) -> bool:
    return column.heading.role == "gauge" and column.is_numeric and not column.why


def _as_pressure_if_sized(column: Candidate, columns: list[Candidate]) -> Candidate:
    """Take a column that is named only by a displacement or a depth for the pressures there."""
    is_open = column.is_numeric and not column.why and column.role not in (*MEASURED, "uncertainty")
    others = [each for each in columns if each is not column and not _is_named_by_a_size(each)]
    is_placed = with_role(others, *AXES, "displacement", "stage")
    if is_open and is_placed and _is_named_by_a_size(column):
        return replace(column, role="pressure")
    return column


def _is_named_by_a_size(column: Candidate) -> bool:
    last = next(filter(None, reversed(column.names)), "")
    if places_in(last) or displacement_in(last) or bare_number(last) is not None:
        return True
    has_a_number = any(bare_number(name) is not None for name in column.names)
    return has_a_number and column.heading.role in ("", "label")


def _leave_out_if_redundant(
    column: Candidate, columns: list[Candidate], stated: Stated
) -> Candidate:
    """Leave out a column that others make needless or unclear."""
    if column.role == "coefficient" and with_role(columns, "pressure"):
        return column.left_out("the pressure itself is given")
    if column.role in CURVES and with_role(columns, *AXES):
        return column.left_out("not read beside a profile")
    is_on_the_whole_wall = column.role in CURVES and whole_wall_unit(column.heading.unit)
    may_be_divided = stated.width or stated.units
    if is_on_the_whole_wall and not may_be_divided and with_role(columns, *PRESSURES):
        return column.left_out("it is on the whole wall, and `width` is not given")
    has_a_theory = any(each.why == vocabulary.THEORY for each in columns)
    if column.role == "uncertainty" and has_a_theory and "error" in column.heading.words:
        return column.left_out("may be the theory's error")
    return column


def _could_be_pressure(table: Table, column: Candidate, pressure: Candidate) -> bool:
    """Tell whether a column that its header does not explain could hold the pressures."""
    heading, rows = column.heading, table.rows[:SAMPLE]
    if column.role or column.why or heading.role or heading.unit or not column.is_numeric:
        return False
    if vocabulary.MEASURED.search(heading.words):
        return True
    own, other = rough_values(rows, column.index), rough_values(rows, pressure.index)
    varies = 2 * len(set(own)) > len(own) and not counts_rows(rows, column.index)
    if not (heading.title and other and varies):
        return False
    return abs(median(other)) / 3 < abs(median(own)) < 3 * abs(median(other))


def _role_by_sign(role: str, values: list[float]) -> str:
    """Return what a depth or an elevation more likely is, if all its values have the wrong sign."""
    if len(set(values)) < 3:
        return ""
    if role == "depth":
        return "elevation" if max(values) <= 0 else ""
    return "height" if min(values) >= 0 else ""


def column_question(path: Path, table: Table, columns: list[Candidate], cause: str) -> Question:
    """List the columns, and offer the reading that their headers support, if there is one."""
    listed = "; ".join(map(_described, columns[:30]))
    how = (
        "Name them from left to right, as in `columns=['pressure', 'depth']` `units=['kPa', 'm']`, "
        "with - for one to skip; or by name, as in `columns=['pressure=Measured']`"
    )
    if with_role(columns, *PRESSURES) and not with_role(columns, *AXES):
        how = (
            "Give the position's column, as in `columns=['depth', 'pressure']`; or each cell's "
            "depth, as in `columns=['displacement', 'pressure@0.2m']`"
        )
    entries = _likely_entries(table, columns)
    return question(path, f"{cause}. Its columns are: {listed}. {how}", columns=entries)


def _described(column: Candidate) -> str:
    text = f"{column.index + 1} {column.heading.title!r:.60}"
    taken_for = column.role or column.why
    return f"{text} ({taken_for})" if taken_for else text


def _likely_entries(table: Table, columns: list[Candidate]) -> list[str]:
    """Add to the known roles a column that is called the measurement, or a negative length."""
    entries = [column.entry for column in columns]
    for index, column in reversed(list(enumerate(columns))):
        if not (column.is_unexplained and column.is_numeric):
            continue
        values = rough_values(table.rows[:SAMPLE], column.index)
        is_a_length = find_unit(column.heading.unit) in UNITS["length"]
        if vocabulary.MEASURED.search(column.heading.words) and not is_a_length:
            entries = ["-" if entry in PRESSURES else entry for entry in entries]
            entries[index] = "pressure"
        elif is_a_length and not with_role(columns, *AXES) and _role_by_sign("depth", values):
            entries[index] = "elevation"
    return entries
