"""A dataset's own CSV file of pressures."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from ...solvers.result import Array
from ..errors import Fault, InputError
from ..files.delimited import read_sheet
from ..files.numbers import Cell, Numbers
from ..files.text import decode

# Down from the top of the wall, up from its foot, or up from its top.
Axis = Literal["depth", "height", "elevation"]
AXES: tuple[Axis, ...] = get_args(Axis)


class Point(NamedTuple):
    """One row, in the file's own units."""

    line: int
    position: float
    pressure: float
    uncertainty: float | None = None


@dataclass(frozen=True)
class Points:
    """A profile in the order of its file."""

    axis: Axis
    rows: list[Point]

    def depth(self, position: Array, height: float) -> Array:
        """The depths of positions, both in metres."""
        return {"depth": position, "height": height - position}.get(self.axis, 0.0 - position)


def read_value(numbers: Numbers, role: str, cell: Cell) -> float:
    """One cell of a point, or ``ValueError`` saying why it cannot be one."""
    value = numbers.read(cell)
    if role == "uncertainty" and value <= 0:
        raise ValueError("must be greater than 0")
    return value


def read_points(path: Path, content: bytes) -> Points:
    """Read the file, or raise ``InputError`` with every faulty line."""
    sheet = read_sheet(path, decode(path, content)[0])
    rows = [row for row in sheet.rows if row.cells]
    header = [str(cell).lower() for cell in rows[0].cells] if rows else []
    axis = next((axis for axis in AXES if header[:1] == [axis]), None)
    if axis is None or header[1:] not in (["pressure"], ["pressure", "uncertainty"]):
        cause = "the header must be depth (or height, elevation), pressure and perhaps uncertainty"
        raise InputError(Fault(path, cause, rows[0].line if rows else 1))
    cells = (cell for row in rows[1:] for cell in row.cells)
    numbers = Numbers(cells, sheet.delimiter, "point" if sheet.delimiter == "," else None)
    points, faults = [], [] if rows[1:] else [Fault(path, "has no points", rows[0].line)]
    for row in rows[1:]:
        values = []
        if len(row.cells) > len(header):
            faults.append(Fault(path, "has more cells than the header", row.line))
        for column, name in enumerate(header[: max(len(row.cells), 2)]):
            try:
                values.append(read_value(numbers, name, row.cell(column)))
            except ValueError as error:
                faults.append(Fault(path, str(error).partition("; say")[0], row.line, name))
        if not faults:
            points.append(Point(row.line, *values))
    if faults:
        raise InputError(*faults)
    return Points(axis, points)
