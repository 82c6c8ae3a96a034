"""Warnings about data that can be read but are physically suspicious."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...solvers.case import Case
from ...solvers.classical.rankine import rankine_coefficient
from ...solvers.common.geostatic import overburden, water_pressure
from ...solvers.result import Array
from ..errors import Fault
from ..files.numbers import MARKS
from ..model import Observation, WallTest
from ..quantities import QUANTITIES, THRUST
from ..resultant import resultant
from ..units import factor, pressure_factors
from .points import Points, Readings

# No theory is this many times Rankine's pressure, or this many times less.
WILD = 20.0
THRUST_MISMATCH = 0.2
# A load has changed the wrong way if it does so by more than this share.
WRONG_WAY = 0.1


def profile_warnings(path: Path, profile: Readings, case: Case) -> Iterator[Fault]:
    """Warn of points that look wrong."""
    lines, first, second = profile.table.line, profile.table.position, profile.table.value
    points, metres = Points(profile.axis, []), factor(profile.length_unit, "length", case)
    height = case.wall.height
    depth = points.depth(first * metres, height)
    kpa = pressure_factors(profile.unit, depth, case)
    pressure = second * kpa
    for wrong, cause in (
        (~case.on_wall(depth) & (depth > 0), f"below the foot of the {height:g} m wall"),
        (~case.on_wall(depth) & (depth < 0), "above the top of the wall (an elevation?)"),
    ):
        if wrong.any():
            where = f"depth {depth[wrong][0]:g} m is {cause}, so it is not scored"
            if wrong.sum() > 1:
                where += f"; so are {wrong.sum() - 1} more"
            yield Fault(path, where, int(lines[wrong][0]))
    if (pressure < 0).any():
        cause = "a negative pressure; compression is positive"
        yield Fault(path, cause, int(lines[pressure < 0][0]))
    is_marked = np.isin(second, MARKS)
    is_marked &= np.abs(second) > 2 * np.abs(second[~is_marked]).max(initial=0.0)
    if is_marked.any():
        cause = f"{second[is_marked][0]:.12g} may be a logger's mark for no reading"
        yield Fault(path, cause, int(lines[is_marked][0]))
    if np.fmin.reduce(profile.table.uncertainty) > np.abs(second).max() > 0:
        yield Fault(path, "every uncertainty is larger than the largest pressure; check their unit")

    ratio = _against_rankine(case, depth, pressure)
    turned = points.depth(second * metres, height)
    other = _against_rankine(case, turned, first * kpa)
    off, off_turned = (np.mean(~case.on_wall(z)) for z in (depth, turned))
    better = off > 0.25 or _misfit(ratio) > _misfit(other) + math.log(3)
    if off_turned == 0 and better and _misfit(other) < math.log(5):
        yield Fault(path, "the axes look swapped: the points fit the wall better the other way")
    elif ratio and _misfit(ratio) > math.log(WILD):
        yield Fault(path, f"the pressures are {_times(ratio)} Rankine's; check the units")
    if len(depth) > 2 and np.abs(depth).max() < 0.05 * height:
        yield Fault(path, "every point is in the top twentieth of the wall; check the units")


def scalar_warnings(test: WallTest) -> Iterator[Fault]:
    """Warn of values that the wall, or the test's own profile, contradicts.

    Each kind of doubt about a quantity is given once, at the first stage that raises it.
    """
    found: dict[tuple[str, str], Fault] = {}
    single_values = [each for each in test.observations if each.depth is None]
    for stage in test.stages.values() if single_values else ():
        for each, kind, cause in _doubts(stage):
            found.setdefault((each.quantity, kind), Fault(each.file or test.id, cause, each.line))
    yield from found.values()
    yield from _wrong_way(test)


def _wrong_way(test: WallTest) -> Iterator[Fault]:
    """Warn if the thrust rises as an active wall moves, or falls as a passive one does.

    The change is counted from rest, since past its peak dense soil does go the other way.
    """
    furthest = max(filter(None, (each.displacement for each in test.observations)), default=None)
    at_the_ends = tuple(each for each in test.observations if each.displacement in (0, furthest))
    stages = replace(test, observations=at_the_ends).stages
    if 0 not in stages or furthest is None or test.case.state == "at-rest":
        return
    first, last = _thrust(stages[0]), _thrust(stages[furthest])
    if first is None or last is None:
        return
    is_active = test.case.state == "active"
    if (last - first if is_active else first - last) > WRONG_WAY * abs(first):
        cause = (
            f"the thrust {'rises' if is_active else 'falls'} from {first:.4g} kN/m at rest to "
            f"{last:.4g} kN/m, though the test is {test.case.state}; check the state, and that "
            "the rows are in the order in which they were recorded"
        )
        yield Fault(stages[furthest].observations[0].file or test.id, cause)


def _thrust(stage: WallTest) -> float | None:
    """Return one stage's thrust as it was measured, or else the area of its profile."""
    for each in stage.observations:
        if each.quantity == THRUST.name:
            return each.value
    area = resultant(stage)
    return area.thrust if area else None


def _doubts(stage: WallTest) -> Iterator[tuple[Observation, str, str]]:
    """Yield each doubtful single value of one stage, with the kind of doubt and its cause."""
    case, height, area = stage.case, stage.case.wall.height, resultant(stage)
    thrust = float(_rankine(case, np.array(height / 2))) * height
    # Passive thrust starts from a small share of its limit.
    under_way = case.state == "passive" and not stage.at_limit.observations
    for each in (o for o in stage.observations if o.depth is None):
        quantity = QUANTITIES[each.quantity]
        label = quantity.label
        ratio = each.value / quantity.typical(thrust, height) if quantity.typical else 0.0
        if not 0 <= each.value <= quantity.largest(case):
            yield each, "impossible", f"a {label} of {each.value:g} is impossible on this wall"
        elif ratio and _misfit(ratio) > math.log(WILD) and not (ratio < 1 and under_way):
            kind = "too large" if ratio > 1 else "too small"
            yield each, kind, f"the {label} is {_times(ratio)} Rankine's; check the unit"
        allowed = THRUST_MISMATCH * abs(each.value) + 2 * (each.uncertainty or 0.0)
        if quantity is THRUST and area and abs(area.thrust - each.value) > allowed:
            cause = (
                f"the stated thrust, {each.value:.4g} kN/m, disagrees with the area of the "
                f"profile, {area.thrust:.4g} kN/m"
            )
            yield each, "unlike the profile", cause


def _rankine(case: Case, depth: Array) -> Array:
    """Return a rough scale for the pressure, which cohesion never brings to zero."""
    soil = case.spans[-1].layer
    ratio = 0.5 if case.state == "at-rest" else rankine_coefficient(soil.phi, state=case.state)
    load = overburden(case, depth) + case.ground.surcharge
    cohesion = 2 * soil.cohesion if case.state == "passive" else 0.0
    return np.asarray(ratio * load + water_pressure(case, depth) + cohesion)


def _against_rankine(case: Case, depth: Array, pressure: Array) -> float:
    expected = _rankine(case, depth.clip(0, case.wall.height)).sum()
    return float(np.abs(pressure).sum() / expected) if expected else 0.0


def _misfit(ratio: float) -> float:
    return abs(math.log(ratio)) if ratio > 0 else math.inf


def _times(ratio: float) -> str:
    return f"about {ratio:,.0f} times" if ratio > 1 else f"about 1/{1 / ratio:,.0f} of"
