"""Steps for soil that dilates less than its angle of friction, by dynamic relaxation.

That problem is not convex: shear bands form, slip and stick, and Newton's method fails on it.
Here the wall moves in many small increments while the soil follows as a damped body whose mass
is its elastic stiffness, so one factorisation serves throughout. The wall is then held still
until the forces balance. The soil itself is rate-independent at every increment.
"""

import numpy as np

from ...solvers.result import NotConverged
from .model import Model, StressState
from .steps import Step, unbalanced

# The share of its velocity that the soil keeps from one increment to the next.
MOMENTUM = 0.85
MAX_SETTLING = 20_000


class RelaxingStepper:
    """``increment`` is the wall's largest move between two updates of the stresses."""

    def __init__(self, model: Model, tolerance: float, increment: float) -> None:
        self._model, self._tolerance, self._increment = model, tolerance, increment
        model.system.factorise(model.elastic_stiffness())
        self._elastic = model.system.solve(model.elastic_push())
        self._mechanism = self._elastic

    def __call__(self, start: StressState, advance: float) -> Step:
        model, state = self._model, start
        count = max(10, int(advance / self._increment))
        move, error = advance / count, np.inf
        velocity, total = self._mechanism * move, np.zeros_like(self._elastic)
        residual = model.out_of_balance(state)
        for index in range(count + MAX_SETTLING):
            if index == count or (index > count and velocity @ residual < 0):
                move, velocity = 0.0, np.zeros_like(velocity)
            velocity = MOMENTUM * velocity + (1 - MOMENTUM) * move * self._elastic
            velocity += model.system.solve(residual)
            state, residual, _ = model.respond(state, velocity, move)
            total += velocity
            if index >= count:
                error = float(np.linalg.norm(residual)) / model.force_scale(state)
                if error <= self._tolerance:
                    self._mechanism = total / advance
                    return Step(advance, total, state, error, index + 1)
        raise NotConverged(unbalanced(error, self._tolerance))
