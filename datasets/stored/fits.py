"""The back-analyses that a dataset's file asks for."""

from collections.abc import Iterator

from ...solvers.case import Location
from ...solvers.parameters import full_name, unit
from ..errors import suggest
from ..files.toml import TomlFile
from ..model import QUANTITIES, FitRequest, Known
from . import schema
from .measurements import part
from .setups import size


def fit_requests(file: TomlFile, units: schema.UnitsTable) -> Iterator[FitRequest]:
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
