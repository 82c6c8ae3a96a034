"""Reading a dataset's folder, and finding every fault in it in one pass."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...solvers.case import Case, Location
from ...solvers.common.movement import displaced
from ...solvers.parameters import ParameterName, full_name, unit, values_of
from ..errors import Fault, InputError, suggest
from ..files.toml import TomlFile
from ..model import Dataset, FitRequest, Known, Observation, Parameter, Publication, WallTest
from ..quantities import QUANTITIES, Structure
from ..units import SAME_STAGE
from . import schema
from .cases import converted, converted_value, merged, size, unit_slips
from .measurements import Measurements, part
from .plausibility import scalar_warnings

MANIFEST = "dataset.toml"


def read_folder(folder: Path) -> Dataset:
    """Return the dataset in a folder, whose name is its id."""
    return _Reader(folder).dataset()


class _Reader:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.file = file = TomlFile(folder / MANIFEST)
        units = file.check(schema.UnitsTable, file.data.get("units", {}), ("units",))
        self.units = units or schema.UnitsTable()
        self.measurements = Measurements(folder, file, self.units)
        self.slips: set[Fault] = set()

    def dataset(self) -> Dataset:
        file, name = self.file, self.folder.resolve().name
        head = file.check(schema.DatasetTable, file.data)
        tables = part(file.data, "tests", list)
        tests = [self.test(table, ("tests", index)) for index, table in enumerate(tables)]
        if head and not tables:
            self.file.refuse(("tests",), "needs at least one test")
        seen = set()
        for index, table in enumerate(tables):
            if (key := part(table, "id", str).casefold()) and key in seen:
                self.file.refuse(("tests", index, "id"), f"another test is already {table['id']!r}")
            seen.add(key)
        fits = tuple(_fit_requests(file, self.units))
        if file.faults or head is None:
            raise InputError(*file.faults)
        return Dataset(
            id=name,
            title=head.title,
            tests=tuple(test for test in tests if test),
            caveats=head.caveats,
            checksum=self.measurements.digest.hexdigest(),
            folder=self.folder,
            notes=tuple(file.notes),
            fits=fits,
            group=head.group or "",
            made_up=head.made_up,
            **head.source.model_dump(),
        )

    def test(self, table: Any, place: Location) -> WallTest | None:
        head = self.file.check(schema.WallTestTable, table, place)
        setup = merged(part(self.file.data, "case", dict), part(table, "case", dict))
        case = self.file.check(Case, converted(setup, self.units), (*place, "case"), ("case",))
        for key, cause in unit_slips(case, self.units) if case else ():
            note = self.file.fault(self.file.find(key, (*place, "case"), ("case",)), cause)
            if note not in self.slips:  # tests may share it
                self.slips.add(note)
                self.file.notes.append(note)
        parameters = self.parameters(table, place, case)
        structure = self.structure(table, place, case)
        computed = self.measurements.of_test(table, place, case)
        observations = computed.pop("")
        if head is None or case is None:
            return None
        limit = self.limit(head, place, case, observations)
        case = displaced(case, None)
        test = WallTest(
            head.id,
            case,
            tuple(observations),
            parameters,
            structure,
            head.note,
            head.pending,
            limit,
            head.group or "",
            {program: tuple(values) for program, values in computed.items() if values},
            Publication(**head.source.model_dump()) if head.source else None,
            head.tags,
            head.excluded or "",
        )
        self.file.notes += scalar_warnings(test)
        return test

    def limit(
        self, head: schema.WallTestTable, place: Location, case: Case, found: list[Observation]
    ) -> float | None:
        """Return the displacement of the stage that the test names as its limit state."""
        stages = {each.displacement for each in found}
        if head.limit is None:
            if None not in stages and any(stages):
                cause = "no stage is named as the limit state, so no limit theory is scored"
                self.file.notes.append(self.file.fault((*place, "limit"), cause))
            return None
        limit = self.measurements.displacement(head.limit, (*place, "limit"), case)
        dated = [stage for stage in stages if stage is not None]
        if limit is None or not (dated or limit):
            return None
        nearest = min(dated, key=lambda stage: abs(stage - limit), default=None)
        if limit == 0:
            self.file.refuse((*place, "limit"), "cannot be the stage at rest")
        elif nearest is None or abs(nearest - limit) > SAME_STAGE * limit:
            hint = "" if nearest is None else f"; the nearest is at {1000 * nearest:.6g} mm"
            self.file.refuse((*place, "limit"), f"nothing was measured at that displacement{hint}")
        return nearest

    def parameters(self, table: Any, place: Location, case: Case | None) -> dict[str, Parameter]:
        found: dict[str, Parameter] = {}
        for owner, above in ((self.file.data, ()), (table, place)):
            for name, each in part(owner, "parameters", dict).items():
                where = (*above, "parameters", name)
                entry = self.file.check(schema.ParameterTable, each, where)
                if entry is None or case is None:
                    continue
                try:
                    values_of(case, name)
                except LookupError as error:
                    self.file.refuse(where, str(error))
                scale = size(self.units, name)
                spread = entry.uncertainty and entry.uncertainty * scale
                found[name] = Parameter(entry.origin, spread, entry.note)
        needed = ["unit_weight", "phi", "delta"]
        if case is not None and any(layer.cohesion for layer in case.layers):
            needed.append("cohesion")
        for name in needed:
            if all(ParameterName.parse(each).key != name for each in found):
                found[name] = Parameter("unstated")
        return found

    def structure(self, table: Any, place: Location, case: Case | None) -> Structure | None:
        if not isinstance(table, dict) or "structure" not in table:
            return None
        place = (*place, "structure")
        written = table["structure"]
        if isinstance(written, dict):  # its numbers are named as those of a case are
            written = {k: converted_value(v, self.units, k) for k, v in written.items()}
        wall = self.file.check(schema.StructureTable, written, place)
        if case and case.wall.batter:
            self.file.refuse(place, "is rectangular, so the case's batter must be 0")
        if case and wall and wall.fill_on_top and wall.height >= case.wall.height:
            self.file.refuse(place, "has fill on top, so the case's wall must be the higher")
        return Structure(**wall.model_dump()) if wall else None


def _fit_requests(file: TomlFile, units: schema.UnitsTable) -> Iterator[FitRequest]:
    """Return each request that is well formed.

    Whether its method can fit those names is not known here.
    """
    ids = [part(table, "id", str) for table in part(file.data, "tests", list)]
    for index, written in enumerate(part(file.data, "fits", list)):
        place: Location = ("fits", index)
        table = file.check(schema.FitTable, written, place)
        if table is None:
            continue
        free = tuple(map(full_name, table.free))
        for key, names, known in (
            ("tests", table.tests, ids),
            ("quantities", table.quantities, list(QUANTITIES)),
            ("beside", [full_name(each.parameter) for each in table.beside], list(free)),
        ):
            for name in (name for name in names if name not in known):
                file.refuse((*place, key), f"{name!r} is unknown; {suggest(name, known)}")
        yield FitRequest(
            title=table.title or f"{', '.join(free)} by {table.method}",
            free=free,
            beside=tuple(_known(each, units) for each in table.beside),
            line=file.fault(place, "").line,
            **table.model_dump(exclude={"title", "free", "beside"}),
        )


def _known(table: schema.KnownTable, units: schema.UnitsTable) -> Known:
    name = full_name(table.parameter)
    scale, theirs = size(units, name), {"m": units.length, "kPa": units.stress}.get(unit(name))
    written = f"{table.value:g} {theirs}" if theirs and scale != 1 else ""
    return Known(table.name, name, table.value * scale, written)
