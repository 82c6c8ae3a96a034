"""What was read from a file, and what was not."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import Fault
from ..stored.points import Axis, Point, Points
from .figure import Figure


class Value(NamedTuple):
    """One row of a curve, in the file's own units."""

    line: int
    displacement: float | None
    value: float
    uncertainty: float | None = None


@dataclass(frozen=True)
class ReadProfile:
    """Pressures that share their units. Without a ``displacement_unit`` they are not dated."""

    axis: Axis
    length_unit: str
    pressure_unit: str
    displacement_unit: str | None
    rows: list[Point]


@dataclass(frozen=True)
class ReadCurve:
    """Likewise, the values of another quantity."""

    quantity: str
    unit: str
    displacement_unit: str | None
    rows: list[Value]


class ReadColumn(NamedTuple):
    """A header, with its role and unit; or with no role, and why it was left out."""

    title: str
    role: str
    unit: str
    remark: str = ""


@dataclass(frozen=True)
class Imported:
    """Measurements in the file's own units and order.

    ``points`` are the pressures, and ``others`` any that are in other units or dated otherwise.
    ``notes`` say what was inferred or passed over. ``limit`` is the displacement of the limit
    stage, as text. ``figure`` is the picture that the points were digitised from, if the file holds
    it.
    """

    points: Points
    length_unit: str
    pressure_unit: str
    digitised: bool
    path: Path
    content: bytes
    notes: tuple[Fault, ...]
    displacement_unit: str | None = None
    others: Sequence[ReadProfile] = ()
    curves: Sequence[ReadCurve] = ()
    columns: Sequence[ReadColumn] = ()
    limit: str | None = None
    figure: Figure | None = None

    @property
    def profiles(self) -> list[ReadProfile]:
        """All the pressures."""
        units = self.length_unit, self.pressure_unit, self.displacement_unit
        first = ReadProfile(self.points.axis, *units, self.points.rows)
        return [first, *self.others] if first.rows else list(self.others)


def as_fields(profiles: Sequence[ReadProfile]) -> dict[str, Any]:
    """The fields of an ``Imported`` that has these profiles."""
    first, *others = profiles or [ReadProfile("depth", "m", "kPa", None, [])]
    return {
        "points": Points(first.axis, first.rows),
        "length_unit": first.length_unit,
        "pressure_unit": first.pressure_unit,
        "displacement_unit": first.displacement_unit,
        "others": others,
    }
