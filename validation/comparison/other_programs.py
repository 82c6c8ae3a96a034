"""Another program's results for a test, as a method that has answers only where they reach."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...datasets.model import Dataset, Observation, WallTest
from ...datasets.units import SAME_STAGE
from ...solvers.case import DEPTH_TOLERANCE, Case, State
from ...solvers.common.diagram import on_one_grid
from ...solvers.common.movement import displaced
from ...solvers.domain import DISPLACEMENT, Domain
from ...solvers.method import Method, OptionValue
from ...solvers.parameters import FEATURES
from ...solvers.result import SCALARS, Array, NotApplicable, Profile, Result, Side
from .basis import PerTest

FAMILY = "computed elsewhere"
GUESSED_JUMP = (
    "its points are in no order of depth, so the upper of two pressures at one depth is guessed "
    "from their neighbours; list them from the top down, or from the foot up"
)
NOT_SCALED = (
    "is taken as it was stored, with no side factor, since it may allow for the sides itself"
)


class _AsStored(Method):
    """A method whose function is given the case as it is written, and has the last word."""

    def _computed(self, case: Case, settings: Mapping[str, OptionValue | None]) -> Result:
        result = self.function(case)
        if case.box.side_delta and case.state != "at-rest":
            return replace(result, warnings=(*result.warnings, NOT_SCALED))
        return result


class PartProfile(Profile):
    """A profile over only a part of the wall. Beyond its ends it has no pressure."""

    def at(self, depths: ArrayLike, side: Side = "below") -> Array:
        """Give the pressure at depths in m, and NaN at those that it does not span."""
        z = np.atleast_1d(np.asarray(depths, dtype=float))
        top, bottom = self.depth[[0, -1]]
        is_spanned = np.abs(z - z.clip(top, bottom)) <= DEPTH_TOLERANCE * bottom
        inside = self.pressure
        if len(self.depth) > 1:
            from_its_top = Profile(self.depth - top, self.pressure)
            inside = from_its_top.at(z.clip(top, bottom) - top, side)
        return np.where(is_spanned, inside, np.nan)


def is_computed(method: Method) -> bool:
    """Tell whether a method stands for stored results, which cannot be solved again."""
    return method.family == FAMILY


def computed_methods(datasets: Sequence[Dataset], taken: Sequence[str]) -> list[Method]:
    """Return a method for each program that has results in these datasets, under a free name."""
    forms: dict[str, dict[tuple[str, str], Method]] = {}
    for dataset in datasets:
        for test in dataset.tests:
            for program, values in test.computed.items():
                name = f"{program} (computed)" if program in taken else program
                is_staged = any(each.displacement is not None for each in values)
                form = _method(name, _Stored(test, values), (test.case.state,), is_staged)
                forms.setdefault(name, {})[dataset.id, test.id] = form
    found: list[Method] = []
    for name, own in forms.items():
        is_staged = any(DISPLACEMENT in form.domain.covers for form in own.values())
        elsewhere = _method(name, _absent, ("active", "passive"), is_staged)
        found.append(PerTest(**vars(elsewhere), forms=own))
    return found


def _method(
    name: str, function: Callable[[Case], Result], states: tuple[State, ...], is_staged: bool
) -> Method:
    covers = tuple(feature for feature in FEATURES if is_staged or feature != DISPLACEMENT)
    return _AsStored(
        name=name,
        function=function,
        summary="Results that were computed elsewhere, and stored with the tests",
        source="Stored with the dataset",
        domain=Domain(states, covers),
        family=FAMILY,
    )


def _absent(case: Case) -> Result:
    raise NotApplicable("no result of it is stored with this test")


@dataclass(frozen=True)
class _Stored:
    """Looks up one test's results, in a straight line between the displacements that they have."""

    test: WallTest
    values: tuple[Observation, ...]

    def __call__(self, case: Case) -> Result:
        if displaced(case, None) != self.test.case:
            raise NotApplicable("it was computed only for the stated parameters")
        moved = self.test.limit if case.wall.displacement is None else case.wall.displacement
        found = self._pressures(moved)
        for quantity in SCALARS:
            stages = self._weighted_stages(quantity, moved)
            if stages:
                value = sum(share * np.mean([each.value for each in own]) for share, own in stages)
                found = replace(found, **{quantity: float(value)})  # type: ignore[arg-type]
        if found.profile is None and all(getattr(found, name) is None for name in SCALARS):
            raise NotApplicable("its stored results do not reach this stage")
        return found

    def _weighted_stages(
        self, quantity: str, moved: float | None
    ) -> list[tuple[float, list[Observation]]]:
        """Return the one or two stages that give a quantity its value here, with their shares."""
        stages: dict[float | None, list[Observation]] = {}
        for each in self.values:
            if each.quantity == quantity:
                stages.setdefault(each.displacement, []).append(each)
        if None in stages and moved == self.test.limit:
            return [(1.0, stages[None])]
        known = sorted(stage for stage in stages if stage is not None)
        if moved is None or not known:
            return []
        nearest = min(known, key=lambda stage: abs(stage - moved))
        if abs(nearest - moved) <= SAME_STAGE * moved:
            return [(1.0, stages[nearest])]
        if not known[0] < moved < known[-1]:
            return []
        after = int(np.searchsorted(known, moved))
        share = (moved - known[after - 1]) / (known[after] - known[after - 1])
        return [(1 - share, stages[known[after - 1]]), (share, stages[known[after]])]

    def _pressures(self, moved: float | None) -> Result:
        """Return a result that has only the profile, if there is one at this displacement."""
        parts, warnings = [], []
        for share, points in self._weighted_stages("pressure", moved):
            depth, pressure, guessed = _from_the_top(points)
            parts.append(PartProfile(depth, share * pressure))
            warnings += [GUESSED_JUMP] if guessed else []
        if not parts:
            return Result()
        depth, *pressures = on_one_grid(*parts)
        pressure = np.sum(pressures, axis=0)
        is_shared = np.isfinite(pressure)
        profile = PartProfile(depth[is_shared], pressure[is_shared]) if is_shared.any() else None
        return Result(profile=profile, warnings=tuple(warnings[:1]))


def _from_the_top(points: Sequence[Observation]) -> tuple[Array, Array, bool]:
    """Return one stage's depths and pressures in order, and whether any of that order is a guess.

    Two pressures at one depth are a jump. Which is the upper is told by their stated sides, or else
    by the way that the list runs. In a list that runs neither way, it is guessed from the trend.
    """
    depth, pressure = np.array([(each.depth, each.value) for each in points], dtype=float).T
    is_below = np.array([each.side == "below" for each in points])
    steps, place = np.diff(depth), np.arange(len(points), dtype=float)
    is_guessed = False
    if (steps < 0).any() and (steps > 0).any():
        for level in np.unique(depth):
            here = depth == level
            if np.ptp(pressure[here]) > 0 and len(set(is_below[here])) == 1:
                above = _continued(depth[depth < level], pressure[depth < level], level)
                below = _continued(depth[depth > level], pressure[depth > level], level)
                place[here] = -pressure[here] if below < above else pressure[here]
                is_guessed = True
    elif (steps < 0).any():
        place = -place
    order = np.lexsort((place, is_below, depth))
    return depth[order], pressure[order], is_guessed


def _continued(depth: Array, pressure: Array, level: float) -> float:
    """Continue the points on one side of a level to it, in a line through the two nearest depths.

    It is NaN if there are none.
    """
    nearest = sorted(set(depth), key=lambda each: abs(each - level))[:2]
    means = [float(pressure[depth == each].mean()) for each in nearest]
    if len(nearest) < 2:
        return means[0] if means else np.nan
    gradient = (means[0] - means[1]) / (nearest[0] - nearest[1])
    return float(means[0] + gradient * (level - nearest[0]))
