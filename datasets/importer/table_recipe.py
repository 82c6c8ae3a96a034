"""The recipe of a table that has a row for each test: its rows, and what each column holds."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomlkit
from pydantic import AfterValidator, Field, model_validator

from ...solvers.case import Case, Model, State
from ...solvers.parameters import KEYS, ParameterName
from ..errors import Fault, InputError, suggest
from ..files.delimited import Row, Sheet
from ..files.numbers import Decimal, is_measured, is_missing
from ..files.toml import TomlFile
from ..quantities import SINGLE_VALUES, THRUST
from ..units import Dimension, find_unit, unit_name
from .proposal.headers import name_and_unit, read_heading
from .proposal.questions import Question, Stated, question
from .proposal.tables import Table, as_text, is_value
from .proposal.vocabulary import OTHER_QUANTITIES, SUMMARY, THEORY, plain
from .recipe import LEFT_OUT, as_ranges, from_ranges
from .source import Source, cut

MOST_TESTS = 5_000
# A sheet is read no further than this, which leaves room for titles and remarks.
MOST_ROWS = 2 * MOST_TESTS
# The header is among the first so many rows.
TOP_ROWS = 50
MOST_LAYERS = 99

COEFFICIENTS = ("K_horizontal", "K_inclined")
# The quantity that each role of a measured value gives.
VALUES = {
    **{each.role or each.name: each for each in SINGLE_VALUES if not each.needs_structure},
    **dict.fromkeys(("thrust_inclined", *COEFFICIENTS), THRUST),
}
TEXTS = ("name", "reference", "group", "note", "excluded", "tag")
ROLES = (*TEXTS, *VALUES, "uncertainty", "state", *KEYS, LEFT_OUT)
# The units of a key that are shares of another key, with that key and the share.
SHARES = {
    "H": ("height", 1.0),
    "%H": ("height", 0.01),
    "permille H": ("height", 0.001),
    "phi": ("phi", 1.0),
}
_DIMENSIONS: dict[str, Dimension] = {
    "m": "displacement",
    "kPa": "stress",
    "kN/m": "force",
    "kN/m³": "unit weight",
    "°": "angle",
}

# Headers other than a key's own name and symbol, as ``_letters`` writes them. The first match wins.
_HEADERS = {
    "name": r"(test|run|case|experiment)(id|no|nr|name|number)?|id|name|no|nr|试验(编号)?|编号",
    "reference": r"(ref|reference|source|citation|author|paper|study|publication)s?(year)?|文献",
    "group": r"group",
    "note": r"(note|remark|comment)s?|备注",
    "excluded": r"exclu(ded?|sion)(because|reason)?|reason(for)?exclu(ded|sion)",
    "state": r"(limit|pressure)?state|activepassive|状态",
    "movement": r"(wall)?(mode|movement)+(type)?|位移模式",
    "height": r"墙高",
    "unit_weight": r"(soil|dry|bulk)?unitweight|gamma(d|dry)|重度",
    "phi": r"(soil|peak)?(angle)?(internal)?friction(angle)?|phi(p|peak)|内摩擦角",
    "delta": r"(angle)?(wall|interface)friction(angle)?",
    "slope": r"beta|slopeangle|(backfill|ground|surface)(slope|inclination)(angle)?",
    "displacement": r"s",
    "resultant": r"hh|resultantheight|heightresultant|pointapplication|作用点(高度)?",
    "moment": r"(overturning)?moment|力矩",
    "slip_angle": r"(slip|failure|rupture)(plane|surface)?angle",
}
_THRUST = re.compile(
    r"(?P<word>(?:pressure)?coefficient|thrust|force|load|resultant(?:force|thrust)?|合力)?"
    r"(?:(?P<symbol>[kpf])(?P<state>[ap0o])?e?(?P<across>h)?)?"
)
_STATES = {"a": "active", "p": "passive", "0": "at-rest", "o": "at-rest"}
_ABOUT_A_THRUST = r"horiz(ontal)?|cosdelta|inclined|total|active|passive|lateral|earth"
_SPREAD = re.compile(
    r"uncertainty|±|\+/?-|(?<![a-z])(sd|st\.? ?dev|std( dev)?|standard deviation)(?![a-z])", re.I
)
_FILLER = {"measured", "meas", "observed", "experimental", "exp", "value", "of", "the"}
_GREEK = str.maketrans(
    {"φ": "phi", "Φ": "phi", "δ": "delta", "γ": "gamma", "β": "beta", "ψ": "psi", "ν": "nu"}
)
_MADE_UP = re.compile(r"\bmade[- ]up\b(?! (of|ground|fill))")
_HEADING = "# How the tests were made from the table. Lines and columns count from 1.\n"


class TableColumn(Model):
    """One column. An uncertainty is ``of`` another column, and a header such as Ka has a ``state``.

    ``name`` is its header without the unit, which a tag is called by.
    """

    number: Annotated[int, Field(ge=1)]
    header: str = ""
    name: str = ""
    role: str
    unit: str = ""
    of: int | None = None
    state: State | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.role not in ROLES and not is_of_the_case(self.role):
            raise ValueError(f"the role {self.role!r} is unknown; {suggest(self.role, ROLES)}")
        if dimension(self.role) and self.unit != _unit(self.role, self.unit):
            raise ValueError(f"write its unit as {_unit(self.role, self.unit)!r}")
        if self.role == "tag" and not self.name.strip():
            raise ValueError("a tag needs a name")
        return self

    @property
    def title(self) -> str:
        """Its header or, if it has none, its number."""
        return self.header or f"column {self.number}"


class TableRecipe(Model):
    """How to read the table in the file whose checksum is ``file_sha256``.

    ``lines`` are its tests, which lie under the line ``header``. The ``case``, with its
    ``changes``, gives what they lack.
    """

    format: Literal[1] = 1
    file_sha256: str = ""
    encoding: str | None = None
    decimal: Decimal | None = None
    sheet_number: Annotated[int, Field(ge=1)] = 1
    header: int
    lines: Annotated[str, AfterValidator(lambda text: as_ranges(from_ranges(text)))]
    made_up: bool = False
    changes: dict[str, Any] = Field(default_factory=dict)
    case: Case | None = None
    columns: tuple[TableColumn, ...]

    def as_toml(self) -> str:
        """Write it out for a reader."""
        data = {"format": self.format, **self.model_dump(mode="json", exclude_defaults=True)}
        return _HEADING + tomlkit.dumps(data)


def read_table_recipe(path: Path) -> TableRecipe:
    """Read a table's recipe, or raise ``InputError`` with the line of each fault."""
    file = TomlFile(path)
    if "blocks" in file.data:
        raise InputError(Fault(path, "is the recipe of a file of points, and not of a table"))
    recipe = file.check(TableRecipe, file.data)
    if recipe is None:
        raise InputError(*file.faults)
    return recipe


def is_of_the_case(name: str) -> bool:
    """Tell whether a name is the state, or a key such as ``phi`` or ``phi.2``."""
    parameter = ParameterName.parse(name)
    key = parameter.declaration
    if key is None or parameter.row is None:
        return key is not None or name == "state"
    return key.is_listed and 1 <= parameter.row <= MOST_LAYERS


def dimension(role: str) -> Dimension | None:
    """Return the kind of unit of a role's numbers, or ``None`` if it has no numbers of its own."""
    if role in VALUES:
        return VALUES[role].dimension
    key = ParameterName.parse(role).declaration
    return _DIMENSIONS.get(key.unit, "ratio") if key and key.is_number else None


def _unit(role: str, spelling: str) -> str:
    """Return the name of a column's unit, or raise ``ValueError``."""
    kind = dimension(role)
    assert kind is not None
    if role in COEFFICIENTS:
        if spelling and find_unit(spelling) not in ("ratio", THRUST.load_unit):
            raise ValueError(f"K is a pure number, and is not in {spelling!r}")
        return THRUST.load_unit
    if kind in ("angle", "ratio") and spelling in ("", "g"):
        return "deg" if kind == "angle" else "ratio"
    if not spelling:
        raise ValueError("has no unit")
    if kind == "angle" and _letters(spelling) == "phi" and role not in (*VALUES, "phi"):
        return "phi"
    is_a_share = kind == "displacement" and role != "height"
    return unit_name(spelling, kind, relative=role in VALUES or is_a_share)


def _letters(name: str) -> str:
    """Reduce a name to its letters and digits, with Greek spelt out and idle words left out."""
    words = re.findall(r"[^\W_]+", plain(unicodedata.normalize("NFKC", name).translate(_GREEK)))
    return "".join(word for word in words if word not in _FILLER)


def _declared_names() -> dict[str, str]:
    """Return each key of a case by its place, its name and its symbol.

    A symbol of one letter keeps its capital, since e is a void ratio and h is not H.
    """
    found = {}
    for key in KEYS.values():
        found[_letters(" ".join([*key.table, str(key.field)]))] = key.name
        found[key.label if re.fullmatch("[A-Za-z]", key.label) else _letters(key.label)] = key.name
        if not (key.is_listed and key.label.endswith(f" {key.name}")):  # a "load" is a thrust
            found[_letters(key.name)] = key.name
    return found


_DECLARED = _declared_names()


def _meanings(name: str) -> tuple[str, ...]:
    """Return the roles that a name may have. It may be words and then a symbol, or the reverse."""
    words = name.replace(",", " ").split()[:8]
    for gap in range(1, len(words)):
        first, second = _meanings_of(" ".join(words[:gap])), _meanings_of(" ".join(words[gap:]))
        if shared := tuple(role for role in first if role in second):
            return shared
    return _meanings_of(name)


def _meanings_of(name: str) -> tuple[str, ...]:
    letters = _letters(name)
    symbol = name.strip("'′’ ")
    if symbol == "h":
        return "resultant", "height"
    if letters in ("kh", "k0", "ko") and "K" in name:
        return "K_horizontal", letters.replace("o", "0")
    if is_of_the_case(name.casefold()) and "." in name:
        return (name.casefold(),)
    if key := _DECLARED.get(symbol) or (len(letters) > 1 and _DECLARED.get(letters)):
        return (key,)
    for role, pattern in _HEADERS.items():
        if re.fullmatch(pattern, letters):
            return (role,)
    found = _THRUST.fullmatch(re.sub(_ABOUT_A_THRUST, "", letters))
    if not (found and found[0]):
        return ()
    is_a_coefficient = found["symbol"] == "k" or "coefficient" in letters
    horizontal, inclined = COEFFICIENTS if is_a_coefficient else ("thrust", "thrust_inclined")
    if "inclined" in letters:
        return (inclined,)
    if found["across"] or re.search("horiz|cosdelta", letters):
        return (horizontal,)
    return horizontal, inclined


def _state_in(name: str) -> str | None:
    """Return the state that the header of a measured value names, as Ka does."""
    letters = _letters(name)
    if named := re.search("active|passive", letters):
        return named[0]
    found = _THRUST.fullmatch(re.sub(_ABOUT_A_THRUST, "", letters))
    return _STATES.get(found["state"]) if found else None


@dataclass
class _Heading:
    """A column while its role is being settled. With several ``roles`` it is in doubt."""

    number: int
    title: str
    name: str
    unit: str
    roles: tuple[str, ...]
    is_stated: bool = False
    # What an option can call it: its name if that is plain and its own, or else its number.
    handle: str = ""


def _heading(number: int, names: Sequence[str]) -> _Heading:
    """Read the names over a column, of which the lowest that is no unit says what it holds."""
    texts = [" ".join(text.split()) for text in names if text.strip("()[]-– ")]
    words, unit = list[str](), ""
    for text in texts:
        name, spelling = name_and_unit(unicodedata.normalize("NFKC", text)[:200])
        unit = spelling.strip("-– ") or unit
        if not words or (name and text != "%"):
            words.append(name.rstrip("/") or text)
    if words and not _letters(words[-1]) and not _SPREAD.search(words[-1]):
        words[-2:] = [" ".join(words[-2:])]  # as "measured" is, under K
    title, name = ", ".join(texts), words[-1] if words else ""
    roles = _meanings(name) or _meanings(" ".join(words))
    if unit and not find_unit(unit) and (_meanings(unit) == roles or not _letters(unit)):
        unit = "%" if unit == "%" else ""  # as in "Friction angle (φ)" and "K (measured)"
    if _SPREAD.search(title):
        roles = ("uncertainty",)
    elif find_unit(unit) == "H" and (name == "h" or "h/H" in texts):
        roles = ("resultant",)
    elif unit and roles == ("movement",):
        roles = ("displacement",)
    elif unit and re.fullmatch(r"(dry|bulk)?(density|ρd?|rhod?)", _letters(name)) and "/" in unit:
        roles = ("unit_weight",)
    if roles and roles[0] in VALUES and re.search(OTHER_QUANTITIES[THEORY], plain(title)):
        roles = ()
    return _Heading(number, title, name, unit, roles)


def _understood(row: Row) -> list[str]:
    """Return a role for each cell of a row that would have one as a header."""
    headings = (_heading(0, [as_text(cell)]) for cell in row.cells if not is_measured(cell))
    return [heading.roles[0] for heading in headings if heading.roles]


def _filled(row: Row) -> list[str]:
    return [as_text(cell) for cell in row.cells if cell != ""]


def _table_in(sheet: Sheet) -> Table | None:
    """Return the rows under the header, which is the row near the top that is best understood."""
    rows = [row for row in sheet.rows if row.cells]
    ranks = {
        index: (len(_understood(row)), len(_filled(row)))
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
        has_names = len(_understood(row)) > (0 if "" in row.cells else 1)
        if any(map(is_measured, row.cells)) or not (has_a_unit or has_names):
            break
        last += 1
    header = rows[first : last + 1]
    title = " ".join(cell for row in rows[:first] for cell in _filled(row))
    names = [list(map(as_text, row.cells)) for row in header]
    return Table(sheet, title, names, [row.line for row in header], rows[last + 1 :])


def _headings(table: Table) -> list[_Heading]:
    found = [_heading(index + 1, names) for index, names in table.names.items()]
    counts = Counter(heading.name for heading in found)
    for heading in found:
        is_plain = counts[heading.name] == 1 and re.fullmatch(r"[^\W\d][\w/]*", heading.name)
        heading.handle = heading.name if is_plain else str(heading.number)
    return found


def _names_tests(table: Table) -> bool:
    """Tell whether a table has both a measured value and something about the wall."""
    roles = {heading.roles[0] for heading in _headings(table) if heading.roles}
    return bool(roles & VALUES.keys() and roles & KEYS.keys() - {"displacement"})


def has_a_table(path: Path, encoding: str | None) -> bool:
    """Tell whether a file seems to have a row for each test."""
    try:
        sheets = cut(path, encoding, TOP_ROWS).sheets
    except InputError:
        return False
    return any(map(_names_tests, filter(None, map(_table_in, sheets))))


def _chosen(source: Source, series: str | None) -> tuple[int, Table]:
    """Return the sheet's number and its table."""
    tables = {}
    for number, sheet in enumerate(source.sheets, start=1):
        if (table := _table_in(sheet)) and table.rows:
            tables[number] = table
    if not tables:
        raise InputError(Fault(source.path, "has no header with rows of tests under it"))
    if series is None:
        wanted = [number for number in tables if _names_tests(tables[number])] or list(tables)
    else:
        wanted = [number for number in tables if plain(tables[number].sheet.name) == plain(series)]
        wanted = wanted or [number for number in tables if str(number) == series]
    if len(wanted) != 1:
        sheets = ", ".join(f"{number} {table.sheet.name!r}" for number, table in tables.items())
        raise question(source.path, f"give `series` one sheet's name or number, from: {sheets}")
    return wanted[0], tables[wanted[0]]


def _is_a_test(row: Row, table: Table) -> bool:
    """Tell a test from a remark, a row of means, or the header again."""
    cells = _filled(row)
    is_a_remark = len(cells) == 1 and not is_value(cells[0])
    is_a_header = list(map(as_text, row.cells)) in table.header
    is_a_comment = cells[0].startswith(("# ", "//"))
    sums_up = SUMMARY.fullmatch(plain(cells[0])) and not re.search(r"\d", cells[0])
    return not (is_a_remark or is_a_header or is_a_comment or sums_up)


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
    number, table = _chosen(source, stated.series)
    tests = [row for row in table.rows if _is_a_test(row, table)]
    if len(tests) > MOST_TESTS or sum(bool(row.cells) for row in table.sheet.rows) > MOST_ROWS:
        raise InputError(Fault(path, f"has more than the limit of {MOST_TESTS:,} rows of tests"))
    if not tests:
        raise InputError(Fault(path, "has no header with rows of tests under it"))
    table = replace(table, rows=tests)
    notes = [*source.notes, *_passed_over(source, table)]
    headings = _headings(table)
    if earlier is None:
        columns = _columns(path, table, headings, stated, notes)
    else:
        columns = earlier.columns
        headers = {(heading.number, heading.title) for heading in headings}
        if unlike := headers ^ {(column.number, column.header) for column in columns}:
            raise question(path, f"its column {min(unlike)[0]} has not the header of the `recipe`")
    found = {
        "file_sha256": checksum,
        "sheet_number": number,
        "header": table.header_lines[-1],
        "lines": as_ranges(row.line for row in tests),
        "made_up": _MADE_UP.search(plain(table.title)) is not None,
        "columns": columns,
    }
    return TableRecipe.model_validate({**dict(earlier or ()), **found}), notes


def _passed_over(source: Source, table: Table) -> Iterator[Fault]:
    for sheet in source.sheets:
        if sheet is not table.sheet and any(row.cells for row in sheet.rows):
            yield Fault(source.path, f"the sheet {sheet.name!r} is not read")
    read = {row.line for row in table.rows}
    others = {row.line for row in table.sheet.rows if row.cells} - read - set(table.header_lines)
    if others:
        yield Fault(source.path, f"lines not read as tests: {as_ranges(sorted(others))}")
    if hidden := sorted(read & table.sheet.hidden):
        yield Fault(source.path, f"hidden rows, which are read: {as_ranges(hidden)}")


def _columns(
    path: Path, table: Table, headings: list[_Heading], stated: Stated, notes: list[Fault]
) -> tuple[TableColumn, ...]:
    """Settle each column's role and unit, or ask."""
    entries = _state_roles(path, headings, stated.columns)
    for heading in headings:
        if not heading.is_stated:
            notes += _infer_role(path, table, heading, headings)
    if doubtful := [heading for heading in headings if len(heading.roles) > 1]:
        doubts = "; ".join(f"{h.title!r} may be {' or '.join(h.roles)}" for h in doubtful)
        first, second = (
            [*entries, *(f"{h.roles[n]}={h.handle}" for h in doubtful)] for n in (0, 1)
        )
        if any("inclined" in heading.roles[1] for heading in doubtful):
            doubts += ", which differ by cos δ on a vertical wall"
        raise question(path, f"{doubts}. Say which, with `columns={first}` or `columns={second}`")

    units = {}
    for entry in stated.units:
        name, _, spelling = entry.rpartition("=")
        heading = _called(path, headings, name, "`units`", "gamma=pcf")
        if not (dimension(heading.roles[0]) or heading.roles == ("uncertainty",)):
            raise question(path, f"`units`: {heading.title!r} is not read as numbers")
        units[heading.number] = spelling.strip()
    columns, faults = [], []
    for heading in headings:
        try:
            if heading.number in units:
                heading.unit = units[heading.number]
            elif dimension(heading.roles[0]) and read_heading([heading.title]).has_a_factor:
                raise ValueError("has a factor, which cannot be applied")
            columns.append(_column(heading, headings))
        except ValueError as error:
            how = f"`units` gives a unit, as {heading.handle}=UNIT, and `columns` another role"
            faults.append(Fault(path, f"{error}. {how}", table.header_lines[0], heading.title))
    if faults:
        raise Question(*faults)
    return tuple(columns)


def _state_roles(path: Path, headings: list[_Heading], entries: Sequence[str]) -> list[str]:
    """Apply the roles that the user states, and return those entries as ROLE=COLUMN."""
    if not any("=" in entry for entry in entries) and len(entries) == len(headings):
        entries = [f"{role}={h.number}" for role, h in zip(entries, headings, strict=True)]
    for entry in entries:
        text, _, name = (part.strip() for part in entry.partition("="))
        heading = _called(path, headings, name, "`columns`", "phi=Angle")
        meant = _heading(0, [text])
        heading.roles = (text,) if text in ROLES else (LEFT_OUT,) if text == "-" else meant.roles
        if not heading.roles:
            raise question(path, f"`columns`: {text!r} is no role; {suggest(text, ROLES)}")
        heading.unit = meant.unit or heading.unit
        heading.is_stated = True
    return [entry for entry in entries if len(_heading(0, [entry.partition("=")[0]]).roles) < 2]


def _called(path: Path, headings: list[_Heading], name: str, option: str, like: str) -> _Heading:
    """Return the one column that has this header, name, number or role."""
    name = name.strip()
    for found in (
        [each for each in headings if name in (each.title, each.name, str(each.number))],
        [each for each in headings if plain(name) in (plain(each.title), plain(each.name))],
        [each for each in headings if each.roles == (name,)],
    ):
        if name and len(found) == 1:
            return found[0]
    known = ", ".join(f"{each.number} {each.title!r}" for each in headings)
    cause = f"{option} must name one column in each entry, as in {like}, by its header or number"
    raise question(path, f"{cause}; {name!r} does not. They are: {known}")


def _infer_role(
    path: Path, table: Table, heading: _Heading, headings: list[_Heading]
) -> Iterator[Fault]:
    """Settle a role that depends on a column's cells or on the other columns, with any note."""
    others = [each for each in headings if each is not heading]
    taken = {each.roles[0] for each in others if len(each.roles) == 1}
    cells = [row.cell(heading.number - 1) for row in table.rows]
    cells = [cell for cell in cells if not is_missing(cell)]
    letters, title = _letters(heading.name), repr(heading.title or f"column {heading.number}")
    if not cells and len(heading.roles) != 1:
        heading.roles = (LEFT_OUT,)
        yield Fault(path, f"{title} is empty")
    elif letters == "year" and "reference" in taken:
        heading.roles = ("reference",)
    elif letters in ("no", "nr") and "name" in taken:
        heading.roles = (LEFT_OUT,)
    elif heading.roles == ("resultant", "height") and "height" in taken:
        heading.roles = ("resultant",)
    elif letters == "thrust" and len(heading.roles) > 1:  # as it is everywhere else
        heading.roles = ("thrust",)
        cause = f"is taken for the horizontal thrust; if not, add thrust_inclined={heading.handle}"
        yield Fault(path, f"{title} {cause} to `columns`")
    elif len(heading.roles) != 1 and heading.name and 2 * sum(map(is_value, cells)) < len(cells):
        heading.roles = ("tag",)
    elif not heading.roles:
        heading.roles = (LEFT_OUT,)
        cause = f"is not understood, and is left out; `columns` can add it, as tag={heading.handle}"
        yield Fault(path, f"{title} {cause} or by another role")


def _column(heading: _Heading, headings: list[_Heading]) -> TableColumn:
    """Return a column of the recipe, or raise ``ValueError`` if its unit does not fit."""
    (role,) = heading.roles
    keys: dict[str, Any] = {"number": heading.number, "header": heading.title, "role": role}
    if role == "tag":
        keys["name"] = heading.name.lower() or f"column {heading.number}"
    if dimension(role):
        keys["unit"] = _unit(role, heading.unit)
    if role in VALUES:
        keys["state"] = _state_in(heading.name)
    if role == "uncertainty":
        owner = _owner(heading, headings)
        keys["of"] = owner.number
        if "%" in heading.unit or "%" in heading.name:
            keys["unit"] = "%"
        elif heading.unit and find_unit(heading.unit) != _unit(owner.roles[0], owner.unit):
            raise ValueError(f"must be in the unit of {owner.title!r}, or in %")
    return TableColumn(**keys)


def _owner(spread: _Heading, headings: list[_Heading]) -> _Heading:
    """Return the column of which this is the uncertainty: the one it names, or that on its left."""
    name = _SPREAD.sub(" ", spread.name).strip(" ()_,.%")
    numbers = [each for each in headings if dimension(each.roles[0])]
    found = [each for each in numbers if _letters(each.name) == _letters(name)]
    found = found or [each for each in numbers if each.roles[0] in _meanings(name)]
    if not found and (spread.is_stated or not _letters(name)):
        found = [each for each in numbers if each.number == spread.number - 1]
    if not found:
        raise ValueError("is an uncertainty, but neither names its column nor follows it")
    return min(found, key=lambda each: abs(each.number + 1 - spread.number))
