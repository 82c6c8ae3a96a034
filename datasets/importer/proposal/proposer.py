"""From the cells of a file and the user's options to a recipe.

A header that is wholly understood is read. One that may mean something else raises a ``Question``.
One with unknown words is read, with a note that says what it was taken for.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import Fault, InputError
from ...quantities import PRESSURE, THRUST
from ..recipe import LEFT_OUT, Block, as_ranges
from ..source import Source
from . import layouts
from .columns import Candidate
from .headers import places_in
from .questions import Stated, question
from .series import MOVES_MOST, Series, series_in
from .stages import WHOLE, Stage, picked, with_displacements
from .tables import Table
from .units import Units


class Proposal(NamedTuple):
    """The blocks of a recipe, the tables that they are in, the limit's displacement, and notes."""

    blocks: tuple[Block, ...]
    tables: list[Table]
    limit: str | None
    notes: list[Fault]


def tables_in_file(source: Source, stated: Stated) -> Iterator[Table]:
    """Yield every table that may hold measurements."""
    for sheet in source.sheets:
        for table in layouts.tables_of(sheet):
            # Naming every column of a wide table picks the series out of it.
            is_named = len(stated.columns) == len(table.names) > 2
            yield from [table] if is_named else layouts.curves(source.path, table)


def propose(source: Source, tables: list[Table], stated: Stated) -> Proposal:
    """Choose the series to read, and say how each of their columns is to be taken."""
    path = source.path
    found = [each for table in tables for each in series_in(path, table, stated, is_whole=False)]
    if stated.series == WHOLE and all(WHOLE not in each.names for each in found):
        found = [each for table in tables for each in series_in(path, table, stated, is_whole=True)]
        stated = replace(stated, series=None)
    if not found:
        raise InputError(Fault(path, "holds no rows of two numbers"))
    stages = with_displacements(path, picked(path, found, stated.series), stated)

    notes: list[Fault] = []
    limit = stated.limit
    chosen: dict[tuple[Table, int], tuple[Series, dict[int, dict[str, Any]]]] = {}
    for stage in stages:
        series = stage.series
        notes += [*series.notes, *_remarks_on_headers(path, stage, stated)]
        units = Units(path, stage, stated)
        key = series.table, series.group.rows[0].line
        chosen.setdefault(key, (series, {}))[1].update(_entries(stage, units))
        notes += units.notes
        if stage.is_called(stated.limit):
            limit = stage.moved and units.in_a_name("displacement", stage.moved)
    blocks = tuple(_block(source, series, read) for series, read in chosen.values())
    return Proposal(blocks, [table for table, _ in chosen], limit, notes)


def _remarks_on_headers(path: Path, stage: Stage, stated: Stated) -> Iterator[Fault]:
    """Ask about each column that is in doubt, and remark on those not wholly understood."""
    series = stage.series
    if series.doubt:
        raise series.doubt
    for column in series.used:
        heading, title = column.heading, repr(column.title)
        if column.doubt:
            how = "`columns=['displacement', 'pressure@0.2m', 'pressure@height 0.5m']`"
            raise question(path, f"{column.doubt}. Give each cell's own, as in {how}")
        if stated.columns:
            if heading.other or heading.role not in ("", "label", "gauge", column.role):
                cause = f"is read as {column.role} since `columns` says so, against its header"
                yield Fault(path, f"{title} {cause}")
        elif column.may_be_another_quantity:
            yield _doubtful_column_note(path, series, column, stated.series)
        elif column.role == "displacement" and places_in(column.title):
            cause = (
                f"names a position, but is taken for the displacement of {MOVES_MOST}. If the wall "
                "rotates, give the ratio of the two, as in `units=['displacement=2 mm']`"
            )
            yield Fault(path, f"{title} {cause}")
        elif heading.unknown:
            words = ", ".join(map(repr, dict.fromkeys(heading.unknown)))
            cause = f"is taken for the {_meaning(column)}, but has words that are not known"
            yield Fault(path, f"{title} {cause}: {words}")


def _doubtful_column_note(
    path: Path, series: Series, column: Candidate, wanted: str | None
) -> Fault:
    """Remark on a doubtful column that the user has picked by its name; otherwise ask."""
    doubt = f"{column.title!r} may be another quantity than the {_meaning(column)}"
    if wanted in (column.title, *column.names):
        return Fault(path, f"{doubt}, but is read since `series` names it")
    others = [each.entry for each in series.columns]
    raise question(path, f"{doubt}; say what it is with `columns`, or - to skip it", columns=others)


def _meaning(column: Candidate) -> str:
    what = {PRESSURE.role: "horizontal earth pressure", THRUST.role: THRUST.label}
    where = f" at the {column.place.axis} {column.place.size}" if column.place else ""
    return what.get(column.role, column.role) + where


def _entries(stage: Stage, units: Units) -> dict[int, dict[str, Any]]:
    """Return the keys of a recipe for each column that a stage reads, by the column's index."""
    series, found = stage.series, {}
    for column in series.used:
        found[column.index] = {"role": column.role, **units.of(column)._asdict()}
    for column in series.measured:
        entry: dict[str, Any] = found[column.index]
        if series.position:
            entry["position_column"] = series.position.index + 1
        elif column.place:
            entry["axis"] = column.place.axis
            entry["position"] = units.in_a_name("depth", column.place.size)
        if stage.moved:
            entry["displacement"] = units.in_a_name("displacement", stage.moved)
        if spread := series.spread_of(column):
            entry["uncertainty_column"] = spread.index + 1
            measure = units.of_spread(spread, units.of(column))
            found[spread.index] = {"role": "uncertainty", **measure._asdict()}
    return found


def _block(source: Source, series: Series, read: dict[int, dict[str, Any]]) -> Block:
    columns = []
    for column in series.columns:
        entry = {"role": LEFT_OUT, "note": column.why or "no known role"}
        if column.role in ("stage", "series"):
            entry = {"role": column.role}
        elif column.role:
            entry["note"] = "another series"
        named = {"number": column.index + 1, "header": column.heading.title}
        columns.append(named | read.get(column.index, entry))
    return Block.model_validate({**place_of(source, series), "columns": columns})


def place_of(source: Source, series: Series) -> dict[str, Any]:
    """Return the keys of a block that say where a series' rows are."""
    table = series.table
    return {
        "sheet": table.sheet.name,
        "sheet_number": 1 + [id(sheet) for sheet in source.sheets].index(id(table.sheet)),
        "series": series.group.name,
        "across": table.across,
        "lines": as_ranges(row.line for row in series.group.rows),
    }
