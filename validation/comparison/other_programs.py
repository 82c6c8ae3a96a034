"""Another program's results for a test, as a method that has answers only where they reach."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...datasets.model import Dataset, Observation, WallTest
from ...datasets.units import SAME_STAGE
from ...solvers.case import DEPTH_TOLERANCE, Case, State
from ...solvers.common.movement import displaced
from ...solvers.domain import DISPLACEMENT, Domain
from ...solvers.method import Method
from ...solvers.parameters import FEATURES
from ...solvers.result import SCALARS, Array, NotApplicable, Profile, Result, Side
from .basis import PerTest

FAMILY = "computed elsewhere"


class PartProfile(Profile):
    """A profile over only a part of the wall. Beyond its ends it has no pressure."""

    def at(self, depths: ArrayLike, side: Side = "below") -> Array:
        """Give the pressure at depths in m, and NaN at those that it does not span."""
        z = np.atleast_1d(np.asarray(depths, dtype=float))
        top, bottom = self.depth[[0, -1]]
        is_spanned = np.abs(z - z.clip(top, bottom)) <= DEPTH_TOLERANCE * bottom
        inside = super().at(z.clip(top, bottom), side) if len(self.depth) > 1 else self.pressure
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
    return Method(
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
        found = Result(profile=self._profile(moved))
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

    def _profile(self, moved: float | None) -> Profile | None:
        parts = []
        for share, points in self._weighted_stages("pressure", moved):
            rows = np.array([(each.depth, each.value) for each in points], dtype=float)
            depth, pressure = rows[rows[:, 0].argsort(kind="stable")].T
            parts.append(PartProfile(depth, share * pressure))
        if len(parts) < 2:
            return parts[0] if parts else None
        depth = np.union1d(parts[0].depth, parts[1].depth)
        pressure = parts[0].at(depth) + parts[1].at(depth)
        is_shared = np.isfinite(pressure)
        return PartProfile(depth[is_shared], pressure[is_shared]) if is_shared.any() else None
