"""What was read from a file: its readings, its columns, and the whole record of a log."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...solvers.case import Case
from ...solvers.result import Array
from ..errors import Fault
from ..formats.points import Points, Readings, table_of
from ..model import Observation, Obtained
from .digitiser import Figure
from .logs import Stage
from .recipe import Recipe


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
    reduced: Sequence[Stage] = ()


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
    others: Sequence[Readings] = ()
    curves: Sequence[Readings] = ()
    columns: Sequence[ReadColumn] = ()
    limit: str | None = None
    figure: Figure | None = None
    recipe: Recipe | None = None
    records: Sequence[Record] = ()

    @property
    def profiles(self) -> list[Readings]:
        """All the pressures."""
        if not self.points.rows:
            return list(self.others)
        table = table_of(*zip(*self.points.rows, strict=True))
        units = self.displacement_unit, self.points.axis, self.length_unit
        return [Readings("pressure", self.pressure_unit, table, *units), *self.others]

    @property
    def obtained(self) -> Obtained:
        """How the values were got, as far as the file and its recipe tell."""
        if self.recipe and self.recipe.stages:
            return "derived"
        return "digitised" if self.digitised else "unstated"

    def observations(self, case: Case | None) -> list[Observation]:
        """Convert everything, or raise ``ValueError`` if that needs a wall that is not given."""
        parts = [*self.profiles, *self.curves]
        return [each for part in parts for each in part.observations(case)]

    def with_uncertainty(self, stated: float | None) -> "Imported":
        """Give each pressure its own or the stated one, and no less than a pixel of its figure."""
        profiles = []
        for profile in self.profiles:
            table = profile.table.copy()
            table.uncertainty[np.isnan(table.uncertainty)] = stated or np.nan
            if self.figure:
                pixels = [float(f"{self.figure.pixel_size(each):.4g}") for each in table.value]
                table.uncertainty = np.fmax(table.uncertainty, [each or np.nan for each in pixels])
            profiles.append(replace(profile, table=table))
        return replace(self, **as_fields(profiles))


def as_fields(profiles: Sequence[Readings]) -> dict[str, Any]:
    """Return the fields of an ``Imported`` that has these profiles."""
    first, *others = profiles or [Readings("pressure", "kPa", table_of([], [], []))]
    return {
        "points": Points(first.axis, first.rows),
        "length_unit": first.length_unit,
        "pressure_unit": first.pressure_unit,
        "displacement_unit": first.displacement_unit,
        "others": others,
    }
