"""The tables of ``dataset.toml``, format 1."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from ...solvers.case import Model, Number, Positive
from ...solvers.result import Side
from ..errors import suggest
from ..model import Obtained, Origin
from ..quantities import QUANTITIES, SINGLE_VALUES
from ..units import Dimension, parse_angle, unit_name

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def check_id(text: str) -> str:
    """Check that an id can name a file on any system, and cannot lead out of its folder."""
    shape = re.fullmatch(r"[^\W_]([\w.-]*\w)?", text)
    if not shape or len(text.encode()) > 100 or _RESERVED.fullmatch(text):
        raise ValueError(
            f"{text!r:.60} cannot be an id: use up to 100 letters, digits, '-', '_' and '.', "
            "beginning and ending with a letter or digit"
        )
    return text


def check_program(text: str) -> str:
    """Return the name of another program, which labels its results on pages and in tables."""
    if (
        not re.fullmatch(r"[^\W_][\w .()+/-]{0,39}", text)
        or text != text.strip()
        or text == "measured"
    ):
        raise ValueError(
            f"{text!r:.60} cannot name a program: use up to 40 letters, digits, spaces and .()+/-"
        )
    return text


def as_angle(value: Any) -> Any:
    """Convert an angle that is written as text to degrees, and leave anything else unchanged."""
    angle = parse_angle(value) if isinstance(value, str) else None
    return value if angle is None else angle


def _unit(dimension: Dimension, relative: bool = True) -> AfterValidator:
    return AfterValidator(lambda text: unit_name(text, dimension, relative=relative))


def _filled(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


def _displacement(value: Any) -> Any:
    if isinstance(value, str) or (type(value) in (int, float) and 0 <= value <= 1e9):
        return value
    raise ValueError(f"must be a number from 0 up, or text such as '2 mm', not {value!r:.60}")


def _share(value: float) -> float:
    if not 0 <= value < 1:
        raise ValueError(f"is a share from 0 to below 1, such as 0.03 for 3%, not {value:g}")
    return value


Filled = Annotated[str, AfterValidator(_filled)]
Program = Annotated[str, AfterValidator(check_program)]
Calibration = Annotated[Number, AfterValidator(_share)]


# In the dataset's unit of length, or as text with a unit of its own.
Displacement = Annotated[Any, AfterValidator(_displacement)]


ReferenceField = Literal[
    "author", "title", "journal", "booktitle", "school", "institution", "publisher", "year",
    "volume", "number", "pages", "doi",
]  # fmt: skip


class SourceTable(Model):
    citation: Filled
    through: str = ""
    url: str = ""
    licence: str = ""
    reference: dict[ReferenceField, Filled] = Field(default_factory=dict)


class UnitsTable(Model):
    length: Annotated[str, _unit("length", False)] = "m"
    unit_weight: Annotated[str, _unit("unit weight")] = "kN/m3"
    stress: Annotated[str, _unit("stress", False)] = "kPa"
    # By default, the unit of stress times that of length.
    line_load: Annotated[str, _unit("force", False)] | None = None


class ParameterTable(Model):
    origin: Origin
    uncertainty: Positive | None = None
    note: str = ""


class StructureTable(Model):
    height: Positive
    thickness: Positive
    unit_weight: Positive
    fill_on_top: Annotated[bool, Field(strict=True)] = False


class _Measured(Model):
    quantity: str
    unit: str
    uncertainty: Positive | None = None
    calibration: Calibration | None = None
    obtained: Obtained
    computed_by: Program | None = None
    note: str = ""

    @field_validator("quantity")
    @classmethod
    def _scalar(cls, quantity: str) -> str:
        scalars = [each.name for each in SINGLE_VALUES]
        if quantity == "pressure":
            raise ValueError("pressures go in a CSV file, under [[tests.profiles]]")
        if quantity not in scalars:
            raise ValueError(f"{quantity!r} is unknown; {suggest(quantity, scalars)}")
        return quantity

    @field_validator("unit")
    @classmethod
    def _fits(cls, unit: str, info: ValidationInfo) -> str:
        quantity = QUANTITIES.get(info.data.get("quantity", ""))
        return unit_name(unit, quantity.dimension) if quantity else unit


class ObservationTable(_Measured):
    value: Annotated[Number, Field(ge=-1e12, le=1e12), BeforeValidator(as_angle)]
    displacement: Displacement = None


class CurveTable(_Measured):
    file: Filled
    displacement_unit: Annotated[str, _unit("displacement")]
    original: str = ""
    original_sha256: str = ""
    recipe: str = ""


class ProfileTable(Model):
    file: Filled
    length_unit: Annotated[str, _unit("length")]
    pressure_unit: Annotated[str, _unit("pressure")]
    uncertainty: Positive | None = None
    calibration: Calibration | None = None
    displacement: Displacement = None
    displacement_unit: Annotated[str, _unit("displacement")] | None = None
    side: Side = "below"
    obtained: Obtained
    computed_by: Program | None = None
    note: str = ""
    original: str = ""
    original_sha256: str = ""
    recipe: str = ""


class RowTable(Model):
    """The line of a stored table that a test was made from. Its recipe lies beside that file."""

    table: Filled
    line: Annotated[int, Field(strict=True, ge=1)]


class WallTestTable(Model):
    """Its inner tables are checked one by one, so that a fault in one hides none in another."""

    id: Annotated[str, AfterValidator(check_id)]
    note: str = ""
    pending: str = ""
    group: Filled | None = None
    source: SourceTable | None = None
    tags: dict[Filled, Filled] = Field(default_factory=dict)
    excluded: Filled | None = None
    row: RowTable | None = None
    limit: Displacement = None
    case: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    structure: Any = None
    observations: tuple[Any, ...] = ()
    profiles: tuple[Any, ...] = ()
    curves: tuple[Any, ...] = ()


class KnownTable(Model):
    name: Filled
    parameter: Filled
    value: Annotated[Number, BeforeValidator(as_angle)]


class FitTable(Model):
    title: str = ""
    method: Filled
    free: Annotated[tuple[str, ...], Field(min_length=1)]
    tie: Annotated[Number, Field(ge=0, le=1)] | None = None
    joint: Annotated[bool, Field(strict=True)] = False
    tests: tuple[str, ...] = ()
    quantities: tuple[str, ...] = ()
    options: dict[str, Number | str] = Field(default_factory=dict)
    beside: tuple[KnownTable, ...] = ()


class DatasetTable(Model):
    format: Literal[1]
    title: Filled
    group: Filled | None = None
    made_up: Annotated[bool, Field(strict=True)] = False
    caveats: tuple[str, ...] = ()
    source: SourceTable
    units: Any = None
    case: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Any] = Field(default_factory=dict)
    tests: tuple[Any, ...]
    fits: tuple[Any, ...] = ()
