"""One step of the wall, brought to equilibrium."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...solvers.result import Array, NotConverged
from .interior import InteriorPoint
from .model import Model, StressState

NO_EQUILIBRIUM = "no equilibrium was found; the ground may collapse whatever the wall does"
# Soil at the apex has no stiffness; this share of the elastic keeps Newton's matrix regular.
ELASTIC_TRACE = 1e-7
# Newton's method tries its whole step, a quarter of it and so on, and keeps the best.
NEWTON_ITERATIONS, LINE_SEARCH_CUTS = 20, 6


@dataclass(frozen=True, eq=False)
class Step:
    """``residual`` is the norm of the out-of-balance forces over the wall's resistance."""

    advance: float
    displacement: Array
    state: StressState
    residual: float
    iterations: int


class AssociatedStepper:
    """Steps by the interior-point method, accepted only when the return map confirms them."""

    def __init__(self, model: Model, tolerance: float) -> None:
        self._model, self._tolerance = model, tolerance
        self._solver = InteriorPoint(model)

    def __call__(self, start: StressState, advance: float, reach: float = 0.0) -> Step:
        if self._solver.is_warm:
            with suppress(NotConverged):  # a warm start is quicker, and a cold one surer
                return self._solve(start, advance, reach, warm=True)
        return self._solve(start, advance, reach, warm=False)

    def _solve(self, start: StressState, advance: float, reach: float, warm: bool) -> Step:
        model, best = self._model, None
        for iterate in self._solver.iterates(start, advance, model.force_scale(start), reach, warm):
            if iterate.error > self._tolerance:
                continue
            step = self._judge(start, advance, iterate.displacement, iterate.iterations)
            if step.residual <= self._tolerance:
                return step
            best = step if best is None or step.residual < best.residual else best
        if best is None:
            raise NotConverged(NO_EQUILIBRIUM)
        return self.finish(start, best)

    def finish(self, start: StressState, step: Step) -> Step:
        """Finish a step by Newton's method with the consistent tangent, where rounding has stopped
        the interior-point method.
        """
        model = self._model
        trace = ELASTIC_TRACE * model.elastic_stiffness()
        for count in range(step.iterations + 1, step.iterations + 1 + NEWTON_ITERATIONS):
            _, residual, tangent = model.respond(start, step.displacement, step.advance, True)
            assert tangent is not None
            model.system.factorise(tangent + trace)
            direction = model.system.solve(residual)
            trials = (step.displacement + direction / 4**cuts for cuts in range(LINE_SEARCH_CUTS))
            judged = (self._judge(start, step.advance, trial, count) for trial in trials)
            step = min(judged, key=lambda each: each.residual)
            if step.residual <= self._tolerance:
                return step
        raise NotConverged(unbalanced(step.residual, self._tolerance))

    def _judge(
        self, start: StressState, advance: float, displacement: Array, iterations: int
    ) -> Step:
        state, residual, _ = self._model.respond(start, displacement, advance)
        error = float(np.linalg.norm(residual)) / self._model.force_scale(state)
        return Step(advance, displacement, state, error, iterations)


def unbalanced(residual: float, tolerance: float) -> str:
    """Why a step failed."""
    return f"a step stopped at a force residual of {residual:.3g}, above {tolerance:g}"
