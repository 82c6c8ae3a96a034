"""One step of the wall, brought to equilibrium."""

from dataclasses import dataclass

import numpy as np

from earthbench.fem.interior import InteriorPoint
from earthbench.fem.model import Model, State
from earthbench.solvers.result import Array, NotConverged


@dataclass(frozen=True, eq=False)
class Step:
    """``residual`` is the norm of the out-of-balance forces over the wall's resistance."""

    advance: float
    displacement: Array
    state: State
    residual: float
    iterations: int


class AssociatedStepper:
    """Steps by the interior-point method, accepted only when the return map confirms them."""

    def __init__(self, model: Model, tolerance: float) -> None:
        self._model, self._tolerance = model, tolerance
        self._solver = InteriorPoint(model)

    def __call__(self, start: State, advance: float) -> Step:
        model, least = self._model, np.inf
        for iterate in self._solver.iterates(start, advance, model.force_scale(start)):
            if iterate.error > self._tolerance:
                continue
            state, residual, _ = model.respond(start, iterate.displacement, advance)
            error = float(np.linalg.norm(residual)) / model.force_scale(state)
            if error <= self._tolerance:
                return Step(advance, iterate.displacement, state, error, iterate.iterations)
            least = min(least, error)
        raise NotConverged(unbalanced(least, self._tolerance))


def unbalanced(residual: float, tolerance: float) -> str:
    """Why a step failed."""
    if not np.isfinite(residual):
        return "no equilibrium was found; the ground may collapse whatever the wall does"
    return f"a step stopped at a force residual of {residual:.1e}, above {tolerance:g}"
