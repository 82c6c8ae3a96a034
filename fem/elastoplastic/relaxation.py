"""Steps for soil that dilates less than its angle of friction, by dynamic relaxation.

That problem is not convex: shear bands form, slip and stick, and Newton's method fails on it.
Here the wall moves in many small increments while the soil follows as a damped body whose mass
is its elastic stiffness, so one factorisation serves throughout. Only a change from the last step's
mechanism is damped, so steady flow meets no drag. The wall slows to a stop, and is held still
until the forces balance. The soil itself is rate-independent at every increment.
"""

import numpy as np

from ...solvers.result import Array, NotConverged
from .model import Model, StressState
from .steps import Step, unbalanced

# The share of its velocity that the soil keeps from one increment to the next. The less it keeps,
# the further it lags behind the wall, and the more it overshoots when that stops.
MOMENTUM = 0.95
# The wall slows down over so many increments, as the square of those that are left. Soil is weaker
# while it is moved quickly, by 1% or 2% at full speed, and the slow end of a step lets it recover.
SLOWING, LEAST_SLOWING = 300, 20
MAX_SETTLING = 20_000
# The contact stays this many times as stiff as the soil, but a step has at most so many increments.
CONTACT_MARGIN, MOST_INCREMENTS = 400, 2000


class RelaxingStepper:
    """Takes the steps of one model, each after a call of ``prepare``."""

    def __init__(self, model: Model, tolerance: float) -> None:
        self._model, self._tolerance, self._increment = model, tolerance, 0.0
        self._set_contact(0.0)
        # The soil's velocity over the wall's in the last step; before the first, it is elastic.
        self._mechanism: Array = model.system.solve(model.elastic_push())

    def prepare(self, increment: float, tangent: float) -> None:
        """Set the wall's largest move between two updates of the stresses, on a soft contact.

        The soil lags behind a stiff contact that slips, so the contact is softened as far as the
        ``tangent`` of the load curve allows. Until then the increments are smaller in proportion.
        """
        model = self._model
        wanted = (
            model.contact_thickness
            * model.contact_stiffness()
            / (CONTACT_MARGIN * tangent or 1e-300)
        )
        if model.contact_thickness < min(wanted, model.soft_contact):
            self._set_contact(wanted)
        self._increment = increment * model.contact_thickness / model.soft_contact

    def _set_contact(self, thickness: float) -> None:
        model = self._model
        model.soften_contact(thickness)
        model.system.factorise(model.elastic_stiffness())

    def __call__(self, start: StressState, advance: float) -> Step:
        model, state = self._model, start
        residual, total = model.out_of_balance(state), np.zeros_like(self._mechanism)
        moves, rate = self._moves(advance), self._mechanism.copy()
        pull = (1 - MOMENTUM) * self._mechanism
        for move in moves.tolist():  # ``rate`` is the soil's velocity over the wall's
            rate *= MOMENTUM
            rate += pull
            rate += model.system.solve(residual) * (1 / move)
            displacement = rate * move
            state, residual, _ = model.respond(state, displacement, move)
            total += displacement

        velocity, error = np.zeros_like(total), np.inf
        for count in range(len(moves), len(moves) + MAX_SETTLING):
            error = float(np.linalg.norm(residual)) / model.force_scale(state)
            if error <= self._tolerance:
                self._mechanism = total / advance
                return Step(advance, total, state, error, count)
            kept = MOMENTUM if velocity @ residual > 0 else 0.0
            velocity = kept * velocity + model.system.solve(residual)
            state, residual, _ = model.respond(state, velocity, 0.0)
            total += velocity
        raise NotConverged(unbalanced(error, self._tolerance))

    def _moves(self, advance: float) -> Array:
        """Give the wall's moves, at full speed and then ever slower.

        A short step has only the end of that.
        """
        full = min(advance / self._increment, MOST_INCREMENTS)
        slowing = min(SLOWING, max(int(6 * full), LEAST_SLOWING))
        steady = np.ones(max(round(full - slowing / 3), 0))
        shares = np.r_[steady, np.linspace(1, 0, slowing + 2)[1:-1] ** 2]
        return np.asarray(advance * shares / shares.sum())
