"""What one group of tests says by itself, which is all that most users have.

The methods are ranked, and ranked again under each of many draws of the stated uncertainties. That
of a parameter or of a calibration is drawn once for the whole group. The predictions follow a
parabola through their values at one standard deviation either way.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..datasets.model import WallTest
from ..solvers.result import Array
from .back_analysis.calibration import CALIBRATED
from .comparison import significance
from .comparison.basis import by_basis
from .comparison.predictions import Observed
from .comparison.ranking import ranking_of, whole_tests
from .comparison.scores import log_error, scored_loads
from .comparison.table import Comparison

DRAWS = 1000

COLUMNS = (
    "group", "basis", "method", "rank", "error", "log_error", "tests_covered", "tests_warned",
    "first", "shift", "on_limit", "calibrated_rank", "calibrated_error",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Experiment:
    """The methods on one group's tests of one basis, best first.

    In the ``table``, ``first`` is how often a method comes first as the things that are ``varied``
    move within their stated uncertainties. ``calibrated_rank`` and ``calibrated_error`` are its
    place and its error once its φ has been shifted to fit the group.
    """

    group: str
    basis: str
    tests: int
    datasets: list[str]
    table: pd.DataFrame
    varied: list[str]


def experiments(
    comparison: Comparison, limit_scores: pd.DataFrame, calibration: pd.DataFrame
) -> list[Experiment]:
    """Return what each group that has a measured load says."""
    found = []
    calibrated = calibration[calibration["kind"] == CALIBRATED]
    for group, of_the_group in scored_loads(limit_scores).groupby("group", sort=False):
        for basis, rows in by_basis(of_the_group):
            ranking = ranking_of(str(group), basis, rows)
            table = ranking.table.assign(rank=range(1, len(ranking.table) + 1))
            shares, varied = _first_places(comparison, rows)
            table["first"] = table["method"].map(shares)
            if len(calibrated):
                scored = rows[["dataset", "test", "method"]].drop_duplicates()
                table = _with_calibration(table, calibrated.merge(scored))
            table = table.assign(group=str(group), basis=basis).reindex(columns=COLUMNS)
            found.append(
                Experiment(str(group), basis, ranking.tests, ranking.datasets, table, varied)
            )
    return found


def experiment_table(found: list[Experiment]) -> pd.DataFrame:
    """Return a row for each group and method."""
    rows = [row for each in found for row in each.table.to_dict("records")]
    return pd.DataFrame(rows, columns=COLUMNS)


def _with_calibration(table: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    scores = scored_loads(scores)
    if scores.empty:
        return table
    after = ranking_of("", "", scores)
    ranked = after.table.assign(calibrated_rank=range(1, len(after.table) + 1))
    ranked = ranked.rename(columns={"error": "calibrated_error"})
    shifts = scores.groupby("method")[["shift", "on_limit"]].first()
    added = ranked.set_index("method")[["calibrated_rank", "calibrated_error"]].join(shifts)
    return table.join(added, on="method")


def _first_places(comparison: Comparison, loads: pd.DataFrame) -> tuple[pd.Series, list[str]]:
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
            varied = _drawn_errors(
                comparison, dataset, tests[dataset, name], quantity, method, draws
            )
            by_method[methods.index(method)] = varied
        errors.append(by_method)
    if not draws:
        return pd.Series(dtype=float), []
    firsts, one_group = np.zeros(len(methods)), np.zeros(len(errors))
    for drawn in np.transpose(errors, (2, 1, 0)):
        wins = significance.net_wins(significance.leads_by_group(drawn, one_group))
        firsts += wins == wins.max()
    return pd.Series(firsts / DRAWS, methods), sorted(draws)


def _drawn_errors(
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
