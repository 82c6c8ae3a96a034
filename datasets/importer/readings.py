"""What was read from a file: in the file's own units, and then in m, kN and kPa."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...solvers.case import Case
from ...solvers.result import Array
from ..errors import Fault
from ..formats.points import Axis, Point, Points
from ..model import Observation, Obtained
from ..quantities import QUANTITIES
from ..units import as_stage, factor, pressure_factors
from .digitiser import Figure
from .recipe import Recipe


class Value(NamedTuple):
    """One row of a curve, in the file's own units."""

    line: int
    displacement: float | None
    value: float
    uncertainty: float | None = None


@dataclass(frozen=True)
class ReadProfile:
    """Pressures that share their units. Without a ``displacement_unit`` they have no stage."""

    axis: Axis
    length_unit: str
    pressure_unit: str
    displacement_unit: str | None
    rows: list[Point]

    def observations(self, case: Case | None) -> list[Observation]:
        """Convert them, or raise ``ValueError`` if that needs a wall that is not given."""
        if self.axis == "height" and case is None:
            raise ValueError("a height needs the wall's own")
        metres = np.array([row.position for row in self.rows])
        metres = metres * factor(self.length_unit, "length", case)
        depths = Points(self.axis, []).depth(metres, case.wall.height if case else 0.0)
        sizes = pressure_factors(self.pressure_unit, depths, case)
        unit = factor(self.displacement_unit or "m", "displacement", case)
        return [
            _observation("pressure", row, row.pressure, size, unit, depth)
            for row, depth, size in zip(self.rows, depths.tolist(), sizes.tolist(), strict=True)
        ]


@dataclass(frozen=True)
class ReadCurve:
    """The values of a quantity other than pressure, which share their units."""

    quantity: str
    unit: str
    displacement_unit: str | None
    rows: list[Value]

    def observations(self, case: Case | None) -> list[Observation]:
        """Convert them, or raise ``ValueError`` if that needs a wall that is not given."""
        size = factor(self.unit, QUANTITIES[self.quantity].dimension, case)
        unit = factor(self.displacement_unit or "m", "displacement", case)
        return [_observation(self.quantity, row, row.value, size, unit) for row in self.rows]


def _observation(
    quantity: str,
    row: Point | Value,
    value: float,
    size: float,
    metres: float,
    depth: float | None = None,
) -> Observation:
    uncertainty = row.uncertainty and row.uncertainty * size
    stage = row.displacement and as_stage(row.displacement * metres)
    return Observation(
        quantity, value * size, depth, uncertainty, line=row.line, displacement=stage
    )


class ReadColumn(NamedTuple):
    """A header, with its role and unit; or with no role, and why it was left out."""

    title: str
    role: str
    unit: str
    remark: str = ""


class Record(NamedTuple):
    """One column of a log as it was recorded, with the rows that were kept and the stages made."""

    title: str
    unit: str
    displacement_unit: str
    lines: NDArray[np.intp]
    displacement: Array
    values: Array
    is_kept: NDArray[np.bool_]
    stages: Array
    at_stages: Array


@dataclass(frozen=True)
class Imported:
    """Measurements in the file's own units and order.

    ``points`` are the pressures, and ``others`` any that are in other units or staged otherwise.
    ``notes`` say what was inferred or passed over. ``limit`` is the displacement of the limit
    stage, as text. ``figure`` is the picture that the points were digitised from, if the file holds
    it. The ``recipe`` made the points, and ``records`` hold the whole of a log.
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
    recipe: Recipe | None = None
    records: Sequence[Record] = ()

    @property
    def profiles(self) -> list[ReadProfile]:
        """All the pressures."""
        units = self.length_unit, self.pressure_unit, self.displacement_unit
        first = ReadProfile(self.points.axis, *units, self.points.rows)
        return [first, *self.others] if first.rows else list(self.others)

    @property
    def obtained(self) -> Obtained:
        """How the values were got, as far as the file and its recipe tell."""
        if self.recipe and self.recipe.stages:
            return "derived"
        return "digitised" if self.digitised else "unstated"

    def observations(self, case: Case | None) -> list[Observation]:
        """Convert everything, or raise ``ValueError`` if that needs a wall that is not given."""
        parts: list[ReadProfile | ReadCurve] = [*self.profiles, *self.curves]
        return [each for part in parts for each in part.observations(case)]

    def with_uncertainty(self, stated: float | None) -> "Imported":
        """Give each pressure its own or the stated one, and no less than a pixel of its figure."""
        profiles = []
        for profile in self.profiles:
            rows = []
            for row in profile.rows:
                pixel = self.figure.pixel_size(row.pressure) if self.figure else 0.0
                spread = max(row.uncertainty or stated or 0.0, float(f"{pixel:.4g}"))
                rows.append(row._replace(uncertainty=spread or None))
            profiles.append(replace(profile, rows=rows))
        return replace(self, **as_fields(profiles))


def as_fields(profiles: Sequence[ReadProfile]) -> dict[str, Any]:
    """Return the fields of an ``Imported`` that has these profiles."""
    first, *others = profiles or [ReadProfile("depth", "m", "kPa", None, [])]
    return {
        "points": Points(first.axis, first.rows),
        "length_unit": first.length_unit,
        "pressure_unit": first.pressure_unit,
        "displacement_unit": first.displacement_unit,
        "others": others,
    }
