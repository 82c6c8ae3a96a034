"""Adding a table of tests: each row becomes a test of the dataset, by the table's recipe."""

import copy
import json
import math
import re
import tempfile
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...solvers.arguments import listed
from ...solvers.case import Case
from ...solvers.parameters import KEYS, ParameterName, features
from ..errors import Fault, InputError, suggest
from ..files.delimited import Row
from ..files.numbers import AmbiguousMark, Cell, Decimal, Numbers, is_missing, with_spread
from ..files.text import decode
from ..files.toml import TomlFile, explain
from ..formats.loader import MANIFEST, read_folder
from ..formats.schema import check_id
from ..importer.proposal.questions import Stated
from ..importer.proposal.tables import as_text
from ..importer.proposal.vocabulary import plain
from ..importer.recipe import LEFT_OUT, as_ranges, from_ranges
from ..importer.source import Source, cut
from ..importer.table_recipe import (
    COEFFICIENTS,
    MOST_ROWS,
    SHARES,
    VALUES,
    TableColumn,
    TableRecipe,
    dimension,
    is_of_the_case,
    propose_table,
    read_table_recipe,
)
from ..model import Dataset, Obtained, Parameter
from ..units import factor, parse_angle
from .addition import check_target, short_name
from .draft import copy_folder, keep_original, put_in_place, turn_to_write

RECIPE_SUFFIX = ".recipe.toml"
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
_REQUIRED = ("state", "height", "unit_weight", "phi")

Entry = dict[str, Any]


class Rows:
    """The ``tests`` that a recipe makes of a table, by their lines, as ``dataset.toml`` has them.

    Their ``id`` is the name in the table, which may be empty or unfit. If any row has a fault,
    ``InputError`` is raised with them all. Unless the table ``is_cited``, each needs a reference.
    """

    def __init__(self, source: Source, recipe: TableRecipe, is_cited: bool = True) -> None:
        self._is_cited = is_cited
        self._path, self._recipe = source.path, recipe
        self._columns = [column for column in recipe.columns if column.role != LEFT_OUT]
        self._faults: list[Fault] = []
        self._remarks: dict[tuple[str, str], list[int]] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        self._given = self._given_wall()
        self._check_columns()
        if recipe.sheet_number > len(source.sheets):
            raise InputError(Fault(source.path, f"has no sheet {recipe.sheet_number}"))
        self._sheet = source.sheets[recipe.sheet_number - 1]
        rows = list(self._filled_down())
        numeric = [c for c in self._columns if dimension(c.role) or c.role == "uncertainty"]
        cells = (with_spread(_cell(row, column))[0] for row in rows for column in numeric)
        self._numbers = Numbers(cells, self._sheet.delimiter, recipe.decimal)
        self.tests = {row.line: self._test(row) for row in rows}
        first_lines: dict[str, int] = {}
        for row in rows:
            first = first_lines.setdefault(repr(row.cells), row.line)
            if first != row.line and self._words(row, "name"):
                self._refuse(row, None, f"repeats line {first}, and would count twice")
        if self._faults:
            raise InputError(*sorted(self._faults, key=lambda fault: fault.line or 0))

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

    def _given_wall(self) -> Entry:
        """Return the tables of the case that every row starts from."""
        case = self._recipe.case
        given = case.model_dump(mode="json", exclude_defaults=True) if case else {}
        for name, value in self._recipe.changes.items():
            if not is_of_the_case(name):
                cause = f"{name!r} is unknown; {suggest(name, ['state', *KEYS])}"
                raise InputError(Fault("`changes`", cause))
            _put(given, name, value)
        return given

    def _check_columns(self) -> None:
        """Refuse a table that lacks a column which it needs, or has one twice."""
        causes, seen = [], dict[tuple[Any, ...], str]()
        for column in self._columns:
            may_repeat = column.role in ("name", "reference", "note", *VALUES)
            first = seen.setdefault((column.role, column.name, column.of), column.title)
            if not may_repeat and len(self._with_role(column.role, column.name, column.of)) > 1:
                causes.append(f"{first!r} and another column are both {column.role}; see `columns`")
            owners = [each for each in self._columns if each.number == column.of]
            if column.role == "uncertainty" and not (owners and dimension(owners[0].role)):
                causes.append(f"{column.title!r} is the uncertainty of no column of numbers")
        known = {ParameterName.parse(column.role).key or column.role for column in self._columns}
        known |= {"state" for column in self._columns if column.state}
        if not known & VALUES.keys():
            causes.append(f"has no column of {', '.join(VALUES)}; `columns` can name one")
        if not (self._is_cited or "reference" in known):
            causes.append("has no column of references, so give `citation`")
        known |= {ParameterName.parse(name).key or name for name in self._recipe.changes}
        for name in _REQUIRED:
            if name not in known and not self._recipe.case:
                how = f"name it with `columns`, as {name}=HEADER, or give `case` or `changes`"
                causes.append(f"has no column of {name}; {how}")
        if causes:
            raise InputError(*(Fault(self._path, cause) for cause in causes))

    def _with_role(self, role: str, name: str = "", of: int | None = None) -> list[TableColumn]:
        return [
            each for each in self._columns if (each.role, each.name, each.of) == (role, name, of)
        ]

    def _filled_down(self) -> Iterator[Row]:
        """Yield the rows of tests, with the cell above in place of a merged one or a ditto mark.

        So it is, too, for a blank reference. A measured value is never repeated.
        """
        rows = [row for row in self._sheet.rows if row.cells and row.line > self._recipe.header]
        end = rows[-1].line if rows else 0
        merged = {
            (index + 1, line)
            for index, top, bottom in self._sheet.merged
            for line in range(top + 1, min(bottom, end) + 1)
        }
        references = self._with_role("reference")
        repeatable = [each for each in self._columns if each.role not in VALUES]
        width = max(column.number for column in self._recipe.columns)
        tests, above = set(from_ranges(self._recipe.lines)), dict[int, Cell]()
        for row in rows:
            cells = row.cells + [""] * (width - len(row.cells))
            is_in_a_run = bool(references) and _cell(row, references[0]) == ""
            for column in repeatable:
                cell, number = _cell(row, column), column.number
                is_implied = (number, row.line) in merged or (is_in_a_run and column in references)
                is_repeated = str(cell).casefold() in _DITTO or (cell == "" and is_implied)
                if is_repeated and above.get(number, "") != "":
                    cell = cells[number - 1] = above[number]
                    if row.line in tests:
                        self._remark(row, column, "is taken from the row above")
                if row.line in tests or cell != "":
                    above[number] = cell
            if row.line in tests:
                yield Row(row.line, cells)

    def _remark(self, row: Row, column: TableColumn | None, cause: str) -> None:
        self._remarks.setdefault((column.title if column else "", cause), []).append(row.line)

    def _refuse(self, row: Row, column: TableColumn | None, cause: object) -> None:
        hint = "; give `decimal`" if isinstance(cause, AmbiguousMark) else ""
        title = column.title if column else None
        self._faults.append(Fault(self._path, f"{cause}{hint}", row.line, title))

    def _test(self, row: Row) -> Entry:
        named = max(column.number for column in self._recipe.columns if column.header)
        if self._sheet.delimiter in (",", " ") and any(row.cells[named:]):
            cause = (
                f"has more cells than the header; quote any that holds {self._sheet.delimiter!r}"
            )
            self._refuse(row, None, cause)
            return {}
        count = len(self._faults)
        wall, spreads = self._wall(row)
        case = self._case(row, wall) if len(self._faults) == count else None
        if not (self._is_cited or self._words(row, "reference")):
            self._refuse(row, None, "has no reference; give it one, or give `citation`")
        tags = {}
        for column in self._columns:
            if column.role == "tag" and (text := _text(_cell(row, column))):
                tags[column.name] = self._spellings.setdefault((column.name, plain(text)), text)
            elif column.role == "tag":
                self._remark(row, column, "is blank, so there is no such tag")
        reason = self._words(row, "excluded")
        if (answer := _choice(reason, (True, False))) is not None:
            reason = "The table marks it as excluded." if answer else ""
        moved = case and case.wall.displacement
        if moved:
            self._remark(row, None, "the displacement is taken for that of the limit state")
        return {
            "id": self._words(row, "name"),
            "source": {"citation": self._words(row, "reference")},
            "group": self._words(row, "group"),
            "tags": tags,
            "excluded": reason,
            "note": self._words(row, "note"),
            "case": wall,
            "limit": moved or None,
            "parameters": spreads,
            "observations": self._observations(row, case),
        }

    def _words(self, row: Row, role: str) -> str:
        """Join the cells that have one role, as an author and a year do."""
        found = ""
        for column in self._with_role(role):
            if (text := _text(_cell(row, column))) not in found:
                found = f"{found} {text}".strip()
        return found

    def _number(self, row: Row, column: TableColumn) -> tuple[float, float | None]:
        """Return a cell's value and uncertainty in its column's unit, or raise ``ValueError``."""
        cell, spread = with_spread(_cell(row, column))
        value = parse_angle(str(cell)) if column.unit == "deg" else None
        if column.unit in SHARES and (parts := re.fullmatch(r"(\d)/([1-9])", str(cell))):
            value = int(parts[1]) / int(parts[2])
        if value is None:
            value = self._numbers.read(cell)
        is_relative = False
        for other in self._with_role("uncertainty", of=column.number):
            if not is_missing(_cell(row, other)):
                if spread is not None:
                    raise ValueError(f"has an uncertainty, and so has {other.title!r}")
                spread, is_relative = _cell(row, other), other.unit == "%"
        if spread is None:
            return value, None
        if isinstance(spread, str) and spread.endswith("%"):
            spread, is_relative = spread[:-1].strip(), True
        size = self._numbers.read(spread)
        if size < 0:
            raise ValueError(f"its uncertainty, {size:g}, is negative")
        return value, (_rounded(size * abs(value) / 100) if is_relative else size) or None

    def _wall(self, row: Row) -> tuple[Entry, dict[str, float]]:
        """Return the tables of a row's case, and the uncertainties of its keys."""
        wall, spreads = copy.deepcopy(self._given), {}
        own = [c for c in self._columns if is_of_the_case(c.role)]
        states = {c.state for c in self._columns if c.state and not is_missing(_cell(row, c))}
        for column in sorted(own, key=lambda column: column.unit in SHARES):
            try:
                if is_missing(_cell(row, column)):
                    if not (column.role == "state" and states):
                        self._remark(row, column, self._for_a_blank(column.role))
                elif kind := dimension(column.role):
                    value, spread = self._number(row, column)
                    size = _share(wall, column.unit) or factor(column.unit, kind)
                    _put(wall, column.role, _rounded(value * size))
                    if spread:
                        spreads[column.role] = _rounded(spread * size)
                else:
                    _put(wall, column.role, _chosen(column.role, as_text(_cell(row, column))))
                    states |= {wall["state"]} if column.role == "state" else set()
            except ValueError as error:
                self._refuse(row, column, error)
            except LookupError:  # what it is a share of has a fault of its own
                continue
        moves_otherwise = wall.get("wall", {}).get("movement") != "rotation"
        is_given = "pivot_depth" in self._given.get("wall", {}) and not self._has(
            row, "pivot_depth"
        )
        if moves_otherwise and is_given and self._has(row, "movement"):
            del wall["wall"]["pivot_depth"]
            self._remark(row, None, "the movement needs no pivot_depth, so that is not used")
        if len(states) > 1:
            self._refuse(row, None, f"is both {' and '.join(sorted(states))}; give each a row")
        elif states:
            wall["state"] = states.pop()
        return dict(sorted(wall.items(), key=lambda item: item[0] != "state")), spreads

    def _has(self, row: Row, role: str) -> bool:
        return any(not is_missing(_cell(row, column)) for column in self._with_role(role))

    def _for_a_blank(self, name: str) -> str:
        """Say what stands for a blank key, or raise ``ValueError`` if nothing does."""
        if self._recipe.case or name in self._recipe.changes:
            return _TAKEN
        key = ParameterName.parse(name).declaration
        if key and key.default is None and not key.is_required:
            return "is blank, and so is left unset"
        raise ValueError(f"is blank; fill it in, or give `case`, or `changes` with {name}=VALUE")

    def _case(self, row: Row, wall: Entry) -> Case | None:
        try:
            return Case.model_validate(wall)
        except ValidationError as error:
            for detail in error.errors():
                place = ".".join(part for part in detail["loc"] if isinstance(part, str))
                name = short_name(place)
                column = next(iter(self._with_role(name)), None)
                cause = explain(Case, detail)
                self._refuse(row, column, cause if column else f"{name}: {cause}")
        return None

    def _observations(self, row: Row, case: Case | None) -> list[Entry]:
        """Return the measured values. If the case has a fault, their cells are only checked."""
        found: dict[str, tuple[Entry, float, TableColumn]] = {}
        for column in self._columns:
            if column.role not in VALUES or is_missing(_cell(row, column)):
                continue
            quantity = VALUES[column.role]
            try:
                value, spread = self._number(row, column)
                if case is None:
                    continue
                entry = _observation(column, value, spread, case)
                size = entry["value"] * factor(column.unit, quantity.dimension, case)
                if not 0 <= size <= quantity.largest(case):
                    raise ValueError(f"{value:g} is impossible on this wall")
                _, first_size, first = found.setdefault(quantity.name, (entry, size, column))
                if not math.isclose(size, first_size, rel_tol=AGREEMENT):
                    sizes = (
                        f"{size:.4g} {quantity.unit}, but {first.title!r} gives {first_size:.4g}"
                    )
                    raise ValueError(f"gives {sizes}; correct one, or leave it out with `columns`")
            except ValueError as error:
                self._refuse(row, column, error)
                continue
            if first is not column:
                self._remark(row, column, f"agrees with {first.title!r}, which alone is stored")
            if value == 0:
                self._remark(row, column, "0 is taken as measured; leave a blank if it was not")
            if column.role in COEFFICIENTS and case.seismic.kv:
                self._remark(row, column, "is taken as the thrust over γH²/2, with no (1 − kv)")
        if case and not found:
            self._remark(row, None, "nothing was measured")
        return [entry for entry, _, _ in found.values()]


def _cell(row: Row, column: TableColumn) -> Cell:
    return row.cell(column.number - 1)


def _text(cell: Cell) -> str:
    """Return a cell's words on one line. A mark for a blank has none."""
    text = "" if is_missing(cell) else as_text(cell)
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())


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


def _observation(column: TableColumn, value: float, spread: float | None, case: Case) -> Entry:
    """Return the entry of a measured value. Of an inclined thrust, it has the horizontal part."""
    quantity = VALUES[column.role].name
    entry = {"quantity": quantity, "value": value, "unit": column.unit, "uncertainty": spread}
    if column.role.endswith("_inclined"):
        unknown = {"water", "wall adhesion", "wall friction by layer"} & set(features(case))
        if unknown or (case.state == "at-rest" and case.wall.delta):
            why = f"with {min(unknown)}" if unknown else "at rest"
            raise ValueError(f"{why} the thrust is not inclined at δ; give its horizontal part")
        sense = -1 if case.state == "passive" else 1
        share = math.cos(math.radians(case.wall.batter + sense * case.wall.delta))
        entry["value"] = _rounded(value * share)
        entry["uncertainty"] = spread and _rounded(spread * share)
        entry["note"] = f"The horizontal part of an inclined {value:g}."
    return entry


@dataclass(frozen=True)
class _Table:
    """A table that has been read, and what the user says of all its tests."""

    source: Source
    recipe: TableRecipe
    tests: dict[int, Entry]
    citation: str
    title: str
    obtained: Obtained
    parameters: Mapping[str, Parameter]


def add_table(
    file: str | PathLike[str],
    into: str | PathLike[str],
    name: str,
    *,
    columns: Sequence[str] = (),
    units: Sequence[str] = (),
    series: str | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    recipe: str | PathLike[str] | None = None,
    case: Case | None = None,
    changes: Mapping[str, Any] | None = None,
    citation: str = "",
    title: str = "",
    obtained: Obtained | None = None,
    parameters: Mapping[str, Parameter] | None = None,
    append: bool = False,
    force: bool = False,
    dry_run: bool = False,
) -> tuple[Dataset, TableRecipe]:
    """Make or extend a dataset from a table that has a row for each test, all or nothing.

    Parameters
    ----------
    file : str or path-like
        Delimited text or a workbook, with up to 5,000 tests under a header.
    into : str or path-like
        A folder of datasets.
    name : str
        The dataset's id, which names its folder there.
    columns : sequence of str, optional
        The roles that the headers do not give, as 'K_horizontal=K', 'phi=Angle' or 'tag=Dr'. A role
        is a key of the case, 'state', 'thrust' (horizontal), 'thrust_inclined', 'K_horizontal',
        'K_inclined', 'moment', 'resultant' (its height), 'slip_angle', 'uncertainty', 'name',
        'reference', 'group', 'note', 'excluded', 'tag', or '-' to skip the column.
    units : sequence of str, optional
        The units that the headers do not give, as 'gamma=pcf'.
    series : str, optional
        The name or number of the sheet, if there are several.
    decimal : {'point', 'comma'}, optional
        The decimal mark, where the numbers leave it in doubt.
    encoding : str, optional
        A legacy code page, such as 'cp1251'.
    recipe : str or path-like, optional
        A recipe that was made for this table, or for another that has the same columns.
    case : Case, optional
        The wall that gives whatever a row lacks.
    changes : mapping, optional
        Keys for the rows that lack them, in m, kN, kPa and degrees. They win over `case`.
    citation : str, optional
        Of the table itself. It is needed unless every row has a reference.
    title : str, optional
        Of a new dataset.
    obtained : {'recorded', 'tabulated', 'digitised', 'derived', 'unstated'}, optional
        How the values were got.
    parameters : mapping, optional
        A `Parameter` for keys of the case, such as ``phi``. A row's own uncertainty wins.
    append : bool, default False
        Extend a dataset that exists.
    force : bool, default False
        Replace a dataset that exists. It cannot go with `append`.
    dry_run : bool, default False
        Check it all and return what would be stored, but change nothing.

    Returns
    -------
    dataset : Dataset
        As it now reads back, with the new tests last. Its ``notes`` are those on the table.
    recipe : object
        Its ``as_toml()`` says how the tests were made.

    Raises
    ------
    InputError
        With every faulty row, or with the argument that would settle a doubt. Nothing is changed.
    """
    try:
        target = Path(into) / check_id(name)
    except ValueError as error:
        raise InputError(Fault("`name`", str(error))) from None
    if append and force:
        raise InputError(Fault("`force`", "cannot go with `append` for a table; choose one"))
    earlier = None if recipe is None else read_table_recipe(Path(recipe))
    encoding = encoding or (earlier.encoding if earlier else None)
    source = cut(Path(file), encoding, MOST_ROWS)
    stated = Stated(listed(columns), listed(units), series=series)
    proposed, notes = propose_table(source, stated, earlier)
    given = {"encoding": encoding, "decimal": decimal, "case": case}
    amended = {key: value for key, value in given.items() if value is not None}
    values = {short_name(key): value for key, value in (changes or {}).items()}
    used = proposed.model_copy(update=amended | {"changes": proposed.changes | values})
    rows = Rows(source, used, is_cited=bool(_text(citation)))
    origins = {short_name(key): value for key, value in (parameters or {}).items()}
    for key in origins:
        if not is_of_the_case(key):
            raise InputError(Fault("an origin", f"{key!r} is unknown; {suggest(key, KEYS)}"))
    about = _text(citation), _text(title), obtained or "unstated", origins
    table = _Table(source, used, rows.tests, *about)
    notes += rows.notes

    if dry_run or not target.parent.exists():  # a refusal must not leave even an empty folder
        with tempfile.TemporaryDirectory() as scratch:
            dataset = _drafted(Path(scratch) / name, target, table, append, force)
    if dry_run:
        return replace(dataset, notes=(*notes, *dataset.notes)), used
    with turn_to_write(target) as scratch_folder:
        notes += _drafted(scratch_folder / name, target, table, append, force).notes
        put_in_place(scratch_folder / name, target)
        return replace(read_folder(target), notes=tuple(notes)), used


def _drafted(folder: Path, target: Path, table: _Table, append: bool, force: bool) -> Dataset:
    """Write the dataset as it is to be in a new folder, and read it back.

    Its notes and faults are given at the lines of the table.
    """
    check_target(target, append or force)
    path = table.source.path
    base = read_folder(target) if append and target.exists() else None
    citation = table.citation or f"The works that are cited in {_text(path.name)}"
    folder.mkdir()
    if base:
        text = _text_to_extend(base, table)
        copy_folder(target, folder)
    else:
        head = {"format": 1, "title": table.title or target.name}
        head |= {"made_up": table.recipe.made_up or None, "source": {"citation": citation}}
        text = _as_lines(head)
    original = keep_original(folder, "table", path, table.source.content)
    (folder / f"{original}{RECIPE_SUFFIX}").write_bytes(table.recipe.as_toml().encode())

    tests, notes = _completed(table, base, original)
    blocks = [f"\n[[tests]]\n{_as_lines(test)}" for test in tests]
    (folder / MANIFEST).write_bytes("".join([text, *blocks]).encode(errors="replace"))
    starts = list(accumulate(part.count("\n") for part in (text, *blocks)))
    lines = list(table.tests)

    def at_their_rows(faults: Sequence[Fault]) -> Iterator[Fault]:
        for fault in faults:
            if fault.file == folder / MANIFEST and fault.line and fault.line > starts[0]:
                line = lines[bisect_right(starts, fault.line - 1) - 1]
                cause = fault.cause.replace("[units]", "`units`")
                yield Fault(path, cause, line, (fault.field or "").rpartition(".")[2])

    try:
        dataset = read_folder(folder)
    except InputError as error:
        raise InputError(*(list(at_their_rows(error.faults)) or error.faults)) from None
    return replace(dataset, notes=(*notes, *at_their_rows(dataset.notes)))


def _text_to_extend(base: Dataset, table: _Table) -> str:
    """Return a dataset's own TOML, if the table's tests would mean the same at its end."""
    assert base.folder is not None
    file = TomlFile(base.folder / MANIFEST)
    text = decode(file.path, file.content)[0]
    is_shared = file.data.keys() & {"case", "units", "parameters"}
    originals = {test["row"]["table"] for test in file.data["tests"] if "row" in test}
    recipes = [read_table_recipe(base.folder / f"{each}{RECIPE_SUFFIX}") for each in originals]
    sheets = {(each.file_sha256, each.sheet_number) for each in recipes}
    if is_shared or not re.search(r"^\s*\[\[tests\]\]", text, re.MULTILINE):
        cause = "has a shared [case], [units] or [parameters], or no [[tests]]"
    elif table.recipe.made_up and not base.made_up:
        cause = "is not made up, as the table is"
    elif table.title and table.title != base.title:
        cause = "has a title already"
    elif (table.recipe.file_sha256, table.recipe.sheet_number) in sheets:
        cause = "has this table already"
    else:
        return text.rstrip("\n") + "\n"
    raise InputError(Fault(base.folder, f"{cause}, so `append` cannot add the table to it"))


def _completed(
    table: _Table, base: Dataset | None, original: str
) -> tuple[list[Entry], list[Fault]]:
    """Give each test its id, source and origins, and return them with notes on any new names."""
    path, faults, notes, tests = table.source.path, [], [], []
    held = {(test.id.casefold(), base.source_of(test)) for test in base.tests} if base else set()
    taken = {name for name, _ in held}
    for line, test in table.tests.items():
        name, reference = test["id"], test["source"]["citation"]
        source = {"citation": reference, "through": table.citation}
        if not reference:
            is_the_datasets = base is None or base.citation == table.citation
            source = {} if is_the_datasets else {"citation": table.citation}
        wanted = _as_id(name) or f"line-{line}"
        if name and base and (wanted.casefold(), source.get("citation", base.id)) in held:
            faults.append(Fault(path, f"{base.id} has the test {name!r:.40} already", line))
        free = wanted
        while free.casefold() in taken:
            free += f"-line-{line}"
        taken.add(free.casefold())
        note = test["note"]
        if name and free != name:
            note = f"The table calls it {name}. {note}".strip()
            why = "is taken" if free != wanted else "cannot name a file"
            if free != name.replace(" ", "-"):
                notes.append(Fault(path, f"{name!r:.40} {why}, so the test is called {free}", line))
        origins = {key: dict(vars(each)) for key, each in table.parameters.items()}
        for key, spread in test["parameters"].items():
            origins.setdefault(key, {"origin": "unstated"})["uncertainty"] = spread
        observations = [each | {"obtained": table.obtained} for each in test["observations"]]
        own = {"id": free, "source": source, "note": note, "parameters": origins}
        own |= {"observations": observations, "row": {"table": original, "line": line}}
        tests.append(test | own)
    if faults:
        raise InputError(*faults)
    return tests, notes


def _as_id(name: str) -> str:
    """Return the nearest id to a name, which is empty if there is none."""
    text = re.sub(r"[^\w.-]+", "-", name).encode()[:60].decode(errors="ignore").strip("-._")
    try:
        return check_id(text)
    except ValueError:
        return ""


def _as_lines(table: Entry) -> str:
    """Write the keys of a TOML table, one to a line. tomlkit is too slow for thousands of tests."""
    return "".join(f"{pair}\n" for pair in _pairs(table))


def _pairs(table: Entry) -> Iterator[str]:
    for key, value in table.items():
        if value not in (None, "", {}, []):
            name = key if re.fullmatch(r"[A-Za-z_]+", key) else _inline(key)
            yield f"{name} = {_inline(value)}"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")  # JSON's forms are TOML's too
