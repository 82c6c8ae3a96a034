"""The unit of each number in a series: as the user says, or else as its header does."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import Fault
from ..units import UNITS, Dimension, find_unit, unit_name
from .ask import Stated, question
from .columns import SKIP, Column
from .staging import Stage, stated_unit

_DIMENSIONS: dict[str, Dimension] = {
    "depth": "length",
    "pressure": "pressure",
    "coefficient": "pressure",
    "displacement": "displacement",
    "thrust": "force",
    "moment": "moment",
    "resultant": "length",
}
_USUAL = {
    "length": "m",
    "pressure": "kPa",
    "displacement": "mm",
    "force": "kN/m",
    "moment": "kN*m/m",
}
_FACTOR = re.compile(r"(\d*\.?\d+(?:[eE][-+]?\d+)?)\s*[*×]?\s*(\D.*)")


class Measure(NamedTuple):
    """The file's numbers, times ``factor``, are in ``unit``."""

    unit: str
    factor: float = 1.0


class Need(NamedTuple):
    """A number that needs a unit. ``column`` is ``None`` if it stands in a name."""

    kind: str
    column: Column | None
    said: str


def kind_of(column: Column) -> str:
    return {"height": "depth", "elevation": "depth"}.get(column.role, column.role)


class Measures:
    """The units of one stage. ``notes`` say where the user overrules a header."""

    def __init__(self, path: Path, stage: Stage, stated: Stated) -> None:
        self._path, self.notes = path, list[Fault]()
        series = stage.series
        used = [c for c in (series.position, series.moved, *(c for c, _ in series.measured)) if c]
        needs = [Need(kind_of(c), c, _said(c)) for c in sorted(used, key=lambda c: c.index)]
        needs += [Need("depth", None, c.place[1].unit) for c in used if c.place]
        needs += [Need("displacement", None, stage.moved.unit)] if stage.moved else []
        spreads = [spread for _, spread in series.measured if spread]
        self._given = self._share_out(needs, spreads, series.columns, stated)
        if unit := stated_unit(stated):
            self._given["displacement"] = unit
        if missing := [need for need in needs if not self._is_known(need)]:
            raise self._ask(needs, missing, series.columns, stated)

    def of(self, column: Column) -> Measure:
        return self._settled(Need(kind_of(column), column, _said(column)))

    def in_a_name(self, kind: str, said: str) -> Measure:
        """A size with its own unit keeps it."""
        return (
            Measure(unit_name(said, _DIMENSIONS[kind]))
            if said
            else self._settled(Need(kind, None, ""))
        )

    def _is_known(self, need: Need) -> bool:
        scaled = need.column is not None and need.column.heading.scaled
        return need.kind in self._given or (
            find_unit(need.said) in UNITS[_DIMENSIONS[need.kind]] and not scaled
        )

    def _settled(self, need: Need) -> Measure:
        if need.kind not in self._given:
            return Measure(unit_name(need.said, _DIMENSIONS[need.kind]))
        found = _measure(self._given[need.kind], need.kind)
        if (
            need.column
            and (need.said or need.column.heading.scaled)
            and found != (find_unit(need.said), 1)
        ):
            cause = (
                f"{need.column.title!r} is read in {self._given[need.kind]} as stated, against its "
                "header"
            )
            if (note := Fault(self._path, cause)) not in self.notes:
                self.notes.append(note)
        return found

    def _share_out(
        self, needs: list[Need], spreads: list[Column], columns: list[Column], stated: Stated
    ) -> dict[str, str]:
        """The stated unit of each kind of number: the first way of reading the list that fits."""
        first_fault = ""
        for pairs in _readings(needs, spreads, columns, stated):
            given = {kind: unit for kind, unit in pairs if unit not in SKIP and kind in _DIMENSIONS}
            try:
                for kind, unit in given.items():
                    _measure(unit, kind)
                return given
            except ValueError as error:
                first_fault = first_fault or f"`units`, for the {kind}: {error}"
        raise question(self._path, first_fault or "has fewer columns than `units` lists")

    def _ask(
        self, needs: list[Need], missing: list[Need], columns: list[Column], stated: Stated
    ) -> Exception:
        for need in missing:
            if need.column and (need.said or need.column.heading.scaled):
                known = ", ".join(UNITS[_DIMENSIONS[need.kind]])
                return question(
                    self._path,
                    f"the header {need.column.title!r} does not give a plain unit. Give it with "
                    f"`units`: one of {known}, after a factor if need be, as in "
                    f"`units=['{need.kind}=10 {_USUAL[_DIMENSIONS[need.kind]]}']`",
                )
        guesses = {
            need.kind: self._given.get(need.kind) or need.said or _usual(need.kind, columns)
            for need in needs
        }
        kinds = " and the ".join(dict.fromkeys(need.kind for need in missing))
        cause = (
            f"does not give the unit of the {kinds}; give the units in the order of the columns, "
            "as "
            f"in `units={list(guesses.values())}`"
        )
        return question(self._path, cause, units=list(guesses.values()))


def _said(column: Column) -> str:
    if column.role == "coefficient":
        return (
            "gamma*z" if column.heading.unit.strip("- ") in ("", "gamma*z") else column.heading.unit
        )
    # A name over a stage's column may give the unit of its displacement, not of its readings.
    if (
        column.role == "pressure"
        and find_unit(column.heading.unit) in UNITS["displacement"]
        and column.heading.role != "pressure"
    ):
        units = (find_unit(part) for name in column.names for part in re.split(r"[()\[\]]", name))
        return next((unit for unit in units if unit in UNITS["pressure"] and unit), "")
    if column.role == "displacement" and column.heading.unit in ("%", "‰"):
        return column.heading.unit + "H"
    return column.heading.unit


def _usual(kind: str, columns: list[Column]) -> str:
    """The unit of a neighbouring column of the same dimension, or else the SI one."""
    dimension = _DIMENSIONS[kind]
    beside = (find_unit(c.heading.unit) for c in columns if dimension == "pressure")
    return next((unit for unit in beside if unit and unit in UNITS["stress"]), _USUAL[dimension])


def _measure(text: str, kind: str) -> Measure:
    scaled = _FACTOR.fullmatch(text.strip())
    if scaled and float(scaled[1]) > 0:
        return Measure(unit_name(scaled[2], _DIMENSIONS[kind]), float(scaled[1]))
    return Measure(unit_name(text, _DIMENSIONS[kind]))


def _readings(
    needs: list[Need], spreads: list[Column], columns: list[Column], stated: Stated
) -> Iterator[list[tuple[str, str]]]:
    """Ways to pair the stated units with the kinds of number, the most literal first."""
    units = stated.units
    if all("=" in unit for unit in units):
        pairs = [(role.strip(), unit) for role, _, unit in (each.partition("=") for each in units)]
        kinds = {"height": "depth", "elevation": "depth"}
        if all(kinds.get(role, role) in _DIMENSIONS for role, _ in pairs):
            yield [(kinds.get(role, role), unit) for role, unit in pairs]
            return
    kinds_needed = list(dict.fromkeys(need.kind for need in needs))
    used = sorted(
        [*(need.column for need in needs if need.column), *spreads], key=lambda c: c.index
    )
    for order in (kinds_needed, [kind_of(column) for column in used]):
        if len(units) == len(order):
            yield list(zip(order, units, strict=True))
    if len(units) <= len(columns):
        yield [(kind_of(column), unit) for column, unit in zip(columns, units, strict=False)]
    if not stated.columns:  # the header has said which is which, so each unit can find its own
        waiting = list(
            dict.fromkeys(need.kind for need in sorted(needs, key=lambda n: bool(n.said)))
        )
        pairs = []
        for unit in units:
            name = find_unit(scaled[2] if (scaled := _FACTOR.fullmatch(unit)) else unit)
            kind = next((k for k in waiting if name in UNITS[_DIMENSIONS[k]]), "pressure")
            pairs.append((kind, unit))
            waiting = [each for each in waiting if each != kind]
        yield pairs
