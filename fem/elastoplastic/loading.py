"""Moving the wall as far as is asked, or until its resistance is seen to stop changing."""

import logging
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...solvers.case import Case
from ...solvers.classical.rankine import rankine_coefficient
from ...solvers.common.geostatic import soil_weight
from ...solvers.common.movement import modulus
from ...solvers.parameters import with_values
from ...solvers.result import Array, NotConverged
from .model import Model, StressState, is_associated, shortest_length
from .relaxation import RelaxingStepper
from .steps import NO_EQUILIBRIUM, AssociatedStepper, InteriorPoint, Step

_log = logging.getLogger(__name__)

# With associated flow, the resistance on the plateau varies by less than this share while the
# displacement triples. With less dilation it never settles. It is averaged over two doublings of
# the displacement, whose means are within this share, or twice that if it has turned back.
PLATEAU, ROUGH_PLATEAU = 1e-3, 1e-2
# In yield displacements: the furthest that the wall is moved, with associated flow and without.
FURTHEST, ROUGH_FURTHEST = 1e5, 1e3
# Likewise, without it: the largest increment, and the least movement that is well past the peak of
# strength that such soil shows first.
INCREMENT, PAST_THE_PEAK = 1 / 20, 25
# The soil beside a pivot below the wall yields last, so such a wall goes this many times as far.
# The increments grow in proportion on the way.
ABOUT_THE_BASE = 6
# So many times further on, a thrust that has turned back is on its plateau whatever its drift.
FAR_PAST_THE_PEAK = 3

# A passive fill may jam in a box that is shorter than so many times the wall's height.
TIGHT_BOX = 2.0
JAMMED = "no limit load was found; the fill may be jammed between the wall and the box"


class Collapse(NamedTuple):
    """The limit state on one mesh: the mechanism, per unit of wall movement, and its force."""

    velocity: Array
    state: StressState
    resistance: float

    @property
    def stress(self) -> Array:
        return self.state.stress


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """The state at rest and every step from it, each converged. The result is the mean of the
    last ``averaged``. If it lies between two steps, its load may be out by ``between_steps``."""

    steps: list[Step]
    averaged: int = 1
    on_plateau: bool = False
    between_steps: float = 0.0

    @property
    def state(self) -> StressState:
        """The stresses of the result."""
        return StressState.mean([step.state for step in self.steps[-self.averaged :]])


def yield_displacement(model: Model) -> float:
    """About how far the wall moves before elastic soil would reach Rankine's state."""
    case, length = model.case, model.mesh.geometry.wall_length
    soil = case.spans[-1].layer
    ratio = float(rankine_coefficient(soil.phi, state=case.limit_state))
    weight = sum((s.bottom - s.top) * s.layer.unit_weight for s in case.spans)
    stress = weight / 2 + case.ground.surcharge
    change = abs(ratio - 1) * stress / (3 if case.state == "active" else 1)
    change += 2 * max(span.layer.cohesion for span in case.spans)
    return length * change / min(float(modulus(span.layer, stress)) for span in case.spans)


def _unloading_displacement(model: Model) -> float:
    """Return about how far the wall moves before elastic soil would lose its stress at rest."""
    case = model.case
    stress = soil_weight(case) / 2 + case.ground.surcharge
    stiffest = max(float(modulus(span.layer, stress)) for span in case.spans)
    if case.state == "passive":
        stress *= float(rankine_coefficient(case.weakest_phi, state="passive"))
    return shortest_length(case) * stress / stiffest / (1 if case.state == "passive" else 4)


def collapse(model: Model, tolerance: float) -> Collapse:
    """Reach the limit state in one long step, since associated soil forgets its path."""
    advance, start = 1e3 * yield_displacement(model), model.initial
    # The method is slow to climb from a start that is too low.
    gain = rankine_coefficient(model.case.spans[-1].layer.phi, state=model.case.limit_state)
    force = model.force_scale(start) * max(float(gain), 1.0)
    for iterate in InteriorPoint(model, in_plane=True).iterates(start, advance, force):
        if iterate.error < tolerance:
            state = iterate.state
            return Collapse(iterate.displacement / advance, state, model.resistance(state))
    raise NotConverged(JAMMED if may_jam(model.case) else NO_EQUILIBRIUM)


def may_jam(case: Case) -> bool:
    """Tell whether the wall pushes soil against a face, so that it may have no way to escape."""
    return case.state == "passive" and (case.box.length or math.inf) < TIGHT_BOX * case.wall.height


def at_rest(model: Model, tolerance: float) -> Step:
    """Return the ground in balance with its loads against a wall that is held still.

    Whatever its dilation, soil that yields on the way does so with associated flow.
    """
    still = np.zeros(model.free.size)
    state, residual, _ = model.respond(model.initial, still, 0.0)
    residual[2 * model.heel] = 0.0  # the side under the wall carries that until the wall moves
    error = float(np.linalg.norm(residual)) / model.force_scale(state)
    if error <= tolerance / 10:
        return Step(0.0, still, state, error, 0)
    held = Model(
        with_values(model.case, {"dilation": None}), model.mesh, True, model.has_other_history
    )
    return AssociatedStepper(held, tolerance)(held.initial, 0.0, yield_displacement(model))


class Loading:
    """Steps that multiply the displacement by ``growth``, each taken when it is first needed.

    Associated soil that ``is_relaxed`` is stepped as if it dilated less.
    """

    def __init__(
        self, model: Model, rest: Step, growth: float, tolerance: float, is_relaxed: bool = False
    ) -> None:
        self.model, self._growth, self._unit = model, growth, yield_displacement(model)
        # Cohesive soil leaves the wall long before it yields, and any soil sooner in a narrow box.
        self._first = min(self._unit, _unloading_displacement(model)) / 4
        self._first_yield = self._unit * shortest_length(model.case) / model.case.wall.height
        self._associated = is_associated(model.case) and not is_relaxed
        self._stepper = (
            AssociatedStepper(model, tolerance)
            if self._associated
            else RelaxingStepper(model, tolerance)
        )
        self._steps, self._moved, self._forces = [rest], [0.0], [model.resistance(rest.state)]
        lags = (model.case.pivot or 0.0) > 0
        self._enough = PAST_THE_PEAK * self._unit * (ABOUT_THE_BASE if lags else 1)
        self._averaged = 0  # until the plateau is reached

    def to(self, displacement: float = math.inf) -> LoadHistory:
        """Return the history up to a displacement, or up to the plateau if that comes first.

        The steps do not depend on what is asked for. A displacement within one gets a weighted mean
        of its two ends, which is balanced and admissible as they are.
        """
        while self._moved[-1] < displacement and not self._averaged:
            self._advance()
        if displacement and self._moved[-2] < displacement and not self._averaged:
            self._advance()  # the next step shows how the curve bends
        if displacement > self._moved[-1]:
            return LoadHistory(list(self._steps), self._averaged, on_plateau=True)
        after = int(np.searchsorted(self._moved, displacement))
        if not after:
            return LoadHistory(self._steps[:1])
        start, step = self._steps[after - 1].state, self._steps[after]
        share = (displacement - self._moved[after - 1]) / step.advance
        part = replace(
            step,
            advance=share * step.advance,
            displacement=share * step.displacement,
            state=StressState.mean([start, step.state], [1 - share, share]),
        )
        return LoadHistory([*self._steps[:after], part], between_steps=self._bend(after, share))

    def _bend(self, after: int, share: float) -> float:
        """Return the most by which a curve that bends one way can leave its chord within a step.

        The curve lies between that chord and those of the steps on either side, produced.
        """
        slopes = np.diff(self._forces) / np.diff(self._moved)
        beside = {after - 2: share, after: 1 - share}
        gaps = [
            abs(slopes[n] - slopes[after - 1]) * part
            for n, part in beside.items()
            if 0 <= n < len(slopes)
        ]
        return float(min(gaps) * self._steps[after].advance)

    def _advance(self) -> None:
        moved, growth = self._moved[-1], self._growth
        if moved > (FURTHEST if self._associated else ROUGH_FURTHEST) * self._unit:
            raise NotConverged(f"the resistance was still changing after {moved:.3g} m of movement")
        advance = (growth - 1) * max(moved, self._first * max(growth - 1, 1))
        if isinstance(self._stepper, RelaxingStepper):
            increment = INCREMENT * max(self._first_yield, min(moved, self._enough) / PAST_THE_PEAK)
            tangent = np.inf
            if moved:
                tangent = abs(self._forces[-1] - self._forces[-2]) / self._steps[-1].advance
            self._stepper.prepare(increment, tangent)
        step = self._stepper(self._steps[-1].state, advance)
        self._steps.append(step)
        self._moved.append(moved + advance)
        self._forces.append(self.model.resistance(step.state))
        _log.info(
            "step %d to %.3g m: %.6g kN/m, residual %.1e after %d iterations",
            len(self._steps) - 1,
            self._moved[-1],
            self._forces[-1],
            step.residual,
            step.iterations,
        )
        self._averaged = self._on_plateau(self.model.force_scale(step.state))

    def _on_plateau(self, scale: float) -> int:
        """Count the last steps over which the load is steady; there are none before the limit
        state.
        """
        moved, forces = np.array(self._moved[1:]), np.array(self._forces[1:])
        if self._associated:
            earlier = np.flatnonzero(moved <= moved[-1] / 2.999)
            return int(bool(earlier.size) and np.ptp(forces[earlier[-1] :]) < PLATEAU * scale)
        if moved[-1] <= self._enough:
            return 0
        window, last = moved > moved[-1] / 4, moved > moved[-1] / 2
        drift = forces[last].mean() - forces[window & ~last].mean()
        # Soil that sticks and slips would meet the test of drift only by chance, and so at another
        # point of its cycle on every mesh.
        recent = forces[-int(window.sum()) - 1 :]
        turned = any(0 < end < len(recent) - 1 for end in (recent.argmin(), recent.argmax()))
        allowed = ROUGH_PLATEAU * scale
        if turned:  # a dip on the way up is no plateau either, unless the wall has gone very far
            allowed *= 2 if moved[-1] < FAR_PAST_THE_PEAK * self._enough else math.inf
        return int(window.sum()) if abs(drift) < allowed else 0
