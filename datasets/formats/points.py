"""The one table in which readings travel, and the CSV file in which a dataset keeps it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from ...solvers.case import Case
from ...solvers.result import Array
from ..errors import Fault, InputError
from ..files.delimited import read_sheet
from ..files.numbers import Cell, Numbers
from ..files.text import decode
from ..model import Observation
from ..quantities import QUANTITIES
from ..units import as_stage, factor, pressure_factors

# Down from the top of the wall, up from its foot, or up from its top.
Axis = Literal["depth", "height", "elevation"]
AXES: tuple[Axis, ...] = get_args(Axis)
# A record array of the columns that ``table_of`` takes, with NaN for what is not known. NumPy's own
# types lose the columns when rows are chosen.
Table: TypeAlias = Any
_COLUMNS = np.dtype(
    [
        ("line", int),
        *((name, float) for name in ("position", "value", "uncertainty", "displacement")),
    ]
)


class Point(NamedTuple):
    """One row, in the file's own units."""

    line: int
    position: float
    pressure: float
    uncertainty: float | None = None
    displacement: float | None = None


class Value(NamedTuple):
    """One row of a curve, in the file's own units."""

    line: int
    displacement: float | None
    value: float
    uncertainty: float | None = None


@dataclass(frozen=True)
class Points:
    """A profile in the order of its file."""

    axis: Axis
    rows: list[Point]

    def depth(self, position: Array, height: float) -> Array:
        """Return the depths of positions, both in metres."""
        if self.axis == "depth":
            return position
        if self.axis == "height":
            return height - position
        return 0.0 - position  # the top of the wall is at 0, not at -0


def table_of(
    line: ArrayLike,
    position: ArrayLike | None,
    value: ArrayLike,
    uncertainty: ArrayLike | None = None,
    displacement: ArrayLike | None = None,
) -> Table:
    """Make a table from its columns. One number serves for every row, and ``None`` is NaN."""
    numbers = (np.asarray(each, float) for each in (position, value, uncertainty, displacement))
    columns = np.broadcast_arrays(np.atleast_1d(line), *numbers)
    return np.rec.fromarrays(columns, dtype=_COLUMNS)


@dataclass(frozen=True, eq=False)
class Readings:
    """The values of one quantity, in their file's own units. Only a pressure has a position."""

    quantity: str
    unit: str
    table: Table
    displacement_unit: str | None = None
    axis: Axis = "depth"
    length_unit: str = "m"

    @property
    def pressure_unit(self) -> str:
        """The unit of a profile."""
        return self.unit

    @property
    def rows(self) -> list[Any]:
        """Each row as a ``Point`` of a profile, or as a ``Value`` of a curve."""
        if self.quantity == "pressure":
            return list(map(Point, *_listed(self.table, self.table.dtype.names)))
        return list(map(Value, *_listed(self.table, Value._fields)))

    @property
    def keys(self) -> dict[str, str | None]:
        """The keys of its entry in a dataset that say what its numbers are."""
        keys = {"quantity": self.quantity, "unit": self.unit}
        if self.quantity == "pressure":
            keys = {"length_unit": self.length_unit, "pressure_unit": self.unit}
        return {**keys, "displacement_unit": self.displacement_unit}

    def observations(self, case: Case | None, **details: Any) -> list[Observation]:
        """Convert them, or raise ``ValueError`` if that needs a wall that is not given."""
        table = self.table.copy()
        if self.quantity == "pressure":
            if self.axis == "height" and case is None:
                raise ValueError("a height needs the wall's own")
            metres = table.position * factor(self.length_unit, "length", case)
            table.position = Points(self.axis, []).depth(metres, case.wall.height if case else 0.0)
            size: Any = pressure_factors(self.unit, table.position, case)
        else:
            size = factor(self.unit, QUANTITIES[self.quantity].dimension, case)
        table.value *= size
        table.uncertainty *= size
        table.displacement *= factor(self.displacement_unit or "m", "displacement", case)
        found = []
        for line, depth, value, spread, moved in zip(
            *_listed(table, table.dtype.names), strict=True
        ):
            where = {"line": line, "displacement": moved and as_stage(moved), **details}
            found.append(Observation(self.quantity, value, depth, spread or None, **where))
        return found

    def as_csv(self) -> bytes:
        """Write it as a dataset stores it, without any column that is empty."""
        headers = (
            {"position": self.axis, "value": "pressure"} if self.quantity == "pressure" else {}
        )
        names = ["displacement", "position", "value", "uncertainty"]
        names = [name for name in names if not np.isnan(self.table[name]).all()]
        lines = [",".join(headers.get(name, name) for name in names)]
        for row in zip(*_listed(self.table, names), strict=True):
            lines.append(",".join("" if number is None else repr(number) for number in row))
        return "\n".join([*lines, ""]).encode()


def _listed(table: Table, names: Sequence[str]) -> list[list[Any]]:
    """Return some columns as lists, with ``None`` for what is not known."""
    unknown: Any = None
    return [np.where(np.isnan(table[name]), unknown, table[name]).tolist() for name in names]


def read_table(path: Path, content: bytes, is_a_curve: bool) -> tuple[Axis, Table]:
    """Read a stored profile or curve, or raise ``InputError`` with every faulty line."""
    headers = [[*staged, axis, "pressure"] for staged in ([], ["displacement"]) for axis in AXES]
    wanted = (
        "depth (or height, elevation), pressure and perhaps uncertainty, with or without "
        "displacement first"
    )
    if is_a_curve:
        headers, wanted = [["displacement", "value"]], "displacement, value and perhaps uncertainty"
    sheet = read_sheet(path, decode(path, content)[0])
    rows = [row for row in sheet.rows if row.cells]
    header = [str(cell).lower() for cell in rows[0].cells] if rows else []
    required = header[:-1] if header[-1:] == ["uncertainty"] else header
    if required not in headers:
        raise InputError(Fault(path, f"the header must be {wanted}", rows[0].line if rows else 1))

    cells = (cell for row in rows[1:] for cell in row.cells)
    numbers = Numbers(cells, sheet.delimiter, "point" if sheet.delimiter == "," else None)
    if not rows[1:]:
        raise InputError(Fault(path, "has no points", rows[0].line))
    columns, faults = {name: np.full(len(rows) - 1, np.nan) for name in header}, []
    for index, row in enumerate(rows[1:]):
        if len(row.cells) > len(header):
            faults.append(Fault(path, "has more cells than the header", row.line))
        for column, name in enumerate(header[: max(len(row.cells), len(required))]):
            try:
                columns[name][index] = _read_value(numbers, name, row.cell(column))
            except ValueError as error:
                faults.append(Fault(path, str(error), row.line, name))
    if faults:
        raise InputError(*faults)
    axis = next((axis for axis in AXES if axis in columns), AXES[0])
    lines, position = [row.line for row in rows[1:]], columns.pop(axis, None)
    return axis, table_of(lines, position, columns.pop(required[-1]), **columns)


def _read_value(numbers: Numbers, role: str, cell: Cell) -> float:
    """Read one cell of a point, or raise ``ValueError`` saying why it cannot be one."""
    value = numbers.read(cell)
    if role == "uncertainty" and value <= 0:
        raise ValueError("must be greater than 0")
    if role == "displacement" and value < 0:
        raise ValueError("must not be negative: it is measured in the sense of the state")
    return value
