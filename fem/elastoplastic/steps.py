"""One step of the wall in associated soil, solved as a conic programme by interior points.

Newton's method on the return map bounces between the kinks of thousands of points, for more
iterations the finer the mesh. This method needs about twenty on any mesh. Its stresses and
plastic flows are eliminated point by point, so each iteration factorises an ordinary stiffness
matrix.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...solvers.result import Array, NotConverged
from ..algebra import cones
from .elements import Singular
from .model import Model, StressState

MAX_ITERATIONS = 80
# The first slacks lie inside their cones by this share of the mean pressure on the wall, and the
# first duality gap is this many times the step's work.
START_MARGIN, START_GAP = 0.2, 20.0
# A warm start lies this share of the way from the cold one to the end of the last step.
WARMTH = 0.9
# Below this share of the work, the duality gap is rounding error.
SMALLEST_GAP = 1e-13
# A wall with less friction than this is smooth. Its cone would have no interior, so its shear
# spring is made this many times softer instead.
SMOOTH_FRICTION, RELEASED = 1e-6, 1e12
# Soil at the apex has no stiffness; this share of the elastic keeps Newton's matrix regular.
ELASTIC_TRACE = 1e-7
# Newton's method tries its whole step, a quarter of it and so on, and keeps the best.
NEWTON_ITERATIONS, LINE_SEARCH_CUTS = 20, 6
NO_EQUILIBRIUM = "no equilibrium was found; the ground may collapse whatever the wall does"


@dataclass(frozen=True, eq=False)
class Step:
    """``residual`` is the norm of the out-of-balance forces over the wall's resistance."""

    advance: float
    displacement: Array
    state: StressState
    residual: float
    iterations: int


@dataclass(frozen=True, eq=False)
class Iterate:
    """``error`` is the larger of the relative duality gap and the infeasibility."""

    displacement: Array
    state: StressState
    iterations: int
    error: float


@dataclass(frozen=True, eq=False)
class _Reached:
    """The end of a step, with its movements and flows over the wall's movement."""

    u: Array
    s: Array
    z: Array


def _is_smooth(friction: Array | float, adhesion: Array | float) -> NDArray[np.bool_]:
    return np.asarray((friction <= SMOOTH_FRICTION) & (adhesion == 0))


def _contact_cones(friction: float, adhesion: float) -> list[tuple[Array, float]]:
    slipping, opening = np.zeros((2, 3, 4))
    slipping[0, 0], slipping[1, 1], opening[0, 0] = friction, 1.0, 1.0
    if _is_smooth(friction, adhesion):
        return [(opening, 0.0)]
    return [(slipping, adhesion), (opening, 0.0)] if adhesion else [(slipping, 0.0)]


class InteriorPoint:
    """The Gauss points and then the contact points of a model, each with four stresses.

    ``in_plane`` lets σzz be anything, which changes the path but not the load at collapse.
    """

    def __init__(self, model: Model, in_plane: bool = False) -> None:
        self._last: _Reached | None = None
        self._model, self._count = model, len(model.soils)
        springs = np.eye(4) / model.springs[:, None, None]
        springs[_is_smooth(model.friction, model.adhesion), 1, 1] *= RELEASED
        soil = model.law.compliances()
        self._compliance = np.vstack([soil[model.soils] / model.stiffening[:, None, None], springs])

        strengths = np.column_stack([model.friction, model.adhesion])
        distinct, contact = np.unique(strengths, axis=0, return_inverse=True)
        tables = model.law.cones(in_plane)
        tables += [_contact_cones(*each) for each in distinct]
        table = np.r_[model.soils, len(soil) + contact.ravel()]
        sizes = np.array([len(each) for each in tables])
        first = np.r_[0, np.cumsum(sizes[table])]
        shift = (np.cumsum(sizes) - sizes)[table] - first[:-1]
        kind = np.arange(first[-1]) + np.repeat(shift, sizes[table])
        g, h = zip(*(cone for each in tables for cone in each), strict=True)
        self._cones = cones.Cones(first, kind, np.array(g), np.outer(h, [1.0, 0, 0]))
        volumes = np.r_[np.repeat(model.mesh.areas / 3, 3), model.contact_weights]
        self._weights = np.repeat(volumes, sizes[table])

    @property
    def is_warm(self) -> bool:
        """Whether there is a last step to start from."""
        return self._last is not None

    def _pack(self, soil: Array, contact: Array) -> Array:
        packed = np.zeros((len(self._compliance), 4))
        packed[: self._count, : soil.shape[1]], packed[self._count :, :2] = soil, contact
        return packed

    def _state(self, x: Array) -> StressState:
        return StressState(x[: self._count], x[self._count :, :2])

    def _strain(self, displacement: Array, advance: float) -> Array:
        return self._pack(
            self._model.strains(displacement), self._model.gaps(displacement, advance)
        )

    def iterates(
        self,
        start: StressState,
        advance: float,
        force: float,
        reach: float = 0.0,
        warm: bool = False,
    ) -> Iterator[Iterate]:
        """Ever better answers for moving the wall by ``advance``, until rounding ends progress.

        ``force`` is the scale of the wall's resistance, and ``reach`` that of the soil's movement
        where the wall's is less. A ``warm`` start expects the mechanism of the last step.
        """
        model, cone, weights, count = self._model, self._cones, self._weights, self._count
        origin = self._pack(start.stress, start.traction)
        x, u = origin.copy(), np.zeros(model.free.size)
        work = force * max(advance, reach)
        # The method is slow to climb from a start that is too low.
        climb = max(1.0, model.load_scale / force)
        s = cones.slacks(cone, x, 1.0)
        s[:, 0] = np.abs(s[:, 0]) + np.hypot(s[:, 1], s[:, 2])
        s[:, 0] += START_MARGIN * climb * force / model.mesh.geometry.wall_length
        z = np.zeros_like(s)
        z[:, 0] = START_GAP * climb * work / (len(s) * weights * s[:, 0])
        if warm and (last := self._last):
            u = WARMTH * advance * last.u
            s, z = s + WARMTH * (last.s - s), z + WARMTH * (advance * last.z - z)
        infeasibility = 1.0
        for iteration in range(MAX_ITERATIONS):
            gap = cones.duality_gap(s, z, weights)
            if advance:
                self._last = _Reached(u / advance, s, z / advance)
            yield Iterate(u, self._state(x), iteration, max(gap / work, infeasibility))
            scaling = cones.scalings(s, z)
            stiffness = cones.condense(cone, self._compliance, scaling)
            if not (gap > SMALLEST_GAP * work and np.isfinite(stiffness).all()):
                return
            model.system.factorise(model.assemble(stiffness[:count], stiffness[count:, :2, :2]))
            drift = cones.slacks(cone, x, 1.0) - s
            unexplained = self._strain(u, advance) - cones.apply(self._compliance, x - origin)
            unexplained += cones.flows(cone, cones.to_dual(scaling, drift))

            solve = partial(self._direction, x, stiffness, unexplained, drift)
            try:
                direction = cones.predictor_corrector(s, z, scaling, solve, weights)
            except Singular:
                if iteration == 0:
                    raise
                return  # the cones have made the matrix too ill-conditioned to go on
            ds, dz, (du, dx), step, _ = direction
            if not np.isfinite(du).all():
                return
            u, x, s, z = u + step * du, x + step * dx, s + step * ds, z + step * dz
            infeasibility *= 1 - step

    def _direction(
        self, x: Array, stiffness: Array, unexplained: Array, drift: Array, aim: Array | None
    ) -> tuple[Array, Array, Array]:
        """Return the changes of the slacks, the displacements and the stresses."""
        flow = 0.0 if aim is None else cones.flows(self._cones, aim)
        dx = cones.apply(stiffness, unexplained - flow)
        du = self._model.system.solve(self._model.out_of_balance(self._state(x + dx)))
        dx += cones.apply(stiffness, self._strain(du, 0.0))
        return drift + cones.slacks(self._cones, dx, 0.0), du, dx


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
