"""What one group of tests says by itself, which is all that most users have.

The methods are ranked, and ranked again under each of many draws of the stated uncertainties. That
of a parameter or of a calibration is drawn once for the whole group. The predictions follow a
parabola through their values at one standard deviation either way.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..datasets.model import WallTest
from ..solvers.result import Array
from .back_analysis.calibration import CALIBRATED
from .comparison import head_to_head
from .comparison.basis import by_basis
from .comparison.head_to_head import Mask
from .comparison.predictions import Observed
from .comparison.ranking import Ranking, ranking_of
from .comparison.scores import scored_loads
from .comparison.table import Comparison

DRAWS = 1000

COLUMNS = (
    "group", "basis", "method", "rank", "error", "log_error", "tests_covered", "tests_warned",
    "first", "shift", "on_limit", "calibrated_rank", "calibrated_error", "state", "place",
    "calibrated_place",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Experiment:
    """The methods on one group's tests of one state and basis, at the limit.

    They are ranked with the parameters as ``stated``, and again once each method's φ is
    ``calibrated`` on the group. The ``table`` has both, and how often a method comes ``first`` as
    the things that are ``varied`` move within their stated uncertainties.
    """

    group: str
    stated: Ranking
    calibrated: Ranking | None
    table: pd.DataFrame
    varied: list[str]


def experiments(
    comparison: Comparison, limit_scores: pd.DataFrame, calibration: pd.DataFrame
) -> list[Experiment]:
    """Return what each group that has a measured load says, from its scores at the limit state.

    Those of the ``calibration`` are of the limit state too.
    """
    found = []
    calibrated = calibration[calibration["kind"] == CALIBRATED]
    for (group, _), loads in scored_loads(limit_scores).groupby(["group", "state"], sort=False):
        for basis, rows in by_basis(loads):
            found.append(_experiment(comparison, str(group), basis, rows, calibrated))
    return found


def _experiment(
    comparison: Comparison, group: str, basis: str, loads: pd.DataFrame, calibrated: pd.DataFrame
) -> Experiment:
    stated, after = ranking_of(group, basis, loads), None
    table = stated.table.assign(rank=range(1, len(stated.table) + 1))
    shares, varied = _first_places(comparison, loads)
    table["first"] = table["method"].map(shares).where(table["place"].notna())
    if len(calibrated):
        shifted = scored_loads(calibrated.merge(loads[["dataset", "test", "quantity", "method"]]))
        if len(shifted):
            after = ranking_of(group, basis, shifted)
            table = table.join(_calibrated_columns(after, shifted), on="method")
    table = table.assign(group=group, basis=basis, state=stated.state)
    return Experiment(group, stated, after, table.reindex(columns=COLUMNS), varied)


def experiment_table(found: list[Experiment]) -> pd.DataFrame:
    """Return a row for each group and method."""
    rows = [row for each in found for row in each.table.to_dict("records")]
    return pd.DataFrame(rows, columns=COLUMNS)


def _calibrated_columns(ranking: Ranking, scores: pd.DataFrame) -> pd.DataFrame:
    """Return each method's shift of φ, and its place and its error after that."""
    ranked = ranking.table.set_index("method")
    columns = scores.groupby("method")[["shift", "on_limit"]].first().loc[ranked.index]
    columns["calibrated_rank"] = range(1, len(ranked) + 1)
    columns["calibrated_place"] = ranked["place"]
    columns["calibrated_error"] = ranked["error"]
    return columns


def _first_places(comparison: Comparison, loads: pd.DataFrame) -> tuple[pd.Series, list[str]]:
    """Return each method's share of first places, and what was varied; neither if nothing can be.

    ``loads`` are one group's scores at the limit state. Methods that tie are all first.
    """
    methods = list(loads["method"].unique())
    every = [method.name for method in comparison.methods]
    tests = {(d.id, test.id): test for d in comparison.datasets for test in d.tests}
    own_tests = [tests[key] for key in set(zip(loads["dataset"], loads["test"], strict=True))]
    if not any(map(_has_an_uncertainty, own_tests)):
        return pd.Series(dtype=float), []
    draws: dict[str, Array] = {}
    total, count = np.zeros((2, len(methods), len(methods), DRAWS))
    for (dataset, name, quantity), rows in loads.groupby(["dataset", "test", "quantity"]):
        key = str(dataset), str(name)
        predicted, sensitivities = comparison.sensitivities[key]
        observed, own = Observed(tests[key]), [every.index(each) for each in methods]
        is_scored = np.outer(np.isin(methods, rows["method"]), observed.quantity == quantity)
        predicted = np.where(is_scored & observed.is_limit, predicted[own], np.nan)
        changes = {parameter: each[:, own] for parameter, each in sensitivities.items()}
        errors = _drawn_errors(tests[key], predicted, changes, draws)
        leads = head_to_head.leads_of(head_to_head.on_shared(predicted, errors))
        total += np.nan_to_num(leads)
        count += np.isfinite(leads)
    if not draws:
        return pd.Series(dtype=float), []
    stands = head_to_head.standing(total / np.maximum(count, 1))
    return pd.Series(np.mean(stands == stands.max(axis=0), axis=1), methods), sorted(draws)


def _has_an_uncertainty(test: WallTest) -> bool:
    stated = [each.uncertainty for each in test.parameters.values()]
    return any(
        [test.case.box.side_delta, *stated, *(each.calibration for each in test.observations)]
    )


def _drawn_errors(
    test: WallTest, predicted: Array, sensitivities: dict[str, Array], draws: dict[str, Array]
) -> Callable[[Mask], Array]:
    """Return what gives each method's log error in each draw, on some of a test's observations.

    The draws of anything that has not been drawn before are added to ``draws``.
    """

    def drawn(name: str) -> Array:
        return draws.setdefault(name, np.random.default_rng([*name.encode()]).normal(size=DRAWS))

    observed = Observed(test)
    # The predictions and the measurements are each a weighted sum of a few fixed terms.
    terms, weights = [predicted], [np.ones(DRAWS)]
    for name, (up, down) in sensitivities.items():
        up, down = np.where(np.isnan(up), -down, up), np.where(np.isnan(down), -up, down)
        terms += [np.nan_to_num(up - down) / 2, np.nan_to_num(up + down) / 2]
        weights += [drawn(name), drawn(name) ** 2]
    of_predictions, of_measurements = slice(len(terms)), slice(len(terms), None)
    terms.append(np.broadcast_to(-observed.value, predicted.shape))
    weights.append(np.ones(DRAWS))
    if np.isfinite(observed.calibration[np.isfinite(predicted).any(axis=0)]).any():
        terms.append(terms[-1] * np.nan_to_num(observed.calibration))
        weights.append(drawn("calibration"))

    def root_mean_square(part: slice, used: Mask) -> Array:
        own, weight = np.array(terms[part])[..., used], np.array(weights[part])
        products = np.einsum("imn,jmn->mij", own, own) / used.sum()
        mean_square = np.sum(weight * (products @ weight), axis=1)
        return np.asarray(np.sqrt(np.maximum(mean_square, 0.0)))

    def errors(used: Mask) -> Array:
        parts = slice(None), of_predictions, of_measurements
        return head_to_head.log_error(*(root_mean_square(part, used) for part in parts))

    return errors
