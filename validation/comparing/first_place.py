"""How often each method comes first in one group, as what the group's tests share is varied.

Each stated uncertainty of a parameter or of a calibration is drawn once for the whole group. The
predictions follow a parabola through their values at one standard deviation either way.
"""

import numpy as np
import pandas as pd

from ...datasets.model import WallTest
from ...solvers.result import Array
from . import significance
from .comparison import Comparison
from .predict import Observed
from .ranking import whole_tests
from .scoring import log_error

DRAWS = 1000


def first_places(comparison: Comparison, loads: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    """Return each method's share of first places, and what was varied; neither if nothing can be.

    ``loads`` are one group's scores at the limit state. Methods that tie are all first.
    """
    loads = whole_tests(loads)
    methods = list(loads["method"].unique())
    tests = {(d.id, test.id): test for d in comparison.datasets for test in d.tests}
    draws: dict[str, Array] = {}
    errors = []
    for key, rows in loads.groupby(["dataset", "test", "quantity"]):
        dataset, name, quantity = map(str, key)
        by_method = np.full((len(methods), DRAWS), np.nan)
        for method in rows["method"]:
            varied = _varied(comparison, dataset, tests[dataset, name], quantity, method, draws)
            by_method[methods.index(method)] = varied
        errors.append(by_method)
    if not draws:
        return pd.Series(dtype=float), []
    firsts, one_group = np.zeros(len(methods)), np.zeros(len(errors))
    for drawn in np.transpose(errors, (2, 1, 0)):
        wins = significance.net_wins(significance.leads_by_group(drawn, one_group))
        firsts += wins == wins.max()
    return pd.Series(firsts / DRAWS, methods), sorted(draws)


def _varied(
    comparison: Comparison,
    dataset: str,
    test: WallTest,
    quantity: str,
    method: str,
    draws: dict[str, Array],
) -> Array:
    """Return a method's log error on one quantity of a test, in each draw."""

    def drawn(name: str) -> Array:
        return draws.setdefault(name, np.random.default_rng([*name.encode()]).normal(size=DRAWS))

    observed, row = Observed(test), [each.name for each in comparison.methods].index(method)
    predicted, sensitivities = comparison.sensitivities[dataset, test.id]
    is_used = observed.is_limit & (observed.quantity == quantity) & np.isfinite(predicted[row])
    # The predictions and the measurements are each a weighted sum of a few fixed rows.
    terms, weights = [predicted[row, is_used]], [np.ones(DRAWS)]
    for name, changes in sensitivities.items():
        up, down = changes[:, row, is_used]
        up, down = np.where(np.isnan(up), -down, up), np.where(np.isnan(down), -up, down)
        terms += [np.nan_to_num(up - down) / 2, np.nan_to_num(up + down) / 2]
        weights += [drawn(name), drawn(name) ** 2]
    count = len(terms)
    terms.append(-observed.value[is_used])
    weights.append(np.ones(DRAWS))
    if np.isfinite(observed.calibration[is_used]).any():
        terms.append(-np.nan_to_num(observed.calibration * observed.value)[is_used])
        weights.append(drawn("calibration"))

    products = np.array(terms) @ np.transpose(terms) / is_used.sum()

    def size(part: slice) -> Array:
        own = np.array(weights)[part]
        mean_square = np.einsum("id,ij,jd->d", own, products[part, part], own)
        return np.asarray(np.sqrt(np.maximum(mean_square, 0.0)))

    return log_error(size(slice(None)), size(slice(count)), size(slice(count, None)))
