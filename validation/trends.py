"""A dataset's measured loads against the numbers that vary over its tests, beside the theories."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import ValidationError

from ..datasets.model import Dataset, WallTest
from ..datasets.quantities import PRESSURE, QUANTITIES, Quantity
from ..datasets.units import factor
from ..solvers.case import Case
from ..solvers.method import Method
from ..solvers.parameters import KEYS, ParameterName, unit, with_tie
from ..solvers.result import Array
from .comparison.other_programs import is_computed
from .comparison.scores import dimensionless_loads
from .comparison.table import Comparison

LEAST_TESTS = 3
POINTS_ON_A_CURVE = 21


@dataclass(frozen=True, eq=False)
class Trend:
    """One load on a dataset's tests of one state, over the unit that makes it a coefficient.

    ``numbers`` has a row for each test and a column for each parameter that varies, with φ and the
    other pure numbers first. ``loads`` are the tests' scores. Where the tests differ in one number
    alone, ``curves`` has each analytic method's rows of that number and the load.
    """

    dataset: str
    state: str
    quantity: Quantity
    numbers: pd.DataFrame
    loads: pd.DataFrame
    curves: dict[str, Array]


def trends(comparison: Comparison, limit_scores: pd.DataFrame) -> Iterator[Trend]:
    """Yield a trend for each dataset, state and single load that enough different walls have."""
    datasets = {dataset.id: dataset for dataset in comparison.datasets}
    loads = dimensionless_loads(limit_scores, comparison.datasets)
    loads = loads[loads["quantity"] != PRESSURE.name]
    for (name, state, quantity), own in loads.groupby(["dataset", "state", "quantity"], sort=False):
        dataset, load = datasets[str(name)], QUANTITIES[str(quantity)]
        if trend := _trend(dataset, str(state), load, own, comparison.methods):
            yield trend


def _trend(
    dataset: Dataset, state: str, quantity: Quantity, loads: pd.DataFrame, methods: Sequence[Method]
) -> Trend | None:
    scored = set(loads["test"])
    tests = [test for test in dataset.tests if test.id in scored]
    values = pd.DataFrame([_values(test.case) for test in tests], [test.id for test in tests])
    varying = values.loc[:, values.nunique(dropna=False) > 1]
    numbers = varying.select_dtypes("number")
    plotted = [name for name in numbers if numbers[name].nunique() > 1]
    if len(tests) < LEAST_TESTS or not plotted:
        return None
    plotted.sort(key=lambda name: (name != "phi", unit(str(name)) not in ("°", "")))
    numbers = numbers[plotted]

    # A δ that is one share of φ throughout is no second number.
    tie = None
    if set(varying) == {"phi", "delta"} and np.ptp(varying["delta"] / varying["phi"]) < 0.01:
        tie = float(np.mean(varying["delta"] / varying["phi"]))
        varying, numbers = varying[["phi"]], numbers[["phi"]]
    curves = {}
    is_one_wall = len({test.structure for test in tests}) == 1
    if len(varying.columns) == 1 and is_one_wall and numbers.notna().all(axis=None):
        (name,) = numbers.columns
        steps = np.linspace(numbers[name].min(), numbers[name].max(), POINTS_ON_A_CURVE)
        cases = [_case_at(tests[0].case, name, step, tie) for step in steps.tolist()]
        for method in methods:
            if not (method.numerical or is_computed(method)):
                along = [_load(method, case, tests[0], quantity) for case in cases]
                curves[method.name] = np.column_stack([steps, np.array(along, float)])
    return Trend(dataset.id, state, quantity, numbers, loads, curves)


def _values(case: Case) -> dict[str, object]:
    """Return every key of a case by its name, with a row's number only if there are several."""
    found = {}
    for name, key in KEYS.items():
        values = key.values(case)
        for row, value in enumerate(values, start=1):
            if value is not None:
                found[ParameterName.of(name, row if values[1:] else None).text] = value
    return found


def _case_at(case: Case, name: str, value: float, tie: float | None) -> Case | None:
    """Return the wall with this value, unless that is no valid wall."""
    try:
        return with_tie(case, {ParameterName.parse(name): value}, tie)
    except ValidationError:
        return None


def _load(method: Method, case: Case | None, test: WallTest, quantity: Quantity) -> float | None:
    """Return a method's load on a wall like a test's, as a coefficient, if it gives one."""
    if case is None:
        return None
    load = quantity.predict(method.solve(case), case, test.structure)
    return None if load is None else load / factor(quantity.load_unit, quantity.dimension, case)
