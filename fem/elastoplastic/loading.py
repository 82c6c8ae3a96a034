"""Moving the wall until its resistance is seen to stop changing."""

import logging
from dataclasses import dataclass

import numpy as np

from ...solvers.classical.rankine import rankine_coefficient
from ...solvers.parameters import with_values
from ...solvers.result import Array, NotConverged
from .interior import InteriorPoint
from .model import Model
from .relaxation import RelaxingStepper
from .steps import NO_EQUILIBRIUM, AssociatedStepper, Step

_log = logging.getLogger(__name__)

# With associated flow, the resistance on the plateau varies by less than this share while the
# displacement triples. With less dilation it never settles, so its mean over one doubling of the
# displacement is compared with that over the doubling before.
PLATEAU, ROUGH_PLATEAU = 1e-3, 1e-2


@dataclass(frozen=True, eq=False)
class Collapse:
    """The limit state on one mesh: the mechanism, per unit of wall movement, and its force."""

    velocity: Array
    stress: Array
    resistance: float


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """The state at ``rest`` and every step from it, each converged. The result is the mean of the
    last ``averaged``."""

    rest: Step
    steps: list[Step]
    averaged: int = 1


def yield_displacement(model: Model) -> float:
    """About how far the wall moves before elastic soil would reach Rankine's state."""
    case, length = model.case, model.mesh.geometry.wall_length
    soil = case.spans[-1].layer
    ratio = float(rankine_coefficient(soil.phi, state=case.limit_state))
    weight = sum((s.bottom - s.top) * s.layer.unit_weight for s in case.spans)
    stress = weight / 2 + case.ground.surcharge
    change = abs(ratio - 1) * stress / (3 if case.state == "active" else 1)
    change += 2 * max(span.layer.cohesion for span in case.spans)
    return length * change / min(span.layer.young_modulus for span in case.spans)


def collapse(model: Model) -> Collapse:
    """The limit state of associated soil in one long step, which its path does not affect."""
    advance, start = 1e3 * yield_displacement(model), model.initial
    # The method is slow to climb from a start that is too low.
    gain = rankine_coefficient(model.case.spans[-1].layer.phi, state=model.case.limit_state)
    force = model.force_scale(start) * max(float(gain), 1.0)
    for iterate in InteriorPoint(model).iterates(start, advance, force):
        if iterate.error < 1e-4:
            state = iterate.state
            return Collapse(iterate.displacement / advance, state.stress, model.resistance(state))
    raise NotConverged(NO_EQUILIBRIUM)


def at_rest(model: Model, tolerance: float) -> Step:
    """The ground in balance with its loads against a wall that is held still.

    Whatever its dilation, soil that yields on the way does so with associated flow.
    """
    still = np.zeros(model.free.size)
    state, residual, _ = model.respond(model.initial, still, 0.0)
    residual[2 * model.heel] = 0.0  # the side under the wall carries that until the wall moves
    error = float(np.linalg.norm(residual)) / model.force_scale(state)
    if error <= tolerance / 10:
        return Step(0.0, still, state, error, 0)
    held = Model(with_values(model.case, {"dilation": None}), model.mesh, held=True)
    return AssociatedStepper(held, tolerance)(held.initial, 0.0, yield_displacement(model))


def load_associated(model: Model, growth: float, tolerance: float) -> LoadHistory:
    """Steps that multiply the displacement by ``growth``."""
    unit = yield_displacement(model)
    stepper, steps = AssociatedStepper(model, tolerance), [at_rest(model, tolerance)]
    while _moved(steps) < 1e5 * unit:
        moved, forces = _advance(model, stepper, steps, growth, unit)
        earlier = np.flatnonzero((moved > 0) & (moved <= moved[-1] / 2.999))
        if earlier.size and np.ptp(forces[earlier[-1] :]) < PLATEAU * model.force_scale(
            steps[-1].state
        ):
            return LoadHistory(steps[0], steps[1:])
    raise _endless(steps)


def load_non_associated(model: Model, growth: float, tolerance: float) -> LoadHistory:
    """The same, well past the peak of strength that such soil shows first."""
    unit = yield_displacement(model)
    stepper, steps = RelaxingStepper(model, tolerance, unit / 40), [at_rest(model, tolerance)]
    while _moved(steps) < 1e3 * unit:
        moved, forces = _advance(model, stepper, steps, growth, unit)
        last = moved > moved[-1] / 2
        before = (moved > moved[-1] / 4) & ~last
        if moved[-1] > 20 * unit:
            drift = abs(forces[last].mean() - forces[before].mean())
            if drift < ROUGH_PLATEAU * model.force_scale(steps[-1].state):
                return LoadHistory(steps[0], steps[1:], int(last.sum()))
    raise _endless(steps)


def _moved(steps: list[Step]) -> float:
    return sum(step.advance for step in steps)


def _advance(
    model: Model,
    stepper: AssociatedStepper | RelaxingStepper,
    steps: list[Step],
    growth: float,
    unit: float,
) -> tuple[Array, Array]:
    """Take one more step; returns the displacement and the resistance after each so far."""
    state = steps[-1].state
    steps.append(stepper(state, (growth - 1) * max(_moved(steps), unit * max(growth - 1, 1) / 4)))
    forces = [model.resistance(step.state) for step in steps]
    _log.info(
        "step %d to %.3g m: %.6g kN/m, residual %.1e after %d iterations",
        len(steps) - 1,
        _moved(steps),
        forces[-1],
        steps[-1].residual,
        steps[-1].iterations,
    )
    return np.cumsum([step.advance for step in steps]), np.array(forces)


def _endless(steps: list[Step]) -> NotConverged:
    return NotConverged(
        f"the resistance was still changing after {_moved(steps):.3g} m of movement"
    )
