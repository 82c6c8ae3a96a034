"""Ever finer solutions of one wall, each computed when it is first asked for.

All stand in the same block of ground, so that every static bound on the ladder is on the safe
side of every kinematic one.
"""

import logging
from collections.abc import Callable
from functools import lru_cache

from ...solvers.case import Case
from ...solvers.result import NotConverged
from ..bounds.kinematic import kinematic_bound
from ..bounds.scaled import Bound
from ..bounds.static import static_bound
from ..bounds.stress_mesh import divided, stress_mesh
from ..elastoplastic.adaptation import Adapted, adapt_to_wall
from ..meshing.sizing import refine

_log = logging.getLogger(__name__)

# Each rung has twice the elements of the one below, up to these; they keep a solve under 1 GB.
MOST_ELEMENTS, MOST_STRESS_ELEMENTS = 10_000, 2_500
# A stress element costs several times as much as one of the others, and fewer are needed.
STRESS_SHARE = 0.35


def _rungs(first: int, most: int) -> int:
    return max((most // first).bit_length(), 1)


class Ladder:
    """For associated soil. A bound that fails on its rung is ``None``; ``failure`` says why."""

    def __init__(self, case: Case, elements: int, passes: int) -> None:
        stress_elements = min(int(STRESS_SHARE * elements), MOST_STRESS_ELEMENTS)
        self.case, self._elements, self._stress_elements = case, elements, stress_elements
        self._models = [adapt_to_wall(case, elements, passes)]
        self._static: list[Bound | None] = []
        self._kinematic: list[Bound | None] = []
        self.rungs = _rungs(elements, MOST_ELEMENTS)
        # A new stress mesh, and then the same one divided.
        self.static_rungs = 2 * min(_rungs(stress_elements, MOST_STRESS_ELEMENTS), self.rungs)
        self.failure = ""

    def model(self, rung: int) -> Adapted:
        while len(self._models) <= rung:
            self._models.append(self._models[-1].refined(self._elements * 2 ** len(self._models)))
        return self._models[rung]

    def static(self, rung: int) -> Bound | None:
        return self._climb(self._static, self._next_static, rung)

    def kinematic(self, rung: int) -> Bound | None:
        return self._climb(self._kinematic, self._next_kinematic, rung)

    def _climb(
        self, found: list[Bound | None], solve: Callable[[int], Bound | None], rung: int
    ) -> Bound | None:
        while len(found) <= rung:
            try:
                found.append(solve(len(found)))
            except NotConverged as error:
                _log.info("a bound failed: %s", error)
                self.failure = str(error)
                found.append(None)
        return found[rung]

    def _next_static(self, rung: int) -> Bound | None:
        doublings, divide = divmod(rung, 2)
        if divide:
            last = self._static[-1]
            return None if last is None else static_bound(self.case, divided(last))
        guide, elements = self.model(doublings), self._stress_elements * 2**doublings
        return static_bound(self.case, stress_mesh(guide.model, guide.limit, elements))

    def _next_kinematic(self, rung: int) -> Bound:
        last = self._kinematic[-1] if rung else None
        if last is None:
            return kinematic_bound(self.case, self.model(rung).mesh)
        # The bound holds the flow rule more strictly than the model, so it locks in other places.
        stress = (self.model(0) if rung == 1 else Adapted.on(self.case, last.mesh)).limit.stress
        velocity = last.solution.node_fields["velocity"].ravel()
        mesh = refine(last.mesh, velocity, stress, self._elements * 2**rung, self.case.limit_state)
        return kinematic_bound(self.case, mesh)


@lru_cache(maxsize=1)
def ladder_of(case: Case, elements: int, passes: int) -> Ladder:
    """The last ladder is kept, since the three methods are usually run on one wall in turn."""
    return Ladder(case, elements, passes)
