"""A recipe: plain data that say exactly how the cells of one file become points."""

import re
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

import tomlkit
from pydantic import AfterValidator, Field, model_validator

from ...solvers.case import Model, Number
from ..errors import InputError
from ..files.delimited import MAX_ROWS
from ..files.numbers import Decimal
from ..files.toml import TomlFile
from ..formats.points import AXES, Axis
from ..quantities import SINGLE_VALUES
from ..units import Dimension, unit_name

LEFT_OUT = "left out"
PRESSURES = ("pressure", "coefficient")
# The quantities that a column can hold as a curve against displacement, by their roles.
CURVES = {quantity.role: quantity for quantity in SINGLE_VALUES if quantity.role}
MEASURED = (*PRESSURES, *CURVES)
ROLES = (*AXES, *PRESSURES, "uncertainty", "displacement", *CURVES, "stage", "series", LEFT_OUT)
DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(AXES, "length"),
    **dict.fromkeys(PRESSURES, "pressure"),
    "displacement": "displacement",
    **{role: quantity.dimension for role, quantity in CURVES.items()},
}
# The units of a load on the whole wall, and what each becomes over the wall's width in m.
PER_WIDTH = {
    "kN": "kN/m",
    "N": "N/m",
    "kgf": "kgf/m",
    "tf": "tf/m",
    "kN*m": "kN*m/m",
    "N*m": "N*m/m",
}
HEADING = """\
# How the points were made from the file. Each value is (reading - offset) x scale, in its unit.
# Lines and columns count from 1. On another file of the same rig, the lines are found afresh.
"""


class Size(NamedTuple):
    """A number and its unit, which is empty if it has none."""

    value: float
    unit: str

    def __str__(self) -> str:
        return f"{self.value:.12g} {self.unit}"

    @classmethod
    def parse(cls, text: str, dimension: Dimension) -> "Size":
        """Read text such as ``0.2 m``, or raise ``ValueError``."""
        match = re.fullmatch(r"\s*(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?)\s*([^\d.,].*)", text)
        if not match:
            raise ValueError(f"write {text!r:.60} as a number and its unit, such as '0.2 m'")
        return cls(float(match[1]), unit_name(match[2], dimension))


def as_ranges(lines: Iterable[int]) -> str:
    """Write rising numbers as ``2-5, 8``."""
    ranges = []
    for _, pairs in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
        first, *others = (line for _, line in pairs)
        ranges.append(f"{first}-{others[-1]}" if others else str(first))
    return ", ".join(ranges)


def from_ranges(text: str) -> list[int]:
    """Read what ``as_ranges`` writes, or raise ``ValueError``."""
    lines: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d+)(?:\s*-\s*(\d+))?\s*", part)
        first, last = map(int, match.groups(match[1])) if match else (0, 0)
        if not max(lines[-1:], default=0) < first <= last <= MAX_ROWS + 1:
            raise ValueError(f"write rising ranges of lines, such as '2-5, 8', not {part!r:.40}")
        lines += range(first, last + 1)
    return lines


def _size_of(dimension: Dimension) -> AfterValidator:
    return AfterValidator(lambda text: str(Size.parse(text, dimension)))


def checked_width(text: str) -> str:
    """Return a wall's width written out, or raise ``ValueError``."""
    size = Size.parse(text, "length")
    if size.value <= 0 or size.unit == "H":
        raise ValueError("must be a length above 0, such as '0.5 m'")
    return str(size)


class Column(Model):
    """One column of a block. The manual's page on formats explains each key."""

    number: Annotated[int, Field(ge=1, le=MAX_ROWS)]
    header: str = ""
    role: Literal[ROLES]  # type: ignore[valid-type]
    unit: str = ""
    offset: Number = 0.0
    scale: Number = 1.0
    axis: Axis | None = None
    position: Annotated[str, _size_of("length")] | None = None
    position_column: int | None = None
    displacement: Annotated[str, _size_of("displacement")] | None = None
    uncertainty_column: int | None = None
    no_reading: tuple[Number, ...] = ()
    note: str = ""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.role in DIMENSIONS and not self.is_on_the_whole_wall:
            unit_name(self.unit, DIMENSIONS[self.role])
        if self.scale == 0:
            raise ValueError("its scale must not be 0")
        is_placed_once = (self.position is None) != (self.position_column is None)
        if self.role in PRESSURES and not is_placed_once:
            raise ValueError("a pressure needs either a position or a position_column")
        if self.position and not self.axis:
            raise ValueError(f"a position needs its axis: {', '.join(AXES)}")
        return self

    @property
    def is_on_the_whole_wall(self) -> bool:
        """Whether it holds a force or a moment that is still to be divided by the wall's width."""
        return DIMENSIONS.get(self.role) in ("force", "moment") and self.unit in PER_WIDTH

    @property
    def title(self) -> str:
        """Its header or, if it has none, its number."""
        return self.header or f"column {self.number}"


class Block(Model):
    """Lines of one sheet that share their columns. If it runs ``across``, the two change places."""

    sheet: str = ""
    sheet_number: Annotated[int, Field(ge=1)] = 1
    series: str = ""
    across: bool = False
    lines: Annotated[str, AfterValidator(lambda text: as_ranges(from_ranges(text)))]
    first_loading: bool = False
    columns: tuple[Column, ...]

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        roles = {column.number: column.role for column in self.columns}
        if len(roles) < len(self.columns):
            raise ValueError("two of its columns have the same number")
        if list(roles.values()).count("displacement") > 1:
            raise ValueError("only one of its columns can be the displacement")
        if not self.measured:
            raise ValueError(f"one of its columns needs one of the roles {', '.join(MEASURED)}")
        for column in self.measured:
            if column.position_column and roles.get(column.position_column) not in AXES:
                raise ValueError(f"the position_column of {column.title!r} holds no position")
            if column.uncertainty_column and roles.get(column.uncertainty_column) != "uncertainty":
                raise ValueError(f"the uncertainty_column of {column.title!r} has another role")
            if column.displacement and self.displacement:
                raise ValueError(f"{column.title!r} has a displacement, and so has each row")
        if len({cell.position is None for cell in self.load_cells}) > 1:
            raise ValueError("either every load cell has a position, or none has")
        return self

    @property
    def measured(self) -> list[Column]:
        """The columns of readings."""
        return [column for column in self.columns if column.role in MEASURED]

    @property
    def load_cells(self) -> list[Column]:
        """The columns of a log that are summed to give its thrust."""
        return [each for each in self.columns if each.role == "thrust" and self.displacement]

    @property
    def displacement(self) -> Column | None:
        """The column that gives each row's displacement, if there is one."""
        return next((each for each in self.columns if each.role == "displacement"), None)

    def column(self, number: int | None) -> Column | None:
        """Return the column that has this number."""
        return next((each for each in self.columns if each.number == number), None)


class Recipe(Model):
    """How to read the file whose checksum is ``file_sha256``."""

    format: Literal[1] = 1
    file_sha256: str = ""
    encoding: str | None = None
    decimal: Decimal | None = None
    zero: bool | None = None
    width: Annotated[str, AfterValidator(checked_width)] | None = None
    reduction: Literal[1, 2] = 1
    height: Annotated[Number, Field(gt=0)] | None = None
    peak: Annotated[str, _size_of("displacement")] | None = None
    stages: tuple[Annotated[str, _size_of("displacement")], ...] = ()
    limit: str | None = None
    blocks: Annotated[tuple[Block, ...], Field(min_length=1)]

    def as_toml(self) -> str:
        """Write it out for a reader, with the offset and the scale of every column that is read."""
        data = {"format": self.format, **self.model_dump(mode="json", exclude_defaults=True)}
        for block, table in zip(self.blocks, data["blocks"], strict=True):
            for column, entry in zip(block.columns, table["columns"], strict=True):
                if column.role in DIMENSIONS:
                    entry.pop("scale", None)
                    entry["offset"] = entry.pop("offset", 0.0)
                    entry["scale"] = column.scale
        return HEADING + tomlkit.dumps(data)


def read_recipe(path: Path) -> Recipe:
    """Read a recipe, or raise ``InputError`` with the line of each fault."""
    file = TomlFile(path)
    recipe = file.check(Recipe, file.data)
    if recipe is None:
        raise InputError(*file.faults)
    return recipe
