"""Each method's error when φ is calibrated: on a group, on its other tests, or on the other groups.

One number is fitted: a shift of every stated φ, with δ/φ held. Each test's misfit is tabled once
over the shift, so leaving out each test or group in turn costs no more than fitting them all.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from pydantic import ValidationError
from scipy.interpolate import CubicSpline

from ...datasets.model import Dataset, Parameter, WallTest
from ...datasets.quantities import LOADS
from ...solvers.case import Case
from ...solvers.method import Method
from ...solvers.parameters import with_values
from ...solvers.result import Array
from ..comparison.basis import on_test
from ..comparison.predictions import Observed
from ..comparison.scores import scores, scores_of
from ..comparison.table import compare
from ..runs.runner import Runner
from .leaving_out import turns
from .misfit import magnitudes

SHIFTS = np.linspace(-15, 15, 13)
_FINE = np.linspace(-15, 15, 1201)
CALIBRATED, LEFT_OUT, GROUP_LEFT_OUT = "calibrated", "left out", "group left out"


class Calibration(NamedTuple):
    """The ``scores`` on every stage that a method predicts, and those at the limit state alone.

    They have the ``kind`` of error, the ``shift`` of φ, and whether that is ``on_limit``: at the
    end of the search, or of the shifts that the method can compute.
    """

    scores: pd.DataFrame
    limit_scores: pd.DataFrame


def calibrate(
    datasets: Sequence[Dataset], methods: Sequence[Method], runner: Runner
) -> Calibration:
    """Calibrate each method on the tests whose parameters were not fitted already."""
    bare = []
    for dataset in datasets:
        tests = [test for test in dataset.tests if test.basis != "calibrated" and _loads(test)]
        bare += [replace(dataset, tests=(test,)) for test in tests if not test.excluded]
    has_enough = sum(_loads(each.tests[0]) for each in bare) > 1
    tasks = [partial(_calibrate, bare, method) for method in methods if has_enough]
    found = [table for tables in runner.map("Calibrating", tasks, cached=True) for table in tables]
    return Calibration(
        _joined([each.scores for each in found]), _joined([each.limit_scores for each in found])
    )


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    filled = [table for table in tables if len(table)]
    if not filled:
        return pd.DataFrame(columns=["kind"])
    table = pd.concat(filled, ignore_index=True)
    # Earlier releases ended with the calibration's own columns, so those that came since go last.
    earlier = [*table.loc[:, :"largest_over_gamma_h"].columns, "kind", "shift", "on_limit"]
    return table[[*earlier, *table.columns.drop(earlier)]]


def _loads(test: WallTest) -> int:
    """Count a test's measured loads."""
    return sum(each.quantity in LOADS for each in test.observations)


def _shifted(case: Case, shift: float) -> Case:
    weakest = case.weakest_phi
    phis = {f"phi.{n}": layer.phi + shift for n, layer in enumerate(case.layers, start=1)}
    share = case.wall.delta / weakest if weakest else 0.0
    return with_values(case, {**phis, "delta": share * (weakest + shift)})


def _predict(observed: Observed, method: Method, shift: float) -> Array:
    """NaN throughout if the shift leaves no valid case."""
    try:
        case = _shifted(observed.test.case, shift)
    except ValidationError:
        return np.full(len(observed.value), np.nan)
    return observed.values(method, (job() for job in observed.jobs(method, case)))


def _misfits(test: WallTest, method: Method) -> Array | None:
    """Return the mean squared relative error over ``_FINE``; infinite where the method has no
    answer.
    """
    observed = Observed(test)
    predicted = np.array([_predict(observed, method, shift) for shift in SHIFTS.tolist()])
    used = np.isin(observed.quantity, LOADS) & np.isfinite(predicted[len(SHIFTS) // 2])
    if not used.any():
        return None
    costs = np.mean(((predicted - observed.value) / magnitudes(observed))[:, used] ** 2, axis=1)
    known = np.isfinite(costs)
    if known.sum() < 2:
        return None
    curve = CubicSpline(SHIFTS[known], costs[known], extrapolate=False)(_FINE)
    return np.asarray(np.nan_to_num(curve, nan=np.inf))


def _calibrate(alone: Sequence[Dataset], method: Method) -> list[Calibration]:
    """Return a calibration of each kind. Each of the datasets holds one test."""
    covered, curves = [], []
    for dataset in alone:
        (test,) = dataset.tests
        curve = _misfits(test, on_test(method, dataset.id, test.id))
        if curve is not None:
            covered.append(dataset)
            curves.append(curve)
    shifts: dict[str, list[tuple[Dataset, float, bool]]] = {}
    for dataset, by_kind in zip(covered, _best_shifts(covered, np.array(curves)), strict=True):
        for kind, best in by_kind.items():
            shifts.setdefault(kind, []).append((dataset, *best))
    return [_scored(kind, found, method) for kind, found in shifts.items()]


def _best_shifts(alone: Sequence[Dataset], curves: Array) -> list[dict[str, tuple[float, bool]]]:
    """Return each test's best shift of each kind, given a row of misfits for each test."""
    groups = turns([each.group_of(each.tests[0]) for each in alone])
    loads = np.array([_loads(each.tests[0]) for each in alone])
    means = [curves[members].mean(axis=0) for members in groups]
    fits: list[dict[str, tuple[float, bool]]] = [{} for _ in alone]
    for turn, (members, mean) in enumerate(zip(groups, means, strict=True)):
        # A shift must suit the walls that it predicts too, which uses none of their measurements.
        unsuited = np.where(np.isfinite(mean), 0.0, np.inf)
        own = np.where(np.isfinite(mean), curves[members], 0.0)
        total = own.sum(axis=0) + unsuited
        others = means[:turn] + means[turn + 1 :]
        elsewhere = np.sum(others, axis=0) + unsuited
        for index, curve in zip(members, own, strict=True):
            if loads[members].sum() > 1:  # a single load would be met exactly, which shows nothing
                fits[index][CALIBRATED] = _best_shift(total)
            if len(members) > 1:
                fits[index][LEFT_OUT] = _best_shift(total - curve)
            if others:
                fits[index][GROUP_LEFT_OUT] = _best_shift(elsewhere)
    return fits


def _best_shift(misfit: Array) -> tuple[float, bool]:
    """Return the shift with the least misfit, and whether it is the first or last possible."""
    possible, best = _FINE[np.isfinite(misfit)], float(_FINE[misfit.argmin()])
    if not possible.size:
        return 0.0, True
    return best, best in (possible[0], possible[-1])


def _scored(kind: str, shifts: list[tuple[Dataset, float, bool]], method: Method) -> Calibration:
    datasets = []
    for dataset, shift, _ in shifts:
        (test,) = dataset.tests
        # Its uncertainties would only be propagated again.
        origins = {name: Parameter(each.origin) for name, each in test.parameters.items()}
        shifted = replace(test, case=_shifted(test.case, shift), parameters=origins, computed={})
        datasets.append(replace(dataset, tests=(shifted,)))
    rows = [(each.id, each.tests[0].id, kind, shift, limit) for each, shift, limit in shifts]
    found = pd.DataFrame(rows, columns=["dataset", "test", "kind", "shift", "on_limit"])
    comparison = compare(datasets, [method])
    at_limit = scores_of(comparison, comparison.table["limit"])
    return Calibration(scores(comparison).merge(found), at_limit.merge(found))
