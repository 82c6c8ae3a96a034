"""What was read from a file, and what was not."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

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

    ``notes`` say what was inferred or passed over. ``limit`` is the displacement of the limit
    stage, as text. ``figure`` is the picture that the points were digitised from, if the file holds
    it.
    """

    profiles: list[ReadProfile]
    curves: list[ReadCurve]
    columns: list[ReadColumn]
    limit: str | None
    digitised: bool
    figure: Figure | None
    path: Path
    content: bytes
    notes: tuple[Fault, ...]

    @property
    def points(self) -> Points:
        """The pressures of every stage."""
        axis = self.profiles[0].axis if self.profiles else "depth"
        return Points(axis, [row for profile in self.profiles for row in profile.rows])

    @property
    def length_unit(self) -> str:
        return self.profiles[0].length_unit if self.profiles else "m"

    @property
    def pressure_unit(self) -> str:
        return self.profiles[0].pressure_unit if self.profiles else "kPa"
