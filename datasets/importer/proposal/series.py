"""The curves that a table holds: side by side, one under another, or told apart by a column."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from ...errors import Fault
from ...formats.points import AXES
from ..recipe import CURVES, MEASURED, PRESSURES, Size
from .columns import (
    Candidate,
    as_stated,
    column_called,
    column_question,
    columns_of,
    from_headers,
    with_role,
)
from .headers import Heading, Place, bare_number, places_in, read_heading
from .layouts import aligned
from .questions import Question, Stated, question
from .rows import Group, groups_of, may_be_cut_short, not_readings
from .tables import Table

# In EP_12_5cm, the number before the underscore is a cell's own, or else part of its depth.
_SPLIT_NUMBER = re.compile(
    r"(?P<word>[a-z]*)[_ ]?(?P<first>\d+)_(?P<last>\d+) ?_?(mm|cm|m|ft|in)(?![a-z])"
)

_LOAD_CELL = re.compile(r"cell|\blc ?\d*\b|\b(top|upper|middle|lower|bottom|left|right)\b")

MOVES_MOST = "the end that moves most"

# The names of a curve, its columns of readings, and that of its positions.
_Curve = tuple[tuple[str, ...], list[Candidate], Candidate | None]


@dataclass(frozen=True)
class Series:
    """One curve or one log: the ``measured`` columns of a group of rows.

    ``names`` tell it from the others, the most general first. Its readings are at the ``position``
    or at their columns' own places. A series that has a ``doubt`` cannot be read.
    """

    table: Table
    group: Group
    names: tuple[str, ...]
    columns: list[Candidate] = field(default_factory=list)
    measured: list[Candidate] = field(default_factory=list)
    position: Candidate | None = None
    notes: list[Fault] = field(default_factory=list)
    doubt: Question | None = None

    @property
    def moved(self) -> Candidate | None:
        """The column that gives each row's displacement, if there is one."""
        return next(iter(with_role(self.columns, "displacement")), None)

    @property
    def used(self) -> list[Candidate]:
        """The columns whose numbers need a unit, from left to right."""
        used = filter(None, [self.position, self.moved, *self.measured])
        return sorted(used, key=lambda column: column.index)

    def spread_of(self, column: Candidate) -> Candidate | None:
        """Return the only column of uncertainties before the next readings; or the only of all."""
        readings = with_role(self.columns, *MEASURED)
        end = min((each.index for each in readings if each.index > column.index), default=1e9)
        spreads = with_role(self.columns, "uncertainty")
        own = [each for each in spreads if column.index < each.index < end or len(readings) == 1]
        return own[0] if len(own) == 1 else None


def series_in(path: Path, table: Table, stated: Stated, is_whole: bool) -> list[Series]:
    """Return the table's series, or one that holds the doubt. A whole table has one group."""
    whole = Group((table.title,), table.rows)
    try:
        table = aligned(path, table, stated.columns)
        columns = _columns_with_roles(path, table, stated)
        beside = _side_by_side(path, columns, stated)
    except Question as doubt:
        return [Series(table, whole, (table.sheet.name, table.title), doubt=doubt)]
    groups, notes = readings_in(path, table, columns, is_whole)
    found = []
    for names, measured, position in beside:
        for group in groups:
            title, *labels = group.names
            all_names = (table.sheet.name, title, *names, *labels)
            found.append(Series(table, group, all_names, columns, measured, position, notes))
    return found


def readings_in(
    path: Path, table: Table, columns: list[Candidate], is_whole: bool
) -> tuple[list[Group], list[Fault]]:
    """Return the groups of rows that are readings, and a note on each row that is not."""
    reasons = not_readings(table, columns)
    notes = [Fault(path, f"is left out: it {reasons[line]}", line) for line in sorted(reasons)]
    last = table.rows[-1].line
    if last not in reasons and may_be_cut_short(table, columns):
        notes.append(Fault(path, "ends the file abruptly; check that it is not cut short", last))
    rows = [row for row in table.rows if row.line not in reasons]
    groups = [Group((table.title,), rows)] if is_whole else groups_of(table, columns, rows)
    return [group for group in groups if group.rows], notes


def _columns_with_roles(path: Path, table: Table, stated: Stated) -> list[Candidate]:
    """Give each column its role, or ask unless they make a profile or a log."""
    if stated.columns:
        columns = as_stated(path, columns_of(table), stated.columns)
    else:
        columns = from_headers(path, table, columns_of(table), stated)
    columns = _with_places(columns)
    pressures = with_role(columns, *PRESSURES)
    if with_role(columns, *AXES):
        is_complete = bool(pressures)
    else:
        is_staged = with_role(columns, "displacement", "stage") and with_role(columns, *MEASURED)
        is_complete = bool(is_staged) and all(column.place for column in pressures)
    if not is_complete:
        cause = "does not name the columns of a profile or a test log"
        raise column_question(path, table, columns, cause)
    return [_leave_out_deflection(table, column, columns) for column in columns]


def _leave_out_deflection(table: Table, column: Candidate, columns: list[Candidate]) -> Candidate:
    """Leave out a displacement that differs at every depth, or is one of several beside depths."""
    positions = with_role(columns, *AXES)
    if column.role != "displacement" or not positions:
        return column
    if len(with_role(columns, "displacement")) > 1:
        return column.left_out("it is one of several displacements")
    counts = [len({row.cell(each.index) for row in table.rows}) for each in (column, positions[0])]
    if min(counts) == len(table.rows) > 1:
        return column.left_out("it differs at every depth, so it names no stage")
    return column


def _side_by_side(path: Path, columns: list[Candidate], stated: Stated) -> list[_Curve]:
    """Return each curve in a group of rows."""
    if with_role(columns, *AXES):
        curves: list[_Curve] = []
        for column in with_role(columns, *PRESSURES):
            names = column.names if any(column.names) else (column.title,)
            curves.append((names, [column], _position(path, column, columns)))
        return curves
    movements, measured = with_role(columns, "displacement"), with_role(columns, *MEASURED)
    if len(movements) > 1:
        titles = " or ".join(repr(column.title) for column in movements)
        cause = f"its displacement may be {titles}; say which with `columns`, with - for the others"
        raise question(path, f"{cause}. For a wall that rotates, it is that of {MOVES_MOST}")
    thrusts = with_role(columns, "thrust")
    if len({column.place is None for column in thrusts}) > 1:
        raise question(path, "`columns`: give every load cell its depth, as thrust@0.1m, or none")
    apart = [c for c in measured if c not in thrusts[1:]] if movements else measured
    if not _are_load_cells(thrusts, stated):
        apart = measured
    kinds = {(column.role, column.place) for column in apart}
    if len(kinds) < len(apart) and with_role(columns, *CURVES):
        return [(column.names, [column], None) for column in measured]
    return [((), measured, None)]


def _are_load_cells(thrusts: list[Candidate], stated: Stated) -> bool:
    """Tell whether several thrusts are parts of one, and the user has not picked one of them."""
    if stated.series and column_called(thrusts, stated.series, may_be_a_number=False):
        return False
    names = [column.heading.words for column in thrusts]
    has_a_total = any(re.search(r"total|sum|mean|av(era)?g", name) for name in names)
    return bool(stated.columns) or (all(map(_LOAD_CELL.search, names)) and not has_a_total)


def _position(path: Path, column: Candidate, columns: list[Candidate]) -> Candidate:
    """Return the only position or, where positions and pressures alternate, the one on its side."""
    positions, order = with_role(columns, *AXES), with_role(columns, *AXES, *PRESSURES)
    if len(positions) == 1:
        return positions[0]
    comes_first = order[0] in positions
    alternate = not any(a in positions and b in positions for a, b in pairwise(order))
    own_side = [each for each in positions if (each.index < column.index) == comes_first]
    if alternate and own_side and (order[-1] in positions) != comes_first:
        return own_side[-1] if comes_first else own_side[0]
    likeliest = [*with_role(positions, "depth"), *positions][0]
    titles = " or ".join(repr(each.title) for each in positions)
    kept = [replace(c, role="") if c in positions and c is not likeliest else c for c in columns]
    cause = f"its position may be {titles}; say which with `columns`"
    raise question(path, cause, columns=[each.entry for each in kept])


def _with_places(columns: list[Candidate]) -> list[Candidate]:
    """Take each cell's position from its name, where no column gives it."""
    if with_role(columns, *AXES):
        return columns
    cells = [column for column in with_role(columns, *PRESSURES) if not column.place]
    is_split = _has_split_depths(cells)
    placed = {cell.index: _placed(cell, columns[0], is_split) for cell in cells}
    return [placed.get(column.index, column) for column in columns]


def _placed(cell: Candidate, first: Candidate, is_split: bool) -> Candidate:
    places = _places_of(cell, first)
    if not places:
        return cell
    axis, size = places[0]
    reason = ""
    if len(places) > 1:
        reason = "it names more than one length"
    elif is_split and _SPLIT_NUMBER.search(cell.title.casefold()):
        reason = "its underscore may stand for a decimal point"
    elif axis == "depth" and size.value < 0:
        reason = "a depth is positive below the top of the wall"
    elif axis == "elevation" and size.value > 0:
        reason = "an elevation is negative below the top, so this may be a height above the foot"
    doubt = reason and f"the position of {cell.title!r} is in doubt, since {reason}"
    return replace(cell, place=places[0], doubt=doubt)


def _places_of(cell: Candidate, first: Candidate) -> list[Place]:
    """Return the positions in a cell's names or, failing those, the number in one of its rows."""
    for name in reversed(cell.names):
        if places := places_in(name):
            return places
    for row, name in reversed(list(enumerate(cell.names))):
        number = bare_number(name)
        if number is not None:
            # Its own upper rows, or the name of this row at the left, say what the number is.
            about = (read_heading([each]) for each in (*cell.names[:row], first.names[row]))
            known = next((each for each in about if each.role in AXES), Heading(role="depth"))
            return [Place(known.role, Size(number, "" if known.has_a_factor else known.unit))]
    return []


def _has_split_depths(cells: list[Candidate]) -> bool:
    """Tell whether the numbers before the underscores are not plainly those of the cells."""
    found = list(filter(None, (_SPLIT_NUMBER.search(cell.title.casefold()) for cell in cells)))
    numbers = {int(each["first"]) for each in found}
    are_distinct = len(numbers) == len({each["last"] for each in found}) == len(found)
    are_small = all(1 <= number <= 3 * len(found) for number in numbers)
    follow_an_axis = any(each["word"] in ("z", "d", "depth") for each in found)
    return follow_an_axis or not (are_distinct and are_small)
