"""The recipe of a table that has a row for each test: its rows, and what each column holds."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import tomli_w
from pydantic import AfterValidator, Field, model_validator

from ...solvers.case import Case, Model, State
from ...solvers.parameters import KEYS, ParameterName
from ..errors import Fault, InputError, suggest
from ..files.numbers import Decimal
from ..files.toml import TomlFile
from ..quantities import SINGLE_VALUES, THRUST
from ..units import Dimension, find_unit, unit_name
from .recipe import LEFT_OUT, as_ranges, from_ranges

MOST_TESTS = 5_000
# A sheet is read no further than this, which leaves room for titles and remarks.
MOST_ROWS = 2 * MOST_TESTS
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
_HEADING = "# How the tests were made from the table. Lines and columns count from 1.\n"


class TableColumn(Model):
    """One column. An uncertainty is ``of`` another column, and a header such as Ka has a ``state``.

    ``name`` is its header without the unit, which a tag is called by. An uncertainty is
    ``coverage`` standard deviations.
    """

    number: Annotated[int, Field(ge=1)]
    header: str = ""
    name: str = ""
    role: str
    unit: str = ""
    of: int | None = None
    coverage: Annotated[float, Field(gt=0)] = 1.0
    state: State | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.role not in ROLES and not is_of_the_case(self.role):
            raise ValueError(f"the role {self.role!r} is unknown; {suggest(self.role, ROLES)}")
        if dimension(self.role) and self.unit != column_unit(self.role, self.unit):
            raise ValueError(f"write its unit as {column_unit(self.role, self.unit)!r}")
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
        return _HEADING + tomli_w.dumps(data)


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


def column_unit(role: str, spelling: str) -> str:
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
    is_over_phi = spelling.strip("'′").casefold() in ("phi", "φ", "ϕ")
    if is_over_phi and kind == "angle" and role not in (*VALUES, "phi"):
        return "phi"
    is_a_share = kind == "displacement" and role != "height"
    return unit_name(spelling, kind, relative=role in VALUES or is_a_share)
