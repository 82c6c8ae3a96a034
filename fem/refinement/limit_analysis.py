"""The collapse of one wall in associated soil: adapted meshes, and the two bounds on them.

Only the force that works on the wall's movement is bounded. Here that *load* is in kN/m, water
included: the horizontal thrust on a translating wall, and the moment about the pivot of a
rotating one over the depth between that and its further end. Every mesh is of the same block of
ground, so that every static bound is on the safe side of every kinematic one.
"""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram, working_load
from ...solvers.common.preconditions import sign
from ...solvers.result import NotConverged
from ..bounds.kinematic import kinematic_bound
from ..bounds.problem import Bound
from ..bounds.static import static_bound
from ..bounds.stress_mesh import divided, stress_mesh
from ..elastoplastic.adaptation import Adapted, adapt_to_wall
from ..meshing.sizing import refine
from .accuracy import relative

_log = logging.getLogger(__name__)

# Each level has twice the elements of the one before, up to these; they keep a solve under 1 GB.
MOST_ELEMENTS, MOST_STRESS_ELEMENTS = 10_000, 2_500
# A stress element costs several times as much as one of the others, and fewer are needed.
STRESS_SHARE = 0.35
# A gap wider than this is worth narrowing even where the accuracy is out of reach.
WIDE_GAP = 0.05
# Bounds that meet may pass each other by this share, through the cone programmes' tolerance.
ROUNDING = 2e-4


def water_load(case: Case) -> float:
    """Return the part of the load that the water gives."""
    return working_load(case, from_diagram(case, [0.0, case.wall.height], 0.0)) or 0.0


@dataclass(frozen=True, eq=False)
class Bracket:
    """The best bound of each kind, and the loads between which the exact one lies."""

    case: Case
    static: Bound
    kinematic: Bound

    @property
    def limits(self) -> tuple[float, float]:
        """The lower load and the higher. Two that pass by rounding are each moved outwards."""
        low, high = sorted((self._load(self.static), self._load(self.kinematic)))
        return low, high

    @property
    def error(self) -> float:
        """The gap between the two loads, as a share of the smaller."""
        low, high = self.limits
        return relative(self.case, high - low, min(abs(low), abs(high)))

    def error_of(self, load: float) -> float:
        """Return the most by which a load can differ from the exact one, as a share of either."""
        low, high = self.limits
        return relative(self.case, max(high - load, load - low), min(map(abs, (load, low, high))))

    def _load(self, bound: Bound) -> float:
        case, batter = self.case, abs(self.case.wall.batter)
        load = sign(case.state) * bound.work
        # Only the drag along a battered face can outweigh the push across it, and pull the wall.
        # Elsewhere a mechanism that falls short of zero is merely a poor one.
        is_dragged = any(span.adhesion or batter + span.delta > 90 for span in case.spans)
        if not (case.pivot is None and batter > 0 and is_dragged):
            load = max(load, 0.0)
        return load + water_load(case)


class LimitAnalysis:
    """Ever finer solutions of one wall, each computed when it is first asked for.

    The block of ground is at least ``block`` times its usual size.
    """

    def __init__(self, case: Case, elements: int, passes: int, block: float = 1.0) -> None:
        self.case, self._elements = case, elements
        self._stress_elements = min(int(STRESS_SHARE * elements), MOST_STRESS_ELEMENTS)
        self._models = [adapt_to_wall(case, elements, passes, block)]
        # A bound that fails on its mesh is None, and the last such failure is kept.
        self._static: list[Bound | None] = []
        self._kinematic: list[Bound | None] = []
        self._failure = ""
        self.levels = _levels(elements, MOST_ELEMENTS)

    def model(self, level: int) -> Adapted:
        """Return the model on a mesh whose elements have been doubled so many times."""
        while len(self._models) <= level:
            self._models.append(self._models[-1].refined(self._elements * 2 ** len(self._models)))
        return self._models[level]

    def brackets(self, accuracy: float) -> Iterator[Bracket]:
        """Yield ever closer brackets, refining whichever bound is further from the model."""
        # Each level of the static bound has a new mesh, and then the same one divided.
        most_static = 2 * min(_levels(self._stress_elements, MOST_STRESS_ELEMENTS), self.levels)
        static = kinematic = 1
        while True:
            fields = self._first(self._static, self._next_static, static)
            mechanisms = self._first(self._kinematic, self._next_kinematic, kinematic)
            static_goes_on, kinematic_goes_on = static < most_static, kinematic < self.levels
            if not (fields or static_goes_on) or not (mechanisms or kinematic_goes_on):
                raise NotConverged(self._failure)
            static_is_next = not fields
            if fields and mechanisms:
                found = self._bracket(fields, mechanisms)
                yield found
                if not static_goes_on and len(mechanisms) > 1 and found.error < WIDE_GAP:
                    # The next mechanism would gain less than the last did. That may not be enough.
                    gain = mechanisms[-1].work - mechanisms[-2].work
                    if relative(self.case, gain, found.limits[0]) <= found.error - accuracy:
                        return
                if not (static_goes_on or kinematic_goes_on):
                    return
                static_is_next = not kinematic_goes_on or (static_goes_on and self._lags(found))
            if static_is_next:
                static += 1
            else:
                kinematic += 1

    def _bracket(self, fields: list[Bound], mechanisms: list[Bound]) -> Bracket:
        static = min(fields, key=lambda bound: bound.work)
        kinematic = max(mechanisms, key=lambda bound: bound.work)
        found = Bracket(self.case, static, kinematic)
        _log.info("the load is between %.6g and %.6g kN/m", *found.limits)
        if kinematic.work > static.work and found.error > ROUNDING:
            raise NotConverged(f"the bounds cross by {found.error:.2%}, so neither is trusted")
        return found

    def _lags(self, found: Bracket) -> bool:
        """Tell whether the static bound seems further from the exact load than the kinematic."""
        # The model's own load is somewhat on the kinematic side of the exact one.
        guess = sign(self.case.state) * self.model(0).limit.resistance
        return found.static.work - guess > 2 * abs(guess - found.kinematic.work)

    def _first(
        self, tried: list[Bound | None], solve: Callable[[int], Bound | None], count: int
    ) -> list[Bound]:
        """Return those of the first so many bounds of a kind that could be found."""
        while len(tried) < count:
            try:
                tried.append(solve(len(tried)))
            except NotConverged as error:
                _log.info("a bound failed: %s", error)
                self._failure = str(error)
                tried.append(None)
        return [bound for bound in tried[:count] if bound is not None]

    def _next_static(self, number: int) -> Bound | None:
        """Solve a level's new mesh, and then divide it or, if it failed, refine it under loads."""
        level, is_second = divmod(number, 2)
        if is_second and (last := self._static[-1]):
            return static_bound(self.case, divided(last))
        guide, elements = self.model(level), self._stress_elements * 2**level
        if is_second and not guide.mesh.geometry.kinks:
            return None
        mesh = stress_mesh(guide.model, guide.limit, elements, under_loads=bool(is_second))
        return static_bound(self.case, mesh)

    def _next_kinematic(self, level: int) -> Bound:
        last = self._kinematic[-1] if level else None
        if last is None:
            return kinematic_bound(self.case, self.model(level).mesh)
        # The bound holds the flow rule more strictly than the model, so it locks in other places.
        stress = (self.model(0) if level == 1 else Adapted.on(self.case, last.mesh)).limit.stress
        velocity = last.solution.node_fields["velocity"].ravel()
        mesh = refine(last.mesh, velocity, stress, self._elements * 2**level, self.case.limit_state)
        return kinematic_bound(self.case, mesh)


def _levels(first: int, most: int) -> int:
    return max((most // first).bit_length(), 1)
