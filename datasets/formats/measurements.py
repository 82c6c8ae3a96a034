"""Reading what a test measured: single values, profiles and curves, each at its stage."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np

from ...solvers.case import Case, Location
from ..errors import InputError
from ..files.text import read_bytes
from ..files.toml import TomlFile
from ..model import Observation
from ..quantities import QUANTITIES
from ..units import as_stage, factor, parse_displacement
from . import schema
from .plausibility import profile_warnings
from .points import Axis, Readings, Table, read_table, table_of

OUTSIDE = "must name a file inside the dataset's folder"


def part(table: Any, key: str, kind: type) -> Any:
    """Return an inner table or list. If it is something else, its parent's schema reports that."""
    value = table.get(key) if isinstance(table, dict) else None
    return value if isinstance(value, kind) else kind()


class Measurements:
    """Of one dataset. Faults and notes go to ``file``, and every file read goes into ``digest``.

    A ``case`` is ``None`` if it has faults of its own; the tables are still checked.
    """

    def __init__(self, folder: Path, file: TomlFile, units: schema.UnitsTable) -> None:
        self.folder, self.file, self.units = folder, file, units
        self.digest = hashlib.sha256(file.content)

    def of_test(
        self, table: Any, place: Location, case: Case | None
    ) -> dict[str, list[Observation]]:
        """Return the values by the program that computed them; the measured ones have no name."""
        readers = {"profiles": self.profile, "curves": self.curve, "observations": self.scalar}
        found: dict[str, list[Observation]] = {"": []}
        for key, read in readers.items():
            for index, each in enumerate(part(table, key, list)):
                where = (*place, key, index)
                found.setdefault(part(each, "computed_by", str), []).extend(read(each, where, case))
                quantity = QUANTITIES.get(part(each, "quantity", str))
                if quantity and quantity.needs_structure and "structure" not in table:
                    cause = f"{quantity.with_article} needs the test's [tests.structure]"
                    self.file.refuse(where, cause)
        has_moved = any(each.displacement for own in found.values() for each in own)
        if case and case.state == "at-rest" and has_moved:
            self.file.refuse(place, 'has displacements, so its state must be "active" or "passive"')
        return found

    def displacement(self, given: float | str | None, place: Location, case: Case) -> float | None:
        """Return a displacement in m.

        Where none is given, it is the one that the case states, if any.
        """
        if given is None:
            return case.wall.displacement and as_stage(case.wall.displacement)
        if not isinstance(given, str):
            return as_stage(given * factor(self.units.length, "length"))
        try:
            return parse_displacement(given, case)
        except ValueError as error:
            self.file.refuse(place, str(error))
            return None

    def scalar(self, table: Any, place: Location, case: Case | None) -> list[Observation]:
        entry = self.file.check(schema.ObservationTable, table, place)
        if entry is None or case is None:
            return []
        line = self.file.fault((*place, "value"), "").line
        moved = self.displacement(entry.displacement, (*place, "displacement"), case)
        table = table_of(0, None, entry.value, displacement=moved)
        readings = Readings(entry.quantity, entry.unit, table)
        return _observations(readings, entry, case, file=self.file.path, line=line)

    def curve(self, table: Any, place: Location, case: Case | None) -> list[Observation]:
        entry = self.file.check(schema.CurveTable, table, place)
        found = self._read(table, place, entry, is_a_curve=True)
        if found is None or entry is None or case is None:
            return []
        path, _, rows = found
        readings = Readings(entry.quantity, entry.unit, rows, entry.displacement_unit)
        return _observations(readings, entry, case, file=path)

    def profile(self, table: Any, place: Location, case: Case | None) -> list[Observation]:
        entry = self.file.check(schema.ProfileTable, table, place)
        found = self._read(table, place, entry, is_a_curve=False)
        if found is None or entry is None or case is None:
            return []
        path, axis, rows = found
        if np.isnan(rows.displacement[0]):
            if entry.displacement_unit:
                cause = "needs a displacement column in the file"
                self.file.refuse((*place, "displacement_unit"), cause)
            rows.displacement = self.displacement(
                entry.displacement, (*place, "displacement"), case
            )
        elif entry.displacement is not None or not entry.displacement_unit:
            cause = "its file has displacements, so it takes displacement_unit and no displacement"
            self.file.refuse(place, cause)
        readings = Readings(
            "pressure", entry.pressure_unit, rows, entry.displacement_unit, axis, entry.length_unit
        )
        self.file.notes += profile_warnings(path, readings, case)
        return _observations(readings, entry, case, file=path, side=entry.side)

    def _read(
        self,
        table: Any,
        place: Location,
        entry: schema.ProfileTable | schema.CurveTable | None,
        is_a_curve: bool,
    ) -> tuple[Path, Axis, Table] | None:
        if entry and entry.original:
            self._verify(entry.original, entry.original_sha256, (*place, "original"))
            self._inside(entry.recipe, (*place, "recipe"))
        path = self._inside(part(table, "file", str), (*place, "file"))
        if path is None:
            return None
        try:
            content = read_bytes(path)
            axis, rows = read_table(path, content, is_a_curve)
        except InputError as error:
            self.file.faults += error.faults
            return None
        self.digest.update(content)
        return path, axis, rows

    def _verify(self, name: str, checksum: str, place: Location) -> None:
        """Compare the original file with its checksum.

        The points do not depend on it, so a change is a note and not a fault.
        """
        try:
            path = self._inside(name, place)
            if path is None or hashlib.sha256(read_bytes(path)).hexdigest() == checksum:
                return
            cause = f"{name} no longer has its recorded checksum"
        except InputError as error:
            cause = f"{name} {error.faults[0].cause}"
        self.file.notes.append(self.file.fault(place, cause))

    def _inside(self, name: str, place: Location) -> Path | None:
        if not name.strip():
            return None
        path = self.folder / name
        if "\0" in name or not path.resolve().is_relative_to(self.folder.resolve()):
            self.file.refuse(place, OUTSIDE)
            return None
        return path


def _observations(
    readings: Readings,
    entry: schema.ObservationTable | schema.CurveTable | schema.ProfileTable,
    case: Case,
    **details: Any,
) -> list[Observation]:
    """Convert an entry's readings. Its uncertainty serves for the rows that have none."""
    spread = readings.table.uncertainty
    spread[np.isnan(spread)] = entry.uncertainty or np.nan
    details |= entry.model_dump(include={"obtained", "note", "calibration"})
    return readings.observations(case, **details)
