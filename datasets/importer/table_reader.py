"""From the cells of a table and its recipe to tests, as ``dataset.toml`` has them."""

import copy
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import ValidationError

from ...solvers.case import Case
from ...solvers.parameters import KEYS, ParameterName, features
from ..errors import Fault, InputError, suggest
from ..files.delimited import Row, Sheet
from ..files.numbers import AmbiguousMark, Cell, Numbers, is_missing, with_spread
from ..files.toml import explain
from ..units import factor, parse_angle
from .proposal.tables import as_text
from .proposal.vocabulary import plain
from .recipe import LEFT_OUT, as_ranges, from_ranges
from .source import Source
from .table_recipe import (
    COEFFICIENTS,
    SHARES,
    VALUES,
    TableColumn,
    TableRecipe,
    dimension,
    is_of_the_case,
)

# Two columns that give one quantity, as K and a thrust do, must agree within this share.
AGREEMENT = 0.05

# The words for each choice, once they have lost their capitals, spaces and hyphens.
_CHOICES: dict[str | bool, str] = {
    "active": r"a|act|ka|主动",
    "passive": r"p|pass?|kp|被动",
    "at-rest": r"rest|k?[0o]|静止",
    "translation": r"t|tr|trans|translat(ing|ional)|平动|平移",
    "rotation-base": r"rb|rotation(about)?(the)?(base|bottom|toe|foot)",
    "rotation-top": r"rt|rotation(about)?(the)?top",
    "rotation": r"rbt|rtt",
    True: r"y|yes|x|1|✓",
    False: r"n|no|0",
}
_DITTO = ('"', "''", "”", "〃", "ditto", "do.", "ibid", "ibid.", "idem", "同上")
_TAKEN = "is blank, and so is taken from `case` or `changes`"

Entry = dict[str, Any]


class Rows:
    """The ``tests`` that a recipe makes of a table, by their lines, as ``dataset.toml`` has them.

    Their ``id`` is the name in the table, which may be empty or unfit. If any row has a fault,
    ``InputError`` is raised with them all. Unless the table ``is_cited``, each needs a reference.
    """

    def __init__(self, source: Source, recipe: TableRecipe, is_cited: bool = True) -> None:
        self._path, self._recipe, self._is_cited = source.path, recipe, is_cited
        self._columns = [column for column in recipe.columns if column.role != LEFT_OUT]
        self._faults: list[Fault] = []
        self._remarks: dict[tuple[str, str], list[int]] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        self._given = (
            recipe.case.model_dump(mode="json", exclude_defaults=True) if recipe.case else {}
        )
        self._check_recipe(len(source.sheets))
        for name, value in recipe.changes.items():
            _put(self._given, name, value)
        sheet = source.sheets[recipe.sheet_number - 1]
        rows = list(self._filled_down(sheet))
        numeric = [c for c in self._columns if dimension(c.role) or c.role == "uncertainty"]
        cells = (with_spread(row.cell(c.number - 1))[0] for row in rows for c in numeric)
        self._numbers = Numbers(cells, sheet.delimiter, recipe.decimal)
        named = max(column.number for column in recipe.columns if column.header)
        self.tests: dict[int, Entry] = {}
        first_lines: dict[str, int] = {}
        for row in rows:
            self._row, first = row, first_lines.setdefault(repr(row.cells), row.line)
            if sheet.delimiter in (",", " ") and any(row.cells[named:]):
                self._refuse(
                    f"has more cells than the header; quote any that holds {sheet.delimiter!r}"
                )
            elif first != row.line and self._words("name"):
                self._refuse(f"repeats line {first}, and would count twice")
            else:
                self.tests[row.line] = self._test()
        if self._faults:
            raise InputError(*self._faults)

    @property
    def notes(self) -> Iterator[Fault]:
        """What was filled in or taken for granted, with the lines of which it is true."""
        for (title, cause), lines in self._remarks.items():
            where = f"line{'s' * (len(lines) > 1)} {as_ranges(lines)}"
            yield Fault(self._path, f"{cause}: {where}", field=title)
        roles = {column.role: column.title for column in self._columns}
        for name in self._recipe.changes:
            if name in roles and (roles[name], _TAKEN) not in self._remarks:
                yield Fault("`changes`", f"{name} is not used, since every row gives its own")
        for key in KEYS.values():
            is_given = key.name in roles or key.name in self._recipe.changes or self._recipe.case
            if key.always_shown and not is_given:
                cause = f"has no {key.name}, so that is taken as {key.default}; see `changes`"
                yield Fault(self._path, cause)

    def _check_recipe(self, sheet_count: int) -> None:
        """Refuse a table that lacks a column which it needs, or has one twice."""
        recipe, causes, seen = self._recipe, [], dict[tuple[Any, ...], TableColumn]()
        if recipe.sheet_number > sheet_count:
            causes.append(f"has no sheet {recipe.sheet_number}")
        for name in recipe.changes:
            if not is_of_the_case(name):
                cause = f"{name!r} is unknown; {suggest(name, ['state', *KEYS])}"
                raise InputError(Fault("`changes`", cause))
        numbers = {column.number for column in self._columns if dimension(column.role)}
        for column in self._columns:
            first = seen.setdefault((column.role, column.name, column.of), column)
            if first is not column and column.role not in ("name", "reference", "note", *VALUES):
                causes.append(
                    f"{first.title!r} and another column are both {column.role}; see `columns`"
                )
            if column.role == "uncertainty" and column.of not in numbers:
                causes.append(f"{column.title!r} is the uncertainty of no column of numbers")
        names = [*(column.role for column in self._columns), *recipe.changes]
        known = {ParameterName.parse(name).key or name for name in names}
        known |= {"state" for column in self._columns if column.state}
        if not known & VALUES.keys():
            causes.append(f"has no column of {', '.join(VALUES)}; `columns` can name one")
        if not (self._is_cited or "reference" in known):
            causes.append("has no column of references, so give `citation`")
        for name in ("state", "height", "unit_weight", "phi"):
            if name not in known and not recipe.case:
                how = f"name it with `columns`, as {name}=HEADER, or give `case` or `changes`"
                causes.append(f"has no column of {name}; {how}")
        if causes:
            raise InputError(*(Fault(self._path, cause) for cause in causes))

    def _filled_down(self, sheet: Sheet) -> Iterator[Row]:
        """Yield the rows of tests, with the cell above in place of a merged one or a ditto mark.

        So it is, too, for a blank reference. A measured value is never repeated.
        """
        rows = [row for row in sheet.rows if row.cells and row.line > self._recipe.header]
        merged = set[tuple[int, int]]()
        for index, top, bottom in sheet.merged:
            merged |= {(index, line + 1) for line in range(top, min(bottom, len(sheet.rows)))}
        references = [column.number - 1 for column in self._columns if column.role == "reference"]
        repeatable = {each.number - 1: each for each in self._columns if each.role not in VALUES}
        width = max(column.number for column in self._recipe.columns)
        tests, above = set(from_ranges(self._recipe.lines)), dict[int, Cell]()
        for line, cells in rows:
            self._row = Row(line, cells + [""] * (width - len(cells)))
            cells = self._row.cells
            implied = references if references and cells[references[0]] == "" else []
            for index, column in repeatable.items():
                is_implied = cells[index] == "" and (index in implied or (index, line) in merged)
                is_repeated = is_implied or str(cells[index]).casefold() in _DITTO
                if is_repeated and above.get(index, "") != "":
                    cells[index] = above[index]
                    if line in tests:
                        self._remark("is taken from the row above", column)
                if line in tests or cells[index] != "":
                    above[index] = cells[index]
            if line in tests:
                yield self._row

    def _remark(self, cause: str, column: TableColumn | None = None) -> None:
        self._remarks.setdefault((column.title if column else "", cause), []).append(self._row.line)

    def _refuse(self, cause: object, column: TableColumn | None = None) -> None:
        hint = "; give `decimal`" if isinstance(cause, AmbiguousMark) else ""
        title = column.title if column else None
        self._faults.append(Fault(self._path, f"{cause}{hint}", self._row.line, title))

    def _cell(self, column: TableColumn) -> Cell:
        """Return a cell of the row that is being read. A mark for a blank is empty."""
        cell = self._row.cell(column.number - 1)
        return "" if is_missing(cell) else cell

    def _filled(self, *roles: str) -> list[TableColumn]:
        return [each for each in self._columns if each.role in roles and self._cell(each) != ""]

    def _words(self, role: str) -> str:
        """Join the cells that have one role, as an author and a year do."""
        found = ""
        for column in self._filled(role):
            if (text := on_one_line(self._cell(column))) not in found:
                found = f"{found} {text}".strip()
        return found

    def _test(self) -> Entry:
        count = len(self._faults)
        wall, spreads = self._wall()
        case = self._case(wall) if len(self._faults) == count else None
        if not (self._is_cited or self._words("reference")):
            self._refuse("has no reference; give it one, or give `citation`")
        tags = {}
        for column in self._columns:
            if column.role == "tag" and (text := on_one_line(self._cell(column))):
                tags[column.name] = self._spellings.setdefault((column.name, plain(text)), text)
            elif column.role == "tag":
                self._remark("is blank, so there is no such tag", column)
        reason = self._words("excluded")
        if (answer := _choice(reason, (True, False))) is not None:
            reason = "The table marks it as excluded." if answer else ""
        moved = case and case.wall.displacement
        if moved:
            self._remark("the displacement is taken for that of the limit state")
        return {
            "id": self._words("name"),
            "source": {"citation": self._words("reference")},
            "group": self._words("group"),
            "tags": tags,
            "excluded": reason,
            "note": self._words("note"),
            "case": wall,
            "limit": moved or None,
            "parameters": spreads,
            "observations": self._observations(case),
        }

    def _number(self, column: TableColumn) -> tuple[float, float]:
        """Return a cell's value and uncertainty in its column's unit, or raise ``ValueError``."""
        cell, spread = with_spread(self._cell(column))
        value = parse_angle(str(cell)) if column.unit == "deg" else None
        if column.unit in SHARES and (parts := re.fullmatch(r"(\d)/([1-9])", str(cell))):
            value = int(parts[1]) / int(parts[2])
        if value is None:
            value = self._numbers.read(cell)
        is_relative, coverage = False, 1.0
        for other in self._filled("uncertainty"):
            if other.of == column.number:
                if spread is not None:
                    raise ValueError(f"has an uncertainty, and so has {other.title!r}")
                spread, is_relative, coverage = self._cell(other), other.unit == "%", other.coverage
        if isinstance(spread, str) and spread.endswith("%"):
            spread, is_relative = spread[:-1].strip(), True
        size = 0.0 if spread is None else self._numbers.read(spread) / coverage
        if size < 0:
            raise ValueError(f"its uncertainty, {size:g}, is negative")
        return value, size * abs(value) / 100 if is_relative else size

    def _wall(self) -> tuple[Entry, dict[str, float]]:
        """Return the tables of a row's case, and the uncertainties of its keys."""
        wall, spreads = copy.deepcopy(self._given), {}
        own = [column for column in self._columns if is_of_the_case(column.role)]
        states = {column.state for column in self._filled(*VALUES) if column.state}
        for column in sorted(own, key=lambda column: column.unit in SHARES):
            try:
                if self._cell(column) == "":
                    if not (column.role == "state" and states):
                        self._remark(self._for_a_blank(column.role), column)
                elif kind := dimension(column.role):
                    value, spread = self._number(column)
                    size = _share(wall, column.unit) or factor(column.unit, kind)
                    _put(wall, column.role, _rounded(value * size))
                    if spread:
                        spreads[column.role] = _rounded(spread * size)
                else:
                    _put(wall, column.role, _chosen(column.role, as_text(self._cell(column))))
                    states |= {wall["state"]} if column.role == "state" else set()
            except ValueError as error:
                self._refuse(error, column)
            except LookupError:  # what it is a share of has a fault of its own
                continue
        has_own_movement = self._filled("movement") and not self._filled("pivot_depth")
        keys = wall.get("wall", {})
        if has_own_movement and keys.get("movement") != "rotation" and "pivot_depth" in keys:
            del keys["pivot_depth"]
            self._remark("the movement needs no pivot_depth, so that is not used")
        if len(states) > 1:
            self._refuse(f"is both {' and '.join(sorted(states))}; give each a row")
        elif states:
            wall["state"] = states.pop()
        return wall, spreads

    def _for_a_blank(self, name: str) -> str:
        """Say what stands for a blank key, or raise ``ValueError`` if nothing does."""
        if self._recipe.case or name in self._recipe.changes:
            return _TAKEN
        key = ParameterName.parse(name).declaration
        if key and key.default is None and not key.is_required:
            return "is blank, and so is left unset"
        raise ValueError(f"is blank; fill it in, or give `case`, or `changes` with {name}=VALUE")

    def _case(self, wall: Entry) -> Case | None:
        try:
            return Case.model_validate(wall)
        except ValidationError as error:
            for detail in error.errors():
                place = [part for part in detail["loc"] if isinstance(part, str)]
                names = (key.name for key in KEYS.values() if [*key.table, key.field] == place)
                name = next(names, ".".join(place))
                column = next((each for each in self._columns if each.role == name), None)
                cause = explain(Case, detail)
                self._refuse(cause if column else f"{name}: {cause}", column)
        return None

    def _observations(self, case: Case | None) -> list[Entry]:
        """Return the measured values. If the case has a fault, their cells are only checked."""
        found: dict[str, tuple[Entry, float, TableColumn]] = {}
        for column in self._filled(*VALUES):
            quantity = VALUES[column.role]
            try:
                value, spread = self._number(column)
                if case is None:
                    continue
                entry = _observation(column, value, spread, case)
                size = entry["value"] * factor(column.unit, quantity.dimension, case)
                if not 0 <= size <= quantity.largest(case):
                    raise ValueError(f"{value:g} is impossible on this wall")
                _, first_size, first = found.setdefault(quantity.name, (entry, size, column))
                if not math.isclose(size, first_size, rel_tol=AGREEMENT):
                    own, other = (
                        f"{size:.4g} {quantity.unit}",
                        f"{first.title!r} gives {first_size:.4g}",
                    )
                    raise ValueError(
                        f"gives {own}, but {other}; correct one, or leave it out with `columns`"
                    )
            except ValueError as error:
                self._refuse(error, column)
                continue
            if first is not column:
                self._remark(f"agrees with {first.title!r}, which alone is stored", column)
            if value == 0:
                self._remark("0 is taken as measured; leave a blank if it was not", column)
            if column.role in COEFFICIENTS and case.seismic.kv:
                self._remark("is taken as the thrust over γH²/2, with no (1 − kv)", column)
        if case and not found:
            self._remark("nothing was measured")
        return [entry for entry, _, _ in found.values()]


def on_one_line(cell: Cell) -> str:
    """Return a cell's words, without line ends or other control characters."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", as_text(cell)).split())


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")


def _choice(text: str, choices: Sequence[str | bool]) -> str | bool | None:
    letters = re.sub(r"[\s_-]", "", plain(text)).removesuffix("mode")
    for choice in choices:
        own = str(choice).casefold().replace("-", "")
        if letters == own or re.fullmatch(_CHOICES.get(choice, own), letters):
            return choice
    return None


def _chosen(name: str, text: str) -> str | bool:
    """Return the state, movement or other choice that a cell names, or raise ``ValueError``."""
    key = ParameterName.parse(name).declaration
    choices: Sequence[str | bool] = ("active", "passive", "at-rest")
    if key:
        choices = key.choices or (True, False)
    choice = _choice(text, choices)
    if choice is None:
        raise ValueError(f"{text!r:.40} is no {name}; {suggest(text, map(str, choices))}")
    return choice


def _holders(wall: Entry, name: str) -> tuple[list[Any], str | int]:
    """Return the tables that hold a key, which are made if need be, and its field in them."""
    parameter = ParameterName.parse(name)
    key = parameter.declaration
    if key is None:
        return [wall], name
    table: Any = wall
    for step in key.table:
        table = table.setdefault(step, [] if key.is_listed and step == key.table[-1] else {})
    if not key.is_listed:
        return [table], key.field
    while len(table) < (parameter.row or 1):
        table.append([None, None] if isinstance(key.field, int) else {})
    return table if parameter.row is None else table[parameter.row - 1 : parameter.row], key.field


def _put(wall: Entry, name: str, value: Any) -> None:
    tables, field = _holders(wall, name)
    for table in tables:
        table[field] = value


def _share(wall: Entry, unit: str) -> float | None:
    """Return the size of a unit that is a share of the wall's height or of the least φ."""
    if unit not in SHARES:
        return None
    name, share = SHARES[unit]
    tables, field = _holders(wall, name)
    return share * float(min(table[field] for table in tables))


def _observation(column: TableColumn, value: float, spread: float, case: Case) -> Entry:
    """Return the entry of a measured value. Of an inclined thrust, it has the horizontal part."""
    share, note = 1.0, ""
    if column.role.endswith("_inclined"):
        unknown = {"water", "wall adhesion", "wall friction by layer"} & set(features(case))
        if unknown or (case.state == "at-rest" and case.wall.delta):
            why = f"with {min(unknown)}" if unknown else "at rest"
            raise ValueError(f"{why} the thrust is not inclined at δ; give its horizontal part")
        sense = -1 if case.state == "passive" else 1
        share = math.cos(math.radians(case.wall.batter + sense * case.wall.delta))
        note = f"The horizontal part of an inclined {value:g}."
    entry = {"quantity": VALUES[column.role].name, "value": _rounded(value * share)}
    return entry | {
        "unit": column.unit,
        "uncertainty": _rounded(spread * share) or None,
        "note": note,
    }
