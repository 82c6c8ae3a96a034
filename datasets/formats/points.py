"""A dataset's own CSV files: pressures, and curves against displacement."""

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
# A line's number, and its values by the names in the header.
Line = tuple[int, dict[str, float]]


class Point(NamedTuple):
    """One row, in the file's own units."""

    line: int
    position: float
    pressure: float
    uncertainty: float | None = None
    displacement: float | None = None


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


def read_points(path: Path, content: bytes) -> Points:
    """Read a profile, or raise ``InputError`` with every faulty line."""
    lines = profile_lines(path, content)
    axis = next(axis for axis in AXES if axis in lines[0][1])
    rows = []
    for line, cells in lines:
        optional = cells.get("uncertainty"), cells.get("displacement")
        rows.append(Point(line, cells[axis], cells["pressure"], *optional))
    return Points(axis, rows)


def profile_lines(path: Path, content: bytes) -> list[Line]:
    """Return each line's position and ``pressure``, and any displacement and uncertainty."""
    headers = [[*staged, axis, "pressure"] for staged in ([], ["displacement"]) for axis in AXES]
    wanted = "depth (or height, elevation), pressure and perhaps uncertainty"
    return _read(path, content, headers, f"{wanted}, with or without displacement first")


def curve_lines(path: Path, content: bytes) -> list[Line]:
    """Return each line's ``displacement`` and ``value``, and any uncertainty."""
    wanted = "displacement, value and perhaps uncertainty"
    return _read(path, content, [["displacement", "value"]], wanted)


def _read(path: Path, content: bytes, headers: list[list[str]], wanted: str) -> list[Line]:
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
    found, faults = [], []
    for row in rows[1:]:
        values = {}
        if len(row.cells) > len(header):
            faults.append(Fault(path, "has more cells than the header", row.line))
        for column, name in enumerate(header[: max(len(row.cells), len(required))]):
            try:
                values[name] = _read_value(numbers, name, row.cell(column))
            except ValueError as error:
                faults.append(Fault(path, str(error), row.line, name))
        found.append((row.line, values))
    if faults:
        raise InputError(*faults)
    return found


def _read_value(numbers: Numbers, role: str, cell: Cell) -> float:
    """Read one cell of a point, or raise ``ValueError`` saying why it cannot be one."""
    value = numbers.read(cell)
    if role == "uncertainty" and value <= 0:
        raise ValueError("must be greater than 0")
    if role == "displacement" and value < 0:
        raise ValueError("must not be negative: it is measured in the sense of the state")
    return value
