"""Each method's error when φ is calibrated on a dataset, and on all of it but the test predicted.

One number is fitted: a shift of every stated φ, with δ/φ held. Each test's misfit is tabled once
over the shift, so leaving each test out in turn costs no more than fitting them all.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from pydantic import ValidationError
from scipy.interpolate import CubicSpline

from ...datasets.model import LOADS, Dataset, WallTest
from ...solvers.case import Case
from ...solvers.method import Method
from ...solvers.parameters import with_values
from ...solvers.result import Array
from ..comparing.comparison import compare
from ..comparing.predict import Observed
from ..comparing.scoring import scores
from ..running.registry import is_ours
from ..running.runner import Runner
from .misfit import magnitudes

SHIFTS = np.linspace(-15, 15, 13)
_FINE = np.linspace(-15, 15, 1201)
CALIBRATED, LEFT_OUT = "calibrated", "left out"


def calibrate(
    datasets: Sequence[Dataset], methods: Sequence[Method], runner: Runner
) -> pd.DataFrame:
    """Scores as from ``scores``, with the ``kind`` of error, the ``shift`` of φ, and whether
    that is ``on_limit``: at the end of the search, or of the shifts that the method can compute.

    It takes the tests whose parameters were not fitted already, where a dataset has two or more.
    """
    tasks: dict[bool, list[Callable[[], list[pd.DataFrame]]]] = {True: [], False: []}
    for dataset in datasets:
        tests = [t for t in dataset.tests if t.basis != "calibrated" and _loads(t)]
        if len(tests) > 1:
            bare = replace(dataset, tests=tuple(replace(test, parameters={}) for test in tests))
            for method in methods:
                tasks[is_ours(method)].append(partial(_calibrate, bare, method))
    batches = (runner.map("Calibrating", batch, cached) for cached, batch in tasks.items())
    found = [table for batch in batches for tables in batch for table in tables]
    return pd.concat(found, ignore_index=True) if found else pd.DataFrame(columns=["kind"])


def _loads(test: WallTest) -> bool:
    return any(each.quantity in LOADS for each in test.observations)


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
    return observed.predict(method, (job() for job in observed.jobs(method, case))).values


def _misfits(test: WallTest, method: Method) -> Array | None:
    """The mean squared relative error over ``_FINE``; infinite where the method has no answer."""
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


def _calibrate(dataset: Dataset, method: Method) -> list[pd.DataFrame]:
    pairs = [(t, curve) for t in dataset.tests if (curve := _misfits(t, method)) is not None]
    if len(pairs) < 2:
        return []
    curves = np.array([curve for _, curve in pairs])
    total = curves.sum(axis=0)
    possible = _FINE[np.isfinite(total)]
    # Whether a method can be computed on a wall uses none of its measurements, so the shifts that
    # suit every wall may be kept to without looking at the test that is left out.
    others = np.where(
        np.isfinite(total), total - np.where(np.isfinite(curves), curves, 0.0), np.inf
    )
    shifts = {CALIBRATED: [total.argmin()] * len(pairs), LEFT_OUT: others.argmin(axis=1).tolist()}
    tables = []
    for kind, best in shifts.items():
        by_test = {
            test.id: float(_FINE[index]) for (test, _), index in zip(pairs, best, strict=True)
        }
        tests = [replace(t, case=_shifted(t.case, by_test[t.id])) for t, _ in pairs]
        table = scores(compare([replace(dataset, tests=tuple(tests))], [method]))
        stopped = {test: shift in (possible[0], possible[-1]) for test, shift in by_test.items()}
        shift, on_limit = table["test"].map(by_test), table["test"].map(stopped)
        tables.append(table.assign(kind=kind, shift=shift, on_limit=on_limit))
    return tables
