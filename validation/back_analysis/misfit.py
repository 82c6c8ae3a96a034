"""The weighted misfit of a method to some tests, and its minimum."""

import logging
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import ValidationError

from ...datasets.model import WallTest
from ...fem.workspace import Workspace
from ...solvers.case import Case
from ...solvers.method import Method, OptionValue
from ...solvers.parameters import DELTA, ParameterName
from ...solvers.result import Array, Result
from ..comparison.predictions import Observed
from ..runs.runner import Runner
from .free_parameters import FreeParameters, Values
from .search import COSTLY, INSIDE, LONG_LOG, NUMERICAL, Effort, gauss_newton, simplex, trust_region

_log = logging.getLogger(__name__)

# δ changes the load so little that a numerical method needs this many times the step to show it.
WEAK_STEP = 6
# A descent that is within this share of every range from an optimum, and no better, is bound there.
SAME_OPTIMUM = 0.01
# A rise in the cost by this share, over the least step, is a jump and not a slope.
JUMP = 0.01
# Tests with more stages than this are a long log.
MANY_STAGES = 30


def magnitudes(observed: Observed) -> Array:
    """Return the size that each error is relative to: the root mean square of a profile or of a
    curve against displacement, and otherwise the value itself.
    """
    size = np.abs(observed.value)
    for quantity in set(observed.quantity):
        series = (observed.quantity == quantity) & (
            observed.is_point | (observed.displacement >= 0)
        )
        if series.any():
            size[series] = np.sqrt(np.mean(size[series] ** 2))
    return np.where(size > 0, size, 1.0)


def _effort(tests: Sequence[WallTest], method: Method, parameters: int) -> Effort:
    if method.numerical:
        return COSTLY if parameters > 2 else NUMERICAL
    return LONG_LOG if sum(len(test.stages) for test in tests) > MANY_STAGES else Effort()


@dataclass(frozen=True, eq=False)
class Optimum:
    """``cost`` is the sum of the squared weighted residuals."""

    values: dict[ParameterName, float]
    point: Array
    cost: float


class Misfit:
    """Residuals are in stated standard deviations. Observations without one are given the
    relative uncertainty of the others, or else equal relative weight.

    ``optima`` is where each descent so far has ended, with or without a parameter held.
    """

    def __init__(
        self,
        tests: Sequence[WallTest],
        method: Method,
        free: FreeParameters,
        options: Mapping[str, OptionValue],
        runner: Runner,
        effort: Effort | None = None,
    ) -> None:
        self.tests, self.method, self.free = tests, method, free
        self._options, self._runner, self._workspace = options, runner, Workspace()
        self._observed = [Observed(test) for test in tests]
        self.measured = np.concatenate([each.value for each in self._observed])
        self._size = np.concatenate([magnitudes(each) for each in self._observed])
        self._stated = np.concatenate([each.uncertainty for each in self._observed])
        self.used = np.ones(len(self.measured), dtype=bool)
        self.unconverged: list[str] = []
        self._seen: dict[tuple[float, ...], Array] = {}
        self.effort = effort or _effort(tests, method, len(free.names))
        self.use(self.used)

    def use(self, used: NDArray[np.bool_]) -> None:
        """Fit these observations only."""
        self.used, stated, size = used, self._stated[used], self._size[used]
        self.optima: list[Optimum] = []
        known = ~np.isnan(stated)
        self.variance_known = bool(known.all())
        self.any_stated = bool(known.any())
        self.scale = np.where(
            known, stated, size * (np.median((stated / size)[known]) if known.any() else 1.0)
        )
        # Costs closer than this cannot be told apart by the method's own precision.
        self.noise = float(np.sum((max(self.effort.precision, 1e-6) * size / self.scale) ** 2))

    def cases(self, values: Values) -> list[Case]:
        """Return each test's case with these values, which may raise ``ValidationError``."""
        return [self.free.case(test.case, values) for test in self.tests]

    def solve(self, values: Values) -> list[Result]:
        """Solve every stage of every test with these values."""
        _log.info("trying %s", ", ".join(f"{k} = {v:.6g}" for k, v in values.items()))
        try:
            cases = self.cases(values)
        except ValidationError as error:  # such as a load beyond the end of a box
            reason = f"invalid case: {error.errors()[0]['msg']}"
            count = sum(len(each.stages(self.method)) for each in self._observed)
            return [Result(self.method.name, "not-applicable", reason)] * count
        return self._solve_on(cases, values)

    def _solve_on(self, cases: Sequence[Case], values: Values) -> list[Result]:
        fitted = {name.text: value for name, value in values.items() if not name.key}
        options = {**self._options, **fitted}
        pairs = zip(self._observed, cases, strict=True)
        jobs = [job for each, case in pairs for job in each.jobs(self.method, case, options)]
        if self.method.numerical:
            label = f"Fitting with {self.method.name}, trial {len(self._seen) + 1}"
            results = self._runner.solve(
                label, [replace(job, workspace=self._workspace) for job in jobs]
            )
        else:
            results = [job() for job in jobs]
        self.unconverged += [r.reason or "" for r in results if r.status == "not-converged"]
        return results

    def predict_on(self, cases: Sequence[Case], values: Values) -> Array:
        """Predict every observation on these cases, with any fitted options at their values."""
        return self._predictions(self._solve_on(cases, values))

    def predict_otherwise(self, results: Sequence[Result], assumption: str) -> Array:
        """Predict from the results of ``solve``, were an assumption of the side factor out."""
        solved = iter(results)
        parts = [each.values_otherwise(self.method, solved, assumption) for each in self._observed]
        return np.concatenate(parts)

    def _predictions(self, results: Sequence[Result]) -> Array:
        solved = iter(results)
        return np.concatenate([each.values(self.method, solved) for each in self._observed])

    def readings(self, values: Values) -> pd.DataFrame:
        """Return every observation, used or not, with its prediction at these values."""
        columns = ["test", "group", "quantity", "depth", "displacement", "calibration", "measured"]
        rows = [
            (test.id, test.group, o.quantity, o.depth, o.displacement, o.calibration, o.value)
            for test in self.tests
            for o in test.observations
        ]
        table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[3:], float))
        return table.assign(predicted=self.predict(values))

    def reasons(self, values: Values) -> list[str]:
        """Why each observation has no prediction; empty where it has one."""
        solved = iter(self.solve(values))
        return [r for each in self._observed for r in each.predict(self.method, solved).reasons]

    def predict(self, values: Values) -> Array:
        """Predict every observation, used or not, with NaN where the method gives none."""
        key = tuple(values.values())
        if key not in self._seen:
            found = self._predictions(self.solve(values))
            if len(self._seen) * len(found) > 1e7:
                return found
            self._seen[key] = found
        return self._seen[key]

    def residuals(self, values: Values) -> Array:
        return np.asarray((self.predict(values) - self.measured)[self.used] / self.scale)

    def cost(self, values: Values) -> float:
        """Infinite outside the method's domain."""
        residuals = self.residuals(values)
        cost = float(residuals @ residuals)
        return math.inf if math.isnan(cost) else cost

    def minimise(
        self,
        start: Sequence[float],
        fixed: Values,
        pinned: ParameterName | None = None,
        is_loose: bool = False,
        known: Sequence[Optimum] = (),
    ) -> Optimum:
        """Descend from a point.

        ``fixed`` holds parameters at values; ``pinned`` holds one at its place in the point, which
        for δ is a share of φ. The descent ends at once if it is coming to a ``known`` optimum.
        """
        point = np.array(start, dtype=float)
        moving = []
        for index, name in enumerate(self.free.names):
            if name not in fixed and name != pinned and not self._jumps(point, index, fixed):
                moving.append(index)

        def at(x: Array) -> dict[ParameterName, float]:
            point[moving] = x
            return self.free.values(point.tolist(), fixed)

        def residuals(x: Array) -> Array:
            return self.residuals(at(x))

        def slopes(x: Array) -> Array:
            cost = self.cost(at(x))
            for other in known:
                if np.abs(point - other.point).max() < SAME_OPTIMUM and cost >= other.cost:
                    return np.zeros((int(self.used.sum()), len(moving)))  # with no slope it stops
            return np.column_stack(
                [self._slope(at, x, i, self.free.names[m]) for i, m in enumerate(moving)]
            )

        x = point[moving].clip(INSIDE, 1 - INSIDE)
        if moving and np.isfinite(self.cost(at(x))):
            tolerance = max(self.effort.precision, 1e-4 if is_loose else 0)
            is_least = False
            if not self.method.numerical:
                x, is_least = gauss_newton(residuals, slopes, x, tolerance)
            if not is_least:
                x = trust_region(residuals, slopes, x, tolerance, self.effort.trials)
            # The trust region only ever approaches a bound.
            snapped = np.where(np.abs(x - x.round()) < 1e-3, x.round(), x)
            x = snapped if self.cost(at(snapped)) <= self.cost(at(x)) + self.noise / 100 else x
        return self._ended_at(at(x))

    def _ended_at(self, values: dict[ParameterName, float]) -> Optimum:
        point = np.array(self.free.point(values, {}))
        self.optima.append(Optimum(values, point, self.cost(values)))
        return self.optima[-1]

    def _jumps(self, point: Array, index: int, fixed: Values) -> bool:
        """Tell whether the cost jumps up as a parameter leaves the end of its range.

        With the least cohesion, a method may have no answer, or one by another formula.
        """
        if self.method.numerical or point[index] not in (0, 1):
            return False
        inside = point.copy()
        inside[index] = point[index].clip(INSIDE, 1 - INSIDE)
        at_the_end = self.cost(self.free.values(point.tolist(), fixed))
        beside = self.cost(self.free.values(inside.tolist(), fixed))
        return beside > (1 + JUMP) * at_the_end + self.noise

    def is_at_an_edge(self, point: Array, index: int) -> bool:
        """Tell whether a small change in one parameter leaves the method with no answer."""
        nudge = max(self.effort.step, 1e-4) * np.eye(len(point))[index]
        near = ((point + way * nudge).clip(0, 1) for way in (1, -1))
        return any(np.isinf(self._cost_at(each)) for each in near)

    def along_the_edge(self, stalled: Optimum) -> Optimum:
        """Go on from where a descent met the edge of the method's domain."""
        point = simplex(self._cost_at, self._slopes, stalled.point)
        return self._ended_at(self._values(point))

    def _values(self, point: Array) -> dict[ParameterName, float]:
        return self.free.values(point.tolist(), {})

    def _cost_at(self, point: Array) -> float:
        return self.cost(self._values(point))

    def _slopes(self, point: Array) -> Array:
        """Return the residuals' derivatives by each coordinate of a point."""
        numbered = enumerate(self.free.names)
        return np.column_stack([self._slope(self._values, point, *each) for each in numbered])

    def _slope(
        self, at: Callable[[Array], Values], x: Array, index: int, name: ParameterName
    ) -> Array:
        """Return a one-sided difference, on whichever side the method can be computed."""
        size = self.effort.step
        if self.method.numerical and name == DELTA:
            size *= WEAK_STEP
        for step in (size, -size):
            moved = x.copy()
            moved[index] += step
            if 0 <= moved[index] <= 1:
                slope = (self.residuals(at(moved)) - self.residuals(at(x))) / step
                if np.isfinite(slope).all():
                    return slope
        return np.zeros(int(self.used.sum()))

    def jacobian(self, best: Optimum) -> Array:
        """Return the residuals' derivatives by the parameters themselves, δ included."""

        def numbers(x: Array) -> Array:
            return np.array(list(self._values(x).values()))

        steps = np.eye(len(best.point)) * 1e-6
        inner = best.point.clip(2e-6, 1 - 2e-6)
        moves = np.column_stack([numbers(inner + step) - numbers(inner) for step in steps])
        return np.asarray(self._slopes(best.point) @ np.linalg.pinv(moves / 1e-6))
