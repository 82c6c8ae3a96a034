"""What a method predicts for each observation of a test, and how uncertain that is."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from ...datasets.model import WallTest
from ...datasets.quantities import QUANTITIES
from ...solvers.case import Case
from ...solvers.common.movement import displaced, resting
from ...solvers.domain import DISPLACEMENT
from ...solvers.method import Method, OptionValue
from ...solvers.parameters import ParameterName, names_by_row, values_of, with_values
from ...solvers.result import Array, Result, Side
from ...solvers.side_friction import ASSUMPTIONS, assuming_otherwise
from ..runs.runner import Job, Runner
from .head_to_head import mean_of_known

Rows = NDArray[np.intp]
Texts = NDArray[np.object_]


LIMIT_ONLY = "it gives the limit state only, and this stage is not named as that"
REST_ONLY = "it gives the state at rest only, and the wall has moved"

# For each parameter: the change in every prediction, by side, method and observation, when it rises
# and when it falls by one standard deviation. It is NaN where the case or the method then fails.
# What the side factor assumes counts as a parameter.
Sensitivities = Mapping[str, Array]


class Prediction(NamedTuple):
    """For each observation: the value or NaN, why there is none, the status and any warnings."""

    values: Array
    reasons: Texts
    statuses: Texts
    warnings: Texts


class Observed:
    """A test's observations as arrays, in their order. What is missing is NaN."""

    def __init__(self, test: WallTest) -> None:
        self.test, each = test, test.observations
        self.quantity = np.array([o.quantity for o in each], dtype=object)
        self.value = np.array([o.value for o in each], dtype=float)
        self.depth = np.array([o.depth for o in each], dtype=float)
        self.uncertainty = np.array([o.uncertainty for o in each], dtype=float)
        self.calibration = np.array([o.calibration for o in each], dtype=float)
        self.displacement = np.array([o.displacement for o in each], dtype=float)
        self.is_point = ~np.isnan(self.depth)
        self.is_limit = np.isnan(self.displacement) | (self.displacement == test.limit)
        if test.case.state == "at-rest":
            self.is_limit[:] = True
        self._on_wall = test.case.on_wall(self.depth)
        self._side = np.array([o.side for o in each], dtype=object)
        stages: dict[float | None, list[int]] = {}
        for index, observation in enumerate(each):
            stages.setdefault(observation.displacement, []).append(index)
        self._stages = {stage: np.array(rows) for stage, rows in stages.items()}

    def stages(self, method: Method) -> dict[float | None, Rows]:
        """Return the displacements at which a method is scored, ``None`` being the case's own
        state, each with its observations.
        """
        if self.test.case.state != "at-rest" and follows_the_wall(method):
            return self._stages
        found: dict[float | None, Rows] = {}
        if self.is_limit.any():
            found[None] = np.flatnonzero(self.is_limit)
        if 0 in self._stages and not self.is_limit.all() and "at-rest" in method.domain.states:
            found[0.0] = self._stages[0.0]
        return found

    def jobs(
        self, method: Method, case: Case, options: Mapping[str, OptionValue] | None = None
    ) -> list[Job]:
        """Return a job for each of ``stages``, for this wall or one like it."""
        return [
            Job(method, _at_stage(method, case, stage), options or {}, light=stage is not None)
            for stage in self.stages(method)
        ]

    def values(self, method: Method, results: Iterable[Result]) -> Array:
        """Return only the values of ``predict``."""
        return self.predict(method, results).values

    def predict(self, method: Method, results: Iterable[Result]) -> Prediction:
        """Predict the observations, and say why any value is missing.

        The results of ``jobs`` are taken from the front of ``results``, and no more.
        """
        count = len(self.value)
        skipped = LIMIT_ONLY if set(method.domain.states) != {"at-rest"} else REST_ONLY
        found = Prediction(
            values=np.full(count, np.nan),
            reasons=np.full(count, skipped, object),
            statuses=np.full(count, "not-applicable", object),
            warnings=np.full(count, "", object),
        )
        for rows, result in zip(self.stages(method).values(), results, strict=False):
            found.reasons[rows], found.statuses[rows] = result.reason or "", result.status
            found.warnings[rows] = "; ".join(result.warnings)
            if result.status != "ok":
                continue
            self._fill(found.values, rows, result)
            for index in rows[~np.isfinite(found.values[rows])]:
                found.reasons[index] = self._why_missing(result, index, found.values[index])
                found.values[index], found.statuses[index] = np.nan, "not-applicable"
        return found

    def values_otherwise(self, method: Method, results: Iterable[Result], assumption: str) -> Array:
        """Return ``values`` as they would be were an assumption of the side factor out."""
        case = self.test.case
        return self.values(method, (assuming_otherwise(case, r, assumption) for r in results))

    def _fill(self, values: Array, rows: Rows, result: Result) -> None:
        """Put in what one result gives for these observations, which may be NaN or infinite."""
        for index in rows[~self.is_point[rows]]:
            quantity = QUANTITIES[self.quantity[index]]
            value = quantity.predict(result, self.test.case, self.test.structure)
            values[index] = np.nan if value is None else value
        for side in get_args(Side):
            points = rows[self._on_wall[rows] & (self._side[rows] == side)]
            if result.profile and points.size:
                values[points] = result.profile.at(self.depth[points], side)

    def _why_missing(self, result: Result, index: int, value: float) -> str:
        if np.isinf(value):
            return "its pressure is infinite at this depth"
        if not self.is_point[index]:
            return f"predicts no {QUANTITIES[self.quantity[index]].label}"
        if result.profile is None:
            return "predicts no pressure profile"
        if not self._on_wall[index]:
            return "the point is not on the wall"
        return "its profile does not span it"


def follows_the_wall(method: Method) -> bool:
    """Tell whether it gives the state at a stated displacement."""
    return DISPLACEMENT in method.domain.covers or DISPLACEMENT in method.domain.tolerates


def _at_stage(method: Method, case: Case, stage: float | None) -> Case:
    if stage is None:
        return case
    return displaced(case, stage) if follows_the_wall(method) else resting(case)


def sensitivities_of(
    observed: Observed, methods: Sequence[Method], predicted: Array, runner: Runner
) -> Sensitivities:
    """Move each parameter that has a stated uncertainty, with every layer together."""
    test, found = observed.test, {}
    for name, parameter in test.parameters.items():
        if parameter.uncertainty is None:
            continue
        names = names_by_row(test.case, name)
        moved = [moved_case(test.case, names, way * parameter.uncertainty) for way in (1, -1)]
        jobs = [job for case in moved if case for m in methods for job in observed.jobs(m, case)]
        solved = iter(runner.solve("Propagating uncertainty", jobs))
        found[name] = np.full((2, *predicted.shape), np.nan)
        for side, case in enumerate(moved):
            if case is not None:
                values = [observed.values(method, solved) for method in methods]
                found[name][side] = values - predicted
    return found


def assumed_sensitivities(
    observed: Observed,
    methods: Sequence[Method],
    predicted: Array,
    results: Sequence[Sequence[Result]],
) -> Sensitivities:
    """Move each assumption of the side factor. ``results`` are those of each method's jobs."""
    found = {}
    for assumption, detail in ASSUMPTIONS.items():
        if any(detail in result.details for own in results for result in own):
            pairs = zip(methods, results, strict=True)
            change = [observed.values_otherwise(*pair, assumption) for pair in pairs] - predicted
            found[assumption] = np.array([change, -change])
    return found


def deviation(sensitivities: Sensitivities, predicted: Array) -> Array:
    """Return one standard deviation of each prediction; NaN if no uncertainty is stated.

    The mean sizes of the changes on the two sides add in quadrature. A side that fails is left out.
    """
    variance = np.zeros_like(predicted) if sensitivities else np.full_like(predicted, np.nan)
    for changes in sensitivities.values():
        variance += mean_of_known(np.moveaxis(np.abs(changes), 0, -1)) ** 2
    return np.sqrt(variance)


def moved_case(case: Case, names: Sequence[str], step: float) -> Case | None:
    """Add a step to these parameters, or return ``None`` if that is no valid case.

    The wall's friction follows φ down if it must.
    """
    values = [values_of(case, name)[0] for name in names]
    if not all(isinstance(value, float) for value in values):
        return None
    changes = {name: value + step for name, value in zip(names, values, strict=True)}
    try:
        if ParameterName.parse(names[0]).key != "phi":
            return with_values(case, changes)
        smooth = with_values(case, {**changes, "delta": 0.0})
        return with_values(smooth, {"delta": min(case.wall.delta, smooth.weakest_phi)})
    except ValidationError:
        return None
