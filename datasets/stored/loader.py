"""Reading a dataset's folder, and finding every fault in it in one pass."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np

from ...solvers.case import Case, Location
from ...solvers.parameters import values_of
from ..errors import InputError
from ..files.text import read_bytes
from ..files.toml import TomlFile
from ..model import (
    QUANTITIES,
    Dataset,
    Observation,
    Parameter,
    Structure,
    WallTest,
)
from ..units import factor
from . import schema
from .plausibility import profile_warnings, scalar_warnings
from .points import read_points
from .setups import converted, merged, size
from .unit_slips import unit_slips

MANIFEST = "dataset.toml"


def read_folder(folder: Path) -> Dataset:
    """The dataset in a folder, whose name is its id."""
    return _Reader(folder).dataset()


def _part(table: Any, key: str, kind: type) -> Any:
    """An inner table or list. If it is something else, its parent's schema reports that."""
    value = table.get(key) if isinstance(table, dict) else None
    return value if isinstance(value, kind) else kind()


class _Reader:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.file = file = TomlFile(folder / MANIFEST)
        self.digest = hashlib.sha256(file.content)
        units = file.check(schema.UnitsTable, file.data.get("units", {}), ("units",))
        self.units = units or schema.UnitsTable()

    def refuse(self, location: Location, cause: str) -> None:
        self.file.faults.append(self.file.fault(location, cause))

    def dataset(self) -> Dataset:
        file, name = self.file, self.folder.resolve().name
        head = file.check(schema.DatasetTable, file.data)
        tables = _part(file.data, "tests", list)
        tests = [self.test(table, ("tests", index)) for index, table in enumerate(tables)]
        if head and not tables:
            self.refuse(("tests",), "needs at least one test")
        seen = set()
        for index, table in enumerate(tables):
            if (key := _part(table, "id", str).casefold()) and key in seen:
                self.refuse(("tests", index, "id"), f"another test is already {table['id']!r}")
            seen.add(key)
        if file.faults or head is None:
            raise InputError(*file.faults)
        return Dataset(
            id=name,
            title=head.title,
            tests=tuple(test for test in tests if test),
            caveats=head.caveats,
            checksum=self.digest.hexdigest(),
            folder=self.folder,
            notes=tuple(file.notes),
            **head.source.model_dump(),
        )

    def test(self, table: Any, place: Location) -> WallTest | None:
        head = self.file.check(schema.WallTestTable, table, place)
        setup = merged(_part(self.file.data, "case", dict), _part(table, "case", dict))
        case = self.file.check(Case, converted(setup, self.units), (*place, "case"), ("case",))
        for key, cause in unit_slips(case) if case else ():
            note = self.file.fault(self.file.find(key, (*place, "case"), ("case",)), cause)
            if note not in self.file.notes:  # tests may share it
                self.file.notes.append(note)
        parameters = self.parameters(table, place, case)
        structure = self.structure(table, place, case)
        observations = []
        for index, each in enumerate(_part(table, "profiles", list)):
            observations += self.profile(each, (*place, "profiles", index), case)
        for index, each in enumerate(_part(table, "observations", list)):
            where = (*place, "observations", index)
            observations += self.scalar(each, where, case)
            if _part(each, "quantity", str) == "overturning_ratio" and "structure" not in table:
                self.refuse(where, "an overturning ratio needs the test's [tests.structure]")
        if head is None or case is None:
            return None
        test = WallTest(
            head.id, case, tuple(observations), parameters, structure, head.note, head.pending
        )
        self.file.notes += scalar_warnings(test)
        return test

    def parameters(self, table: Any, place: Location, case: Case | None) -> dict[str, Parameter]:
        found: dict[str, Parameter] = {}
        for owner, above in ((self.file.data, ()), (table, place)):
            for name, each in _part(owner, "parameters", dict).items():
                where = (*above, "parameters", name)
                entry = self.file.check(schema.ParameterTable, each, where)
                if entry is None or case is None:
                    continue
                try:
                    values_of(case, name)
                except LookupError as error:
                    self.refuse(where, str(error))
                scale = size(self.units, name)
                spread = entry.uncertainty and entry.uncertainty * scale
                found[name] = Parameter(entry.origin, spread, entry.note)
        needed = ["unit_weight", "phi", "delta"]
        if case is not None and any(layer.cohesion for layer in case.layers):
            needed.append("cohesion")
        for name in needed:
            if all(key.partition(".")[0] != name for key in found):
                found[name] = Parameter("unstated")
        return found

    def structure(self, table: Any, place: Location, case: Case | None) -> Structure | None:
        if not isinstance(table, dict) or "structure" not in table:
            return None
        place = (*place, "structure")
        wall = self.file.check(
            schema.StructureTable, converted(table["structure"], self.units), place
        )
        if case and case.wall.batter:
            self.refuse(place, "is rectangular, so the case's batter must be 0")
        if case and wall and wall.fill_on_top and wall.height >= case.wall.height:
            self.refuse(place, "has fill on top, so the case's wall must be the higher")
        return Structure(**wall.model_dump()) if wall else None

    def scalar(self, table: Any, place: Location, case: Case | None) -> list[Observation]:
        entry = self.file.check(schema.ObservationTable, table, place)
        if entry is None or case is None:
            return []
        scale = factor(entry.unit, QUANTITIES[entry.quantity].dimension, case)
        observation = Observation(
            entry.quantity,
            entry.value * scale,
            uncertainty=entry.uncertainty and entry.uncertainty * scale,
            obtained=entry.obtained,
            note=entry.note,
            file=self.file.path,
            line=self.file.fault((*place, "value"), "").line,
        )
        return [observation]

    def profile(self, table: Any, place: Location, case: Case | None) -> list[Observation]:
        entry = self.file.check(schema.ProfileTable, table, place)
        if entry and entry.original:
            self.verify(entry, place)
        path = self.inside(_part(table, "file", str), (*place, "file"))
        if path is None:
            return []
        try:
            content = read_bytes(path)
            points = read_points(path, content)
        except InputError as error:
            self.file.faults += error.faults
            return []
        self.digest.update(content)
        if entry is None or case is None:
            return []
        metres = factor(entry.length_unit, "length", case)
        kpa = factor(entry.pressure_unit, "stress", case)
        self.file.notes += profile_warnings(path, points, metres, kpa, case)
        positions = np.array([point.position for point in points.rows]) * metres
        depths = points.depth(positions, case.wall.height).tolist()
        return [
            Observation(
                "pressure",
                point.pressure * kpa,
                depth,
                (spread := point.uncertainty or entry.uncertainty) and spread * kpa,
                entry.side,
                entry.obtained,
                entry.note,
                path,
                point.line,
            )
            for point, depth in zip(points.rows, depths, strict=True)
        ]

    def verify(self, entry: schema.ProfileTable, place: Location) -> None:
        """The points do not depend on the original, so a changed one is a note, not a fault."""
        where = (*place, "original")
        try:
            path = self.inside(entry.original, where)
            if (
                path is None
                or hashlib.sha256(read_bytes(path)).hexdigest() == entry.original_sha256
            ):
                return
            cause = f"{entry.original} no longer has its recorded checksum"
        except InputError as error:
            cause = f"{entry.original} {error.faults[0].cause}"
        self.file.notes.append(self.file.fault(where, cause))

    def inside(self, name: str, place: Location) -> Path | None:
        if not name.strip():
            return None
        path = self.folder / name
        if "\0" in name or not path.resolve().is_relative_to(self.folder.resolve()):
            self.refuse(place, "must name a file inside the dataset's folder")
            return None
        return path
