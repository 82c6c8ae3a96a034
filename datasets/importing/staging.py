"""Which series of a file are read, and at what displacement each was measured."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..units import UNITS, find_unit
from .ask import Question, Stated, question
from .headers import Size, bare_number, displacement_in, plain, read_heading
from .series import Series

# The name under which all the rows of a table are one series.
WHOLE = "all"
MOST_LISTED = 30


class Stage(NamedTuple):
    """``moved`` is ``None`` for the limit state, and for a series that dates its own rows."""

    series: Series
    name: str
    moved: Size | None


def distinct_names(found: Sequence[Series]) -> list[str]:
    """For each series, those of its names that not every other shares."""
    shared = set.intersection(*(set(each.names) for each in found))
    names = [
        ": ".join(dict.fromkeys(name for name in each.names if name and name not in shared))
        for each in found
    ]
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else f"{name or 'series'} #{number}"
        for number, name in enumerate(names, start=1)
    ]


def choose(path: Path, found: list[Series], stated: Stated) -> list[Stage]:
    """One series, or several that are the stages of one test."""
    names = distinct_names(found)
    picked = list(range(len(found)))
    if stated.series is not None and not (picked := _picked(found, names, stated.series)):
        raise _which(path, found, names, f"has no series called {stated.series!r}")
    found, names = [found[i] for i in picked], [names[i] for i in picked]
    if len(found) == 1 and found[0].doubt:
        raise found[0].doubt

    sizes = [_size(path, each) for each in stated.displacement if not _is_unit(each)]
    if sizes and any(each.moved for each in found):
        raise question(
            path, "has displacements of its own; `displacement` may give only their unit"
        )
    if sizes and len(sizes) == len(found):
        return [Stage(*each) for each in zip(found, names, sizes, strict=True)]
    if len(sizes) > 1:
        raise question(path, f"holds {len(found)} series, but `displacement` has {len(sizes)}")

    shared = set.intersection(*(set(each.names) for each in found)) if len(found) > 1 else set()
    stages = [
        Stage(each, name, None if each.moved else _own_displacement(each, shared))
        for each, name in zip(found, names, strict=True)
    ]
    if len(found) == 1:
        # A lone curve is dated only by a name that can be nothing but a displacement.
        (stage,) = stages
        dated = stage.moved and stage.moved.value and (stage.moved.unit or stated.displacement)
        return [
            stage if dated or _is_rest_among_others(stage, stated) else stage._replace(moved=None)
        ]
    if not sizes and _are_stages(stages, shared):
        undated = [each for each in stages if each.moved is None]
        if all(is_named(each, stated.limit) for each in undated):
            return stages
        cause = (
            f"holds several series, and {undated[0].name!r} has no displacement. If that is the "
            f"limit state, `limit={undated[0].name!r}` reads them all as stages"
        )
        raise Question(*_which(path, found, names, cause).faults, answer={"limit": undated[0].name})
    raise _which(path, found, names, "holds several series")


def _is_rest_among_others(stage: Stage, stated: Stated) -> bool:
    return (
        stage.moved is not None
        and stage.moved.value == 0
        and stated.series is not None
        and bool(stage.moved.unit)
    )


def is_named(stage: Stage, name: str | None) -> bool:
    return name is not None and _key(name) in map(
        _key, (stage.name, *filter(None, stage.series.names))
    )


def _key(name: str) -> str:
    return plain(name).replace(" ", "")


def _picked(found: list[Series], names: list[str], wanted: str) -> list[int]:
    """By whole name, by any part of one, or by number."""
    parts = {_key(part) for part in wanted.split(": ")}
    for picked in (
        [i for i, name in enumerate(names) if name.replace(" ", "") == wanted.replace(" ", "")],
        [i for i, name in enumerate(names) if _key(name) == _key(wanted)],
        [i for i, each in enumerate(found) if _key(wanted) in map(_key, each.names)],
        [i for i, each in enumerate(found) if parts <= set(map(_key, each.names))],
        [i for i in range(len(found)) if wanted == str(i + 1)],
    ):
        if picked and wanted.strip():
            return picked
    return []


def _is_unit(text: str) -> bool:
    return find_unit(text) in UNITS["displacement"]


def stated_unit(stated: Stated) -> str:
    """Of the file's own displacements, if ``displacement`` is a unit and no more."""
    return next(filter(_is_unit, stated.displacement), "")


def _size(path: Path, text: str) -> Size:
    size = displacement_in(f"s = {text}") or displacement_in(text)
    if size is None or text.lstrip().startswith(("-", "−")) or (size.value and not size.unit):
        raise question(path, f"`displacement`: write {text!r} as '2 mm' or '0.1% H'")
    return Size(size.value, size.unit or "mm")


def _own_displacement(series: Series, shared: set[str]) -> Size | None:
    """From the last of its own names that is one. A bare number takes its unit from a name
    above."""
    for name in reversed([name for name in series.names if name and name not in shared]):
        size = displacement_in(name)
        if size and bare_number(name) is None:
            return size
        if size and series.measured and name in series.measured[0][0].names:
            above = (read_heading([each]) for each in series.measured[0][0].names)
            known = next((h for h in above if h.role == "displacement" and not h.scaled), None)
            return Size(size.value, known.unit if known else "")
    return None


def _are_stages(stages: list[Stage], shared: set[str]) -> bool:
    """Each has a displacement of its own, but for one at most, and nothing else sets them apart."""
    if any(each.series.doubt or each.series.moved for each in stages):
        return False
    sizes = [each.moved for each in stages]
    single = all(len(set(filter(None, each.series.names)) - shared) == 1 for each in stages)
    return single and len(set(sizes)) == len(sizes)


def _which(path: Path, found: list[Series], names: list[str], problem: str) -> Question:
    listed = ", ".join(
        f"{number} {name!r:.80} ({len(each.rows)} rows)"
        for number, (name, each) in enumerate(
            zip(names[:MOST_LISTED], found, strict=False), start=1
        )
    )
    if len(found) > MOST_LISTED:
        listed += f" and {len(found) - MOST_LISTED:,} more"
    cause = f"{problem}; give `series` a name or number from: {listed}"
    if (
        len({(id(each.table), *(c.index for c, _ in each.measured)) for each in found})
        == 1
        < len(found)
    ):
        cause += f"; or {WHOLE!r} for their rows as one"
    if len(found) > 1:
        cause += ". If they are the stages of one test, give `displacement` one for each"
    readable = next(
        (name for name, each in zip(names, found, strict=True) if not each.doubt), names[0]
    )
    return question(path, cause, series=readable)
