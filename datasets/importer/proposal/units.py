"""The unit of each number in a series: as the user says, or else as its header does."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...errors import Fault
from ...formats.points import AXES
from ...units import UNITS, factor, find_unit, unit_name
from ..recipe import DIMENSIONS, PER_WIDTH, Recipe, Size
from ..source import Source
from .columns import SKIP, Candidate, column_called, with_role
from .headers import read_heading, whole_wall_unit
from .questions import Question, Stated, question
from .stages import Stage, stated_unit

_WITH_A_FACTOR = re.compile(r"([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\s*[*×]?\s*(\D.*)")
# The units that the user gives are for a column, by its index, or for a kind of number.
Given = dict[int | str, str]


class Measure(NamedTuple):
    """The file's numbers, times ``scale``, are in ``unit``."""

    unit: str
    scale: float = 1.0


def kind_of(role: str) -> str:
    """Return the name under which a role's unit is given: every position is a depth."""
    return "depth" if role in AXES else role


def _parted(text: str) -> Measure:
    """Part a factor from the spelling of a unit, as in ``-10 kPa``."""
    scaled = _WITH_A_FACTOR.fullmatch(text.strip().replace("−", "-"))
    return Measure(scaled[2], float(scaled[1])) if scaled and float(scaled[1]) else Measure(text)


def _measure(text: str, kind: str) -> Measure:
    """Read a unit of this kind, with any factor, or raise ``ValueError``."""
    unit, scale = _parted(text)
    whole = whole_wall_unit(unit)
    if whole and PER_WIDTH[whole] in UNITS[DIMENSIONS[kind]]:
        return Measure(whole, scale)
    return Measure(unit_name(unit, DIMENSIONS[kind]), scale)


def unit_ratio(spelling: str, unit: str) -> float | None:
    """Return one unit over another, unless they are of two kinds or that needs a wall."""
    own = find_unit(spelling) or whole_wall_unit(spelling) or ""
    if own in PER_WIDTH and unit in PER_WIDTH:
        own, unit = PER_WIDTH[own], PER_WIDTH[unit]
    for dimension in UNITS:
        with suppress(ValueError):
            return factor(own, dimension) / factor(unit, dimension)
    return 1.0 if own == unit else None


def _fits(text: str, kind: str) -> bool:
    with suppress(ValueError):
        return bool(_measure(text, kind))
    return False


def _example_unit(kind: str) -> str:
    return "mm" if kind == "displacement" else next(iter(UNITS[DIMENSIONS[kind]]))


def _header_unit(column: Candidate) -> str:
    unit, role = column.heading.unit, column.role
    if role == "coefficient" and not unit.strip("- "):
        return "gamma*z"
    if role == "displacement" and unit in ("%", "‰"):
        return unit + "H"
    is_a_stages_own = column.heading.role != "pressure" and find_unit(unit) in UNITS["displacement"]
    if role == "pressure" and is_a_stages_own:
        parts = (part for name in column.names for part in re.split(r"[()\[\]]", name))
        return next((part for part in parts if find_unit(part) in UNITS["pressure"]), "")
    return unit


def misreadings(source: Source, recipe: Recipe) -> Iterator[Fault]:
    """Remark on the uncertainties that a stored recipe took for one standard deviation wrongly."""
    path = source.path
    for block in recipe.blocks:
        if block.sheet and source.sheets[block.sheet_number - 1].name.startswith(
            f"{block.sheet}: "
        ):
            cause = (
                "was stored as values with error bars, but is several series; add the file again"
            )
            yield Fault(path, f"{block.sheet!r} {cause}")
        for column in block.measured:
            if spread := block.column(column.uncertainty_column):
                heading = read_heading([spread.header])
                whole = unit_ratio(heading.unit, column.unit) or abs(column.scale)
                if heading.coverage != 1 and math.isclose(spread.scale, whole):
                    cause = "was stored as one standard deviation, but is more; add the file again"
                    yield Fault(path, f"{spread.title!r} {cause}")


class Units:
    """The units of one stage. The ``notes`` say where the user overrules a header."""

    def __init__(self, path: Path, stage: Stage, stated: Stated) -> None:
        self._path, self._series = path, stage.series
        self.notes: list[Fault] = []
        # What the file says of the unit of each kind of number, in the order in which it is asked.
        self._said: dict[str, str] = {}
        for column in stage.series.used:
            self._said.setdefault(kind_of(column.role), _header_unit(column))
        for column in stage.series.measured:
            if column.place:
                self._said["depth"] = column.place.size.unit
        if stage.moved:
            self._said["displacement"] = stage.moved.unit
        self._given = self._paired_units(stated)
        if unit := stated_unit(stated):
            moved = [column.index for column in with_role(stage.series.columns, "displacement")]
            others = [own for key, own in self._given.items() if key in ("displacement", *moved)]
            if any(_measure(own, "displacement") != (find_unit(unit), 1) for own in others):
                raise question(path, "`units` and `displacement` give two units of displacement")
            self._given["displacement"] = unit

    def of(self, column: Candidate) -> Measure:
        """Return the measure of a column that is read, or ask."""
        kind, said = kind_of(column.role), _header_unit(column)
        given = self._given.get(column.index) or self._given.get(kind)
        is_plain = _fits(said, kind) and not column.heading.has_a_factor
        says_something = bool(said or column.heading.has_a_factor)
        if given is None and not is_plain:
            raise (
                self._unclear_unit_question(column)
                if says_something
                else self._missing_unit_question()
            )
        found = _measure(given or said, kind)
        agrees = is_plain and _measure(said, kind) == (found.unit, abs(found.scale))
        if says_something and not agrees:
            cause = f"{column.title!r} is read in {given} as stated, against its header"
            self.notes.append(Fault(self._path, cause))
        return found

    def in_a_name(self, kind: str, size: Size) -> str:
        """Write out a depth or a displacement from a name, whose own unit may gain a factor."""
        own = size.unit if _fits(size.unit, kind) else None
        given = self._given.get(kind) or own
        if given is None:
            raise self._missing_unit_question()
        unit, scale = _measure(given, kind)
        if own and size.value and unit != find_unit(own):
            cause = f"the {kind} {size} has its own unit, so it cannot be in {given} as stated"
            raise question(self._path, cause)
        return str(Size(size.value * scale, unit))

    def of_spread(self, spread: Candidate, measure: Measure) -> Measure:
        """Return the scale from an uncertainty to one standard deviation in its measurement's unit.

        A stated factor takes the place of any in the header, such as that of ±2σ.
        """
        heading, title = spread.heading, repr(spread.title)
        given = self._given.get(spread.index) or self._given.get("uncertainty")
        unit, scale = _parted(given or heading.unit)
        is_alike = heading.unit in [each.heading.unit for each in self._series.measured]
        is_raw = is_alike and unit_ratio(unit, measure.unit) is None  # as both may be in mV
        if not given and (is_raw or not unit):
            unit, scale = measure
        ratio = unit_ratio(unit, measure.unit)
        has_a_factor = given and _WITH_A_FACTOR.match(given)
        coverage = 1.0 if has_a_factor else heading.coverage
        if ratio is None or coverage is None or (heading.has_a_factor and not given):
            example = [f"uncertainty=0.5 {measure.unit}"]
            cause = (
                f"the uncertainty {title} cannot be taken as one standard deviation in {unit!r}. "
                f"Give its unit with any factor, as in `units={example}`, or skip it with `columns`"
            )
            raise question(self._path, cause)
        if coverage != 1:
            cause = f"{title} is divided by {coverage:g}, to give one standard deviation"
            self.notes.append(Fault(self._path, cause))
        return Measure(measure.unit, ratio * abs(scale) / coverage)

    def _paired_units(self, stated: Stated) -> Given:
        """Return the first way of pairing the stated units with the numbers in which all fit."""
        kinds = {column.index: kind_of(column.role) for column in self._series.columns}
        known = {*self._said, *kinds.values()} - {"", "stage", "series"}
        faults = []
        for pairs in self._pairings(stated):
            pairs = [(key, unit) for key, unit in pairs if unit not in SKIP]
            given = dict(pairs)
            try:
                for key, unit in pairs:
                    kind = key if isinstance(key, str) else kinds[key]
                    if kind not in known:
                        raise ValueError(f"no such numbers are read, so {unit!r} has no use")
                    if unit != given[key]:
                        raise ValueError(f"it cannot be both {unit!r} and {given[key]!r}")
                    if kind in DIMENSIONS:
                        _measure(unit, kind)
            except ValueError as error:
                faults.append(f"`units`, for the {kind or 'column that is left out'}: {error}")
            else:
                return given
        raise question(self._path, faults[0] if faults else "has fewer columns than `units` lists")

    def _pairings(self, stated: Stated) -> Iterator[Sequence[tuple[int | str, str]]]:
        """Yield the ways to take the list of units, the most literal first."""
        units, series = stated.units, self._series
        if all("=" in unit for unit in units):
            yield list(map(self._by_name, units))
            return
        spreads = filter(None, map(series.spread_of, series.measured))
        read = sorted(column.index for column in (*series.used, *spreads))
        for keys in (self._said, read):
            if len(units) == len(keys):
                yield list(zip(keys, units, strict=True))
        if len(units) <= len(series.columns):
            pairs = list(zip(series.columns, units, strict=False))
            if len(units) == len(series.columns):  # only then is a unit plainly a skipped column's
                pairs = [(column, unit) for column, unit in pairs if column.role]
            of_each_kind = {kind_of(column.role): unit for column, unit in pairs}
            yield [*((column.index, unit) for column, unit in pairs), *of_each_kind.items()]
        if not stated.columns:  # the header has said which is which, so each unit finds its own
            waiting, found = sorted(self._said, key=lambda kind: bool(self._said[kind])), []
            for unit in units:
                kind = next((kind for kind in waiting if _fits(unit, kind)), "pressure")
                waiting = [each for each in waiting if each != kind]
                found.append((kind, unit))
            yield found

    def _by_name(self, entry: str) -> tuple[int | str, str]:
        name, _, unit = map(str.strip, entry.rpartition("="))
        if name in (*DIMENSIONS, "uncertainty"):
            return kind_of(name), unit
        column = column_called(self._series.columns, name, may_be_a_number=True)
        if column is None:
            raise question(self._path, f"`units`: {name!r} is neither a role nor one column's name")
        return column.index, unit

    def _unclear_unit_question(self, column: Candidate) -> Question:
        kind = kind_of(column.role)
        known, example = ", ".join(UNITS[DIMENSIONS[kind]]), [f"{kind}=10 {_example_unit(kind)}"]
        cause = (
            f"the header {column.title!r} does not give a plain unit. Give it with `units`: one of "
            f"{known}, after a factor if need be, as in `units={example}`"
        )
        return question(self._path, cause)

    def _missing_unit_question(self) -> Question:
        """Ask for the units. Only a pressure's is offered, from a column beside it."""
        known = {kind: self._given.get(kind) or said for kind, said in self._said.items()}
        missing = " and the ".join(kind for kind, unit in known.items() if not unit)
        beside = (find_unit(column.heading.unit) for column in self._series.columns)
        stresses = [unit for unit in beside if unit in UNITS["stress"]]
        if known.get("pressure") == "" and len(set(stresses)) == 1:
            known["pressure"] = stresses[0] or ""
        example = [unit or _example_unit(kind) for kind, unit in known.items()]
        cause = (
            f"does not give the unit of {'the ' + missing if missing else 'every column'}; give "
            f"the units in the order of the columns, as in `units={example}`"
        )
        return question(self._path, cause, **({"units": example} if all(known.values()) else {}))
