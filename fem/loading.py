"""Moving the wall until its resistance stops changing."""

from collections.abc import Callable
from dataclasses import dataclass

from earthbench.fem.interior import InteriorPoint
from earthbench.fem.model import Model, State
from earthbench.fem.steps import Step, unbalanced
from earthbench.solvers.rankine import rankine_coefficient
from earthbench.solvers.result import Array, NotConverged

# On the plateau the resistance changes by less than this share while the displacement triples.
PLATEAU = 1e-3
# In units of `yield_displacement`: the first step, one far on the plateau, and where to give up.
FIRST, FAR, LAST = 1.0, 1e3, 1e5


@dataclass(frozen=True, eq=False)
class Collapse:
    """The limit state on one mesh: the mechanism, per unit of wall movement, and its force."""

    velocity: Array
    resistance: float


def yield_displacement(model: Model) -> float:
    """About how far the wall moves before elastic soil would reach Rankine's state."""
    case, length = model.case, model.mesh.geometry.wall_length
    soil = case.spans[-1].layer
    ratio = float(rankine_coefficient(soil.phi, state=case.limit_state))
    weight = sum((s.bottom - s.top) * s.layer.unit_weight for s in case.spans)
    stress = weight / 2 + case.ground.surcharge
    change = abs(ratio - 1) * stress / (3 if case.state == "active" else 1) + 2 * soil.cohesion
    return length * change / min(span.layer.young_modulus for span in case.spans)


def collapse(model: Model) -> Collapse:
    """The limit state of associated soil in one long step, which its path does not affect."""
    advance, start = FAR * yield_displacement(model), model.initial
    for iterate in InteriorPoint(model).iterates(start, advance, model.force_scale(start)):
        if iterate.error < 1e-4:
            return Collapse(iterate.displacement / advance, model.resistance(iterate.state))
    raise NotConverged(unbalanced(float("inf"), 0.0))


def load_to_plateau(
    model: Model, stepper: Callable[[State, float], Step], growth: float
) -> list[Step]:
    """Steps that multiply the displacement by ``growth``, up to a plateau that is observed."""
    unit = yield_displacement(model)
    state, moved = model.initial, 0.0
    steps: list[Step] = []
    history: list[tuple[float, float]] = []
    while moved < LAST * unit:
        steps.append(stepper(state, (growth - 1) * max(moved, FIRST * unit * (growth - 1) / 4)))
        state, moved = steps[-1].state, moved + steps[-1].advance
        history.append((moved, model.resistance(state)))
        earlier = [index for index, (at, _) in enumerate(history) if at <= moved / 2.999]
        if earlier:
            recent = [force for _, force in history[earlier[-1] :]]
            if max(recent) - min(recent) < PLATEAU * model.force_scale(state):
                return steps
    raise NotConverged(f"the resistance was still changing after the wall had moved {moved:.3g} m")
