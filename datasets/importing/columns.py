"""Which column is which: as the user says, or else as the header does if it leaves no doubt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median

from ..errors import Fault, suggest
from ..stored.points import AXES
from .ask import Question, question
from .cells import is_missing, is_value, rough_value
from .headers import Heading, Size, bare_number, displacement_in, plain, position_in, read_heading
from .tables import Table

PRESSURES = ("pressure", "coefficient")
LOADS = ("thrust", "moment", "resultant")
ROLES = (*AXES, *PRESSURES, "uncertainty", "displacement", *LOADS, "stage", "series")
SKIP = ("-", "_", "skip", "ignore", "")
# The rows by which a column's contents are judged.
SAMPLE = 200
_MEASURED = re.compile(r"meas|exper|observ|test|reading|record|actual|correct|mess|实测|试验|実測")
_CELL = re.compile(r"pressure\s*@\s*(.+)")


@dataclass(frozen=True)
class Column:
    """``role`` is empty if it is left out, and ``why`` then says so. ``place`` is the axis and
    position of a cell that has a column to itself."""

    index: int
    names: tuple[str, ...]
    heading: Heading
    numeric: bool
    role: str = ""
    why: str = ""
    place: tuple[str, Size] | None = None

    @property
    def title(self) -> str:
        return self.heading.title or f"column {self.index + 1}"


def columns_of(table: Table) -> list[Column]:
    """With the roles that their headers give. A margin of empty columns is not counted."""
    filled = {i for row in table.rows for i, cell in enumerate(row.cells) if cell != ""}
    found = []
    for index in range(table.width):
        names = table.names(index)
        if index in filled or names[-1:] > ("",):
            cells = [c for row in table.rows[:SAMPLE] if not is_missing(c := row.cell(index))]
            numeric = index in filled and 2 * sum(map(is_value, cells)) >= len(cells)
            heading = read_heading(names)
            role = heading.role if heading.role in ROLES and not heading.qualifier else ""
            why = heading.qualifier
            if index not in filled:
                role, why = "", "empty"
            found.append(Column(index, names, heading, numeric, role, why))
    return found


def names_a_measurement(columns: Sequence[Column]) -> bool:
    """Whether the header has both what was measured and where or when."""
    roles = {column.heading.role for column in columns}
    return not roles.isdisjoint({*PRESSURES, *LOADS}) and not roles.isdisjoint(
        {*AXES, "displacement"}
    )


def settle(path: Path, table: Table, stated: Sequence[str]) -> tuple[list[Column], list[Fault]]:
    """Each column with its role, and a note wherever the user overrules the header."""
    found, notes = columns_of(table), list[Fault]()
    _refuse_shifted(path, table, found, stated)
    if stated:
        found = _as_stated(path, found, stated)
        notes = [
            Fault(
                path, f"{c.title!r} is read as {c.role} since `columns` says so, against its header"
            )
            for c in found
            if c.role and (c.heading.qualifier or c.heading.role not in ("", "label", c.role))
        ]
    else:
        found = _from_headers(path, table, found)
    found = _with_places(found)
    roles = {column.role for column in found}
    pressures = [column for column in found if column.role in PRESSURES]
    staged = bool(roles & {"displacement", "stage"})
    if roles & set(AXES):
        complete = bool(pressures)
    else:
        complete = staged and all(c.place for c in pressures) and bool(roles & {*PRESSURES, *LOADS})
    if not complete:
        raise _which_is_which(path, found, "does not name the columns of a profile or a test log")
    return found, notes


def _refuse_shifted(path: Path, table: Table, found: list[Column], stated: Sequence[str]) -> None:
    """``0,25,1,42`` is two numbers with decimal commas, and a header may leave out an index."""
    known = max(table.named_width, *(c.index + 1 for c in found[: len(stated)]), 0)
    extra = [r for r in table.rows if any(map(is_value, r.cells[known:]))] if known else []
    if not extra or (len(stated) >= len(found)):
        return
    whole = all("." not in str(cell) for row in table.rows for cell in row.cells)
    if table.delimiter == "," and (table.header or whole):
        cause = (
            "as when commas are both decimal or thousands marks and separators; save it with "
            "semicolons, or name"
        )
    elif table.header and _counts(table, found[0]):
        cause = "as when the header leaves out a column of row numbers; name"
    else:
        return
    raise question(
        path,
        f"line {extra[0].line} has more numbers than there are named columns, {cause} every "
        "column with `columns`, with - for one to skip",
    )


def _values(table: Table, column: Column) -> list[float]:
    found = (rough_value(row.cell(column.index)) for row in table.rows[:SAMPLE])
    return [value for value in found if value is not None]


def _counts(table: Table, column: Column) -> bool:
    values = _values(table, column)
    return (
        bool(values)
        and values[0] in (0, 1)
        and all(v == values[0] + n for n, v in enumerate(values))
    )


def _as_stated(path: Path, found: list[Column], stated: Sequence[str]) -> list[Column]:
    """Entries are roles from left to right; or each names a column, as ``pressure=Measured``."""
    in_order = all(each in (*ROLES, *SKIP) or _CELL.fullmatch(each) for each in stated)
    if not in_order and all(_named(found, each) for each in stated):
        chosen = dict(filter(None, (_named(found, each) for each in stated)))
        if len(chosen) < len(stated):
            raise question(path, "`columns` names one column twice")
        taken = {*chosen.values()}
        for index, role in chosen.items():
            chosen[index] = role or ("depth" if taken & set(PRESSURES) else "pressure")
        # Where or when is still the header's to say, if only the measurement was named.
        if not set(chosen.values()) & {*AXES, "displacement"}:
            chosen |= {
                c.index: c.role
                for c in found
                if c.role in (*AXES, "displacement") and c.index not in chosen
            }
    else:
        for entry in stated:
            if entry not in SKIP and not (_role(entry) or _CELL.fullmatch(entry)):
                known = [*ROLES, "-", *(c.title for c in found)]
                raise question(path, f"`columns`: {entry!r} is unknown; {suggest(entry, known)}")
        if len(stated) > len(found):
            raise question(path, f"has {len(found)} columns, fewer than `columns` lists")
        chosen = {c.index: each for c, each in zip(found, stated, strict=False) if each not in SKIP}
    return [_given(path, column, chosen) for column in found]


def _role(word: str) -> str:
    role = word if word in ROLES else read_heading([word]).role
    return role if role in ROLES and "=" not in word else ""


def _named(found: list[Column], entry: str) -> tuple[int, str] | None:
    """The index of the column that an entry names, and the role that it gives, if any."""
    role, equals, name = (part.strip() for part in entry.partition("="))
    if not (equals and (role in ROLES or _CELL.fullmatch(role))):
        role, name = "", entry
    wanted = plain(name)
    for matches in (
        [c for c in found if wanted in map(plain, (c.title, *c.names))],
        [c for c in found if wanted in (plain(re.split(r"[(\[]", each)[0]) for each in c.names)],
        [c for c in found if role and name == str(c.index + 1)],
    ):
        if wanted and len(matches) == 1:
            own = matches[0].heading.role
            return matches[0].index, role or (own if own in ROLES else "")
    return None


def _given(path: Path, column: Column, chosen: dict[int, str]) -> Column:
    if column.index not in chosen:
        # A column that separates the curves still does, unless it is given another role.
        kept = (
            column.role
            if column.role in ("stage", "series") and column.index > max(chosen, default=0)
            else ""
        )
        return replace(column, role=kept, why="" if kept else "not chosen")
    if cell := _CELL.fullmatch(chosen[column.index]):
        if (place := position_in(f"z={cell[1]}")) is None:
            raise question(path, f"`columns`: write {cell[0]!r} with a depth, as pressure@0.2m")
        return replace(column, role="pressure", why="", place=place)
    role = _role(chosen[column.index])
    # Calling K the pressure does not make it one.
    role = "coefficient" if (role, column.heading.role) == ("pressure", "coefficient") else role
    return replace(column, role=role, why="")


def _from_headers(path: Path, table: Table, found: list[Column]) -> list[Column]:
    def without(columns: list[Column], roles: Sequence[str], why: str) -> list[Column]:
        return [replace(c, role="", why=why) if c.role in roles else c for c in columns]

    found = [_by_its_name(column, found) for column in found]
    roles = [column.role for column in found]
    if "pressure" in roles:
        found = without(found, ["coefficient"], "the pressure itself is given")
    if set(roles) & set(AXES):
        found = without(found, LOADS, "not read beside a profile")
    if any(c.heading.qualifier.startswith("a theory") for c in found):
        doubted = "may be the theory's error"
        found = [
            replace(c, role="", why=doubted)
            if c.role == "uncertainty" and "error" in plain(c.title)
            else c
            for c in found
        ]
    measured = [column for column in found if column.role in PRESSURES]
    rivals = [c for c in found if measured and _could_be(table, c, measured[0])]
    if rivals:
        raise _which_is_which(path, found, f"{rivals[0].title!r} could be the measurement too")
    for column in (c for c in found if c.role in ("depth", "elevation")):
        values = _values(table, column)
        low, high = (min(values), max(values)) if len(set(values)) > 2 else (0.0, 0.0)
        if (column.role == "depth" and low < 0 >= high) or (
            column.role == "elevation" and low >= 0 < high
        ):
            other = "elevation" if column.role == "depth" else "height"
            turned = [replace(c, role=other) if c is column else c for c in found]
            cause = f"{column.title!r} has the wrong sign, as {column.role} is counted from the top"
            raise _which_is_which(path, turned, cause)
    return found


def _by_its_name(column: Column, found: list[Column]) -> Column:
    """A column that is named only by a displacement or a depth holds the pressures there."""
    own = column.heading
    if not column.numeric or own.qualifier or not any(column.names):
        return column
    others = {c.role for c in found if c is not column and not _is_sized(c)}
    if (
        _is_sized(column)
        and others & {*AXES, "displacement", "stage"}
        and own.role not in (*PRESSURES, *LOADS, "uncertainty")
    ):
        return replace(column, role="pressure")
    return column


def _is_sized(column: Column) -> bool:
    name = next((each for each in reversed(column.names) if each), "")
    inner = [each for each in column.names if bare_number(each) is not None]
    return bool(
        position_in(name)
        or displacement_in(name)
        or (inner and column.heading.role in ("", "label"))
        or inner[-1:] == [name]
    )


def _could_be(table: Table, column: Column, measured: Column) -> bool:
    """Whether a column that its header does not explain could hold the pressures."""
    heading = column.heading
    if column.role or heading.role or heading.qualifier or heading.unit or not column.numeric:
        return False
    if _MEASURED.search(plain(heading.title)):
        return True
    own, other = _values(table, column), _values(table, measured)
    if (
        not (heading.title and own and other)
        or _counts(table, column)
        or len(set(own)) * 2 <= len(own)
    ):
        return False
    return abs(median(other)) / 3 < abs(median(own)) < 3 * abs(median(other))


def _with_places(found: list[Column]) -> list[Column]:
    """Where no column gives the depth, each cell's name does."""
    if any(column.role in AXES for column in found):
        return found
    return [
        replace(c, place=_place(c, found[0])) if c.role in PRESSURES and not c.place else c
        for c in found
    ]


def _place(column: Column, first: Column) -> tuple[str, Size] | None:
    for row, name in reversed(list(enumerate(column.names))):
        if (number := bare_number(name)) is not None:
            # Its own upper rows, or the name of this row at the left, say what the number is.
            about = (read_heading([each]) for each in (*column.names[:row], first.names[row]))
            known = next((each for each in about if each.role in AXES), Heading(role="depth"))
            return known.role, Size(number, "" if known.scaled else known.unit)
        if place := position_in(name):
            return place
    return None


def _which_is_which(path: Path, found: list[Column], cause: str) -> Question:
    """List the columns, and offer the likeliest reading that no header speaks against."""
    roles = [column.role for column in found]
    free = [i for i, c in enumerate(found) if c.numeric and not (c.role or c.why or c.heading.role)]
    free.sort(key=lambda i: not _MEASURED.search(plain(found[i].title)))
    if free and _MEASURED.search(plain(found[free[0]].title)):
        roles = ["" if role in PRESSURES else role for role in roles]
    moving = "displacement" in roles and not set(roles) & set(AXES)
    wanted = [("thrust", LOADS)] if moving else [("pressure", PRESSURES), ("depth", AXES)]
    missing = [role for role, kind in wanted if not set(roles) & set(kind)]
    for index, role in zip(free, missing, strict=False):
        roles[index] = role
    listed = "; ".join(
        f"{c.index + 1} {c.heading.title!r:.60}"
        + (f" ({c.role or c.why})" if c.role or c.why else "")
        for c in found[:30]
    )
    how = (
        "Name them from left to right, as in `columns=['pressure', 'depth']` `units=['kPa', 'm']`, "
        "with - for one to skip; or by name, as in `columns=['pressure=Measured']`"
    )
    if moving and set(roles) & set(PRESSURES):
        how = "Give each cell's depth, as in `columns=['displacement', 'pressure@0.2m']`"
    answer = {"columns": [role or "-" for role in roles]} if len(free) >= len(missing) else {}
    return question(path, f"{cause}. Its columns are: {listed}. {how}", **answer)
