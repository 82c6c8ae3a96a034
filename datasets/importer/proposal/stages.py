"""Which series of a file are read, and at what displacement each was measured."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...units import UNITS, find_unit
from ..recipe import Size
from .headers import bare_number, displacement_in, read_heading
from .questions import Question, Stated, question
from .series import Series
from .vocabulary import plain

# The name under which all the rows of a table are one series.
WHOLE = "all"
MOST_LISTED = 30


class Stage(NamedTuple):
    """``moved`` is ``None`` for the limit state, and for a log, whose rows have their own."""

    series: Series
    name: str
    moved: Size | None = None

    def is_called(self, name: str | None) -> bool:
        """Tell whether this is its name, or one of its series' names."""
        own = filter(None, (self.name, *self.series.names))
        return name is not None and _key(name) in map(_key, own)


def picked(path: Path, found: list[Series], wanted: str | None) -> list[Stage]:
    """Name each series, and return those that have this name, a part of it, or this number."""
    stages = list(map(Stage, found, _distinct_names(found)))
    if wanted is None:
        return stages
    parts = set(map(_key, wanted.split(": ")))
    for matches in (
        [each for each in stages if each.name.replace(" ", "") == wanted.replace(" ", "")],
        [each for each in stages if _key(each.name) == _key(wanted)],
        [each for each in stages if each.is_called(wanted)],
        [each for each in stages if parts <= set(map(_key, each.series.names))],
        [each for number, each in enumerate(stages, start=1) if wanted == str(number)],
    ):
        if matches and wanted.strip():
            return matches
    raise series_question(path, stages, f"has no series called {wanted!r}")


def with_displacements(path: Path, stages: list[Stage], stated: Stated) -> list[Stage]:
    """Return one series, or several that are the stages of one test; or else ask."""
    if len(stages) == 1 and stages[0].series.doubt:
        raise stages[0].series.doubt
    sizes = stated_sizes(path, stated)
    if sizes and any(each.series.moved for each in stages):
        cause = "has displacements of its own; `displacement` may give only their unit"
        raise question(path, cause)
    if len(sizes) == len(stages):
        return [each._replace(moved=size) for each, size in zip(stages, sizes, strict=True)]
    if len(sizes) > 1:
        raise question(path, f"holds {len(stages)} series, but `displacement` has {len(sizes)}")
    if len(stages) == 1:
        return [_lone_stage(stages[0], stated)]
    if sizes:
        raise series_question(path, stages, "holds several series")
    return _stages_by_name(path, stages, stated.limit)


def _lone_stage(stage: Stage, stated: Stated) -> Stage:
    """Give a lone curve a displacement only if its name can be nothing else."""
    size = _displacement_in_names(stage.series, set())
    if size is None or stage.series.moved:
        return stage
    is_moved = size.value and (size.unit or stated.displacement)
    is_picked_at_rest = not size.value and size.unit and stated.series is not None
    return stage._replace(moved=size) if is_moved or is_picked_at_rest else stage


def _stages_by_name(path: Path, stages: list[Stage], limit: str | None) -> list[Stage]:
    """Take series for stages if one name of each is a displacement, or else is the limit's."""
    shared = _shared_names([each.series for each in stages])
    stages = [each._replace(moved=_displacement_in_names(each.series, shared)) for each in stages]
    for each in stages:
        own = set(filter(None, each.series.names)) - shared
        if len(own) != 1 or each.series.doubt or each.series.moved:
            raise series_question(path, stages, "holds several series")
    if len({each.moved for each in stages}) < len(stages):
        raise series_question(path, stages, "holds several series")
    for each in stages:
        if each.moved is None and not each.is_called(limit):
            cause = (
                f"holds several series, and {each.name!r} has no displacement. If that is the "
                f"limit state, `limit={each.name!r}` reads them all as stages"
            )
            raise Question(
                *series_question(path, stages, cause).faults, answer={"limit": each.name}
            )
    return stages


def _displacement_in_names(series: Series, shared: set[str]) -> Size | None:
    """Read the last of its own names that is a displacement. A number has the unit above it."""
    over_the_column = series.measured[0].names if series.measured else ()
    for name in reversed(series.names):
        size = None if name in shared else displacement_in(name)
        if size and bare_number(name) is None:
            return size
        if size and name in over_the_column:
            above = (read_heading([each]) for each in over_the_column)
            units = [h.unit for h in above if h.role == "displacement" and not h.has_a_factor]
            return Size(size.value, units[0] if units else "")
    return None


def stated_unit(stated: Stated) -> str:
    """Return the unit of the file's own displacements, if ``displacement`` is no more than that."""
    return next(filter(_is_unit, stated.displacement), "")


def stated_sizes(path: Path, stated: Stated) -> list[Size]:
    """Return the displacements that the user gave."""
    sizes = []
    for text in (each for each in stated.displacement if not _is_unit(each)):
        size = size_in(text)
        if size is None or text.lstrip().startswith(("-", "−")) or (size.value and not size.unit):
            raise question(path, f"`displacement`: write {text!r} as '2 mm' or '0.1% H'")
        sizes.append(Size(size.value, size.unit or "mm"))
    return sizes


def size_in(text: str) -> Size | None:
    """Read a displacement as a user types one. A bare number has no unit."""
    number = bare_number(text)
    if number is not None:
        return Size(number, "")
    return displacement_in(f"s = {text}") or displacement_in(text)


def _is_unit(text: str) -> bool:
    return find_unit(text) in UNITS["displacement"]


def _key(name: str) -> str:
    return plain(name).replace(" ", "")


def _shared_names(found: Sequence[Series]) -> set[str]:
    return set.intersection(*(set(each.names) for each in found))


def _distinct_names(found: Sequence[Series]) -> list[str]:
    """Join the names of each series that not every other shares, and number any that repeat."""
    shared = _shared_names(found) | {""}
    names = [": ".join(dict.fromkeys(n for n in each.names if n not in shared)) for each in found]
    counts = Counter(names)
    for index, name in enumerate(names):
        if not name or counts[name] > 1:
            names[index] = f"{name or 'series'} #{index + 1}"
    return names


def series_question(path: Path, stages: list[Stage], problem: str) -> Question:
    """List the series, and offer the first that can be read."""
    listed = ", ".join(
        f"{number} {each.name!r:.80} ({len(each.series.group.rows)} rows)"
        for number, each in enumerate(stages[:MOST_LISTED], start=1)
    )
    if len(stages) > MOST_LISTED:
        listed += f" and {len(stages) - MOST_LISTED:,} more"
    cause = f"{problem}; give `series` a name or number from: {listed}"
    columns = {(each.series.table, *(c.index for c in each.series.measured)) for each in stages}
    if len(columns) == 1 < len(stages):
        cause += f"; or {WHOLE!r} for their rows as one"
    if any(each.series.moved for each in stages) and len(columns) > 1:
        cause += (
            ". To read several columns of one log, name them in `columns`, with - for any that "
            "repeats another. Those named as thrust are load cells, and are summed"
        )
        if sum(c.role == "thrust" for each in stages for c in each.series.measured) > 1:
            return question(path, cause)  # any one of them may be only a part of the thrust
    elif len(stages) > 1:
        cause += ". If they are the stages of one test, give `displacement` one for each"
    likeliest = min(stages, key=lambda each: _doubts(each.series))
    return question(path, cause, series=likeliest.name)


def _doubts(series: Series) -> tuple[bool, ...]:
    is_doubtful = any(each.may_be_another_quantity for each in series.measured)
    return bool(series.doubt), is_doubtful, any(each.heading.unknown for each in series.measured)
