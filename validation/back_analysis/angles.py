"""The φ and δ that each analytic method asks for on each test.

Both are fitted where the data can tell them apart. Otherwise φ is fitted with δ tied to it at the
stated ratio.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...datasets.model import Dataset, WallTest
from ...solvers.case import Case
from ...solvers.method import Method, OptionError
from ...solvers.parameters import DELTA
from ...solvers.result import Result
from ..comparison.basis import on_test
from ..comparison.predictions import Observed
from ..runs.runner import Runner
from . import intervals
from .fits import Estimate, Fit, best_fit
from .free_parameters import FreeParameters
from .misfit import Misfit, Optimum
from .search import BRIEF

# Each stage costs a solve at every trial, so a longer log is fitted on so many of its stages.
MOST_STAGES = 40


@dataclass(frozen=True, eq=False)
class Angles:
    """One method's fit to one test. ``tie`` is δ/φ, or ``None`` if δ was free. ``fitted`` is
    its result at the test's ``shown_stage``, with the fitted angles."""

    fit: Fit
    tie: float | None = None
    fitted: Result | None = None
    outside: bool = False

    @property
    def phis(self) -> dict[str, Estimate]:
        return {name: each for name, each in self.fit.parameters.items() if name != "delta"}


# By dataset and test, in the order of the methods.
Fitted = dict[tuple[str, str], list[Angles]]


def fit_angles(datasets: Sequence[Dataset], methods: Sequence[Method], runner: Runner) -> Fitted:
    """Fit every measured test, by every method that predicts any of its observations."""
    tests = {(d.id, test.id): test for d in datasets for test in d.tests if test.observations}
    keys, tasks = [], []
    for key, test in tests.items():
        thinned, notes = _thinned(test)
        shown = test.stages[shown_stage(test)]
        for method in methods:
            keys.append(key)
            tasks.append(partial(_fit_test, thinned, shown, notes, on_test(method, *key)))
    found: Fitted = {key: [] for key in tests}
    for key, angles in zip(keys, runner.map("Back-analysing", tasks, cached=True), strict=True):
        if angles is not None:
            found[key].append(angles)
    return found


def shown_stage(test: WallTest) -> float | None:
    """Return the displacement whose profile stands for the test: the limit, or else the last."""
    if test.at_limit.observations:
        return test.limit if test.limit in test.stages else None
    return list(test.stages)[-1]


def _fit_test(test: WallTest, shown: WallTest, notes: list[str], method: Method) -> Angles | None:
    """Return ``None`` if the method predicts none of the test's observations."""
    observed = Observed(test)
    stated = observed.predict(method, (job() for job in observed.jobs(method, test.case)))
    predicted = np.isfinite(stated.values)
    if not predicted.any():
        return None
    try:
        fit, free = _freest_determined_fit(test, method)
    except OptionError as error:
        fit = Fit(test.id, method.name, {}, "not-applicable", str(error))
    if fit.status != "ok":
        return Angles(fit)
    values = {name: fit.parameters[name.text].value or 0.0 for name in free.names}
    case = free.case(test.case, values)
    estimates = dict(fit.parameters)
    estimates.setdefault("delta", Estimate(case.wall.delta))
    # The problem holds every trial, so it is not kept.
    fit = replace(fit, parameters=estimates, warnings=(*notes, *fit.warnings), problem=None)
    outside = bool((stated.warnings[predicted] != "").any())
    return Angles(fit, free.tie, _result(Observed(shown), method, case), outside)


def _result(shown: Observed, method: Method, case: Case) -> Result | None:
    results = [replace(job(), solution=None) for job in shown.jobs(method, case)]
    return results[0] if results else None


def _thinned(test: WallTest) -> tuple[WallTest, list[str]]:
    """Keep some stages of each quantity, so that a long curve does not crowd out a few profiles."""
    by_quantity: dict[str, set[float]] = {}
    for each in test.observations:
        if each.displacement is not None:
            by_quantity.setdefault(each.quantity, set()).add(each.displacement)
    kept = {None, test.limit}
    for stages in map(sorted, by_quantity.values()):
        places = np.linspace(0, len(stages) - 1, min(len(stages), MOST_STAGES))
        kept |= {stages[round(place)] for place in places}
    observations = tuple(each for each in test.observations if each.displacement in kept)
    if len(observations) == len(test.observations):
        return test, []
    count = len(kept & test.stages.keys())
    note = f"fitted on {count} of the {len(test.stages):,} stages, evenly chosen"
    return replace(test, observations=observations), [note]


def _choices(case: Case) -> Iterator[tuple[list[str], float | None]]:
    """Yield what to free and δ/φ, from the most free to the least.

    Unlike layers keep a φ each, and if those are too many, one layer's is fitted alone.
    """
    tie = min(case.wall.delta / case.weakest_phi, 1.0) if case.weakest_phi else 0.0
    thickness = {f"phi.{n}": s.bottom - s.top for n, s in enumerate(case.spans, start=1)}
    alike = len({layer.phi for layer in case.layers}) == 1
    phis = ["phi"] if alike else list(thickness)
    yield [*phis, "delta"], None
    yield phis, tie
    if len(phis) > 1:
        yield from (([name], tie) for name in sorted(phis, key=lambda name: -thickness[name]))


def _freest_determined_fit(test: WallTest, method: Method) -> tuple[Fit, FreeParameters]:
    choices = list(_choices(test.case))
    for names, tie in choices:
        free = FreeParameters([test.case], method, names, tie)
        misfit = Misfit([test], method, free, {}, Runner(), BRIEF)
        is_last = (names, tie) == choices[-1]
        if is_last or _is_promising(misfit):
            fit = best_fit(test.id, misfit)
            if fit.identifiable and (tie is not None or fit.parameters["delta"].low is not None):
                break
    return fit, free


def _is_promising(misfit: Misfit) -> bool:
    """Tell whether each parameter has an effect of its own near the stated values.

    A search along a valley of equal fits is slow, and this spares it.
    """
    free = misfit.free
    point = np.array(free.point(free.stated, {}))
    point = np.where([name == DELTA for name in free.names], point.clip(0.2, 0.8), point)
    values = free.values(point.tolist(), {})
    misfit.use(np.isfinite(misfit.predict(values)))
    if not misfit.used.any():
        return True  # only a search can tell
    if DELTA in free.names and misfit.used.sum() <= len(free.names) and not misfit.variance_known:
        return False  # there would be no interval
    jacobian = misfit.jacobian(Optimum(values, point, misfit.cost(values)))
    return not intervals.undetermined(misfit, jacobian)
