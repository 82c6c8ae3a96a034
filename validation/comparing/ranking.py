"""Ranking methods on the tests that they share, within each class of wall."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...datasets.model import LOADS, Dataset
from ...solvers.case import Case
from ...solvers.domain import features
from ...solvers.result import Array

SIGNIFICANCE = 0.05
# A method that predicts no load at all is given this error, which ranks it last.
WORST = 10.0
_MOVES = {
    "translation": "translating",
    "rotation-base": "rotating about the base",
    "rotation-top": "rotating about the top",
}


@dataclass(frozen=True, eq=False)
class Ranking:
    """``table`` has the methods that cover every test of the class, best first: their typical
    ``error``, their ``bias`` factor, and ``p`` that they are no different from the best.
    """

    walls: str
    basis: str
    tests: int
    datasets: list[str]
    table: pd.DataFrame
    unranked: list[str]

    @property
    def too_few(self) -> bool:
        """Whether no outcome on so few tests could tell two methods apart."""
        return bool(2.0 ** (1 - self.tests) * max(len(self.table) - 1, 1) > SIGNIFICANCE)


def wall_class(case: Case) -> str:
    present = set(features(case))
    shape = "battered or sloping" if present & {"batter", "slope"} else "vertical and level"
    soil = "cohesive soil" if "cohesion" in present else "sand"
    quake = ", seismic" if "seismic load" in present else ""
    return f"{case.state}, {_MOVES[case.wall.movement]}, {shape}, {soil}{quake}"


def rank(scores: pd.DataFrame, datasets: Sequence[Dataset]) -> list[Ranking]:
    """On the loads. Predictions come first, and among those the classes with most tests."""
    classes: dict[tuple[str, str], list[str]] = defaultdict(list)
    for dataset in datasets:
        for test in dataset.tests:
            classes[wall_class(test.case), test.basis].append(f"{dataset.id}/{test.id}")
    loads = scores[scores["quantity"].isin(LOADS) & (scores["measured"] > 0)]
    ratio = np.log(np.maximum(loads["predicted"] / loads["measured"], np.exp(-WORST)))
    # A profile is judged point by point, so that its shape counts.
    error = np.where(loads["observed"] == 1, np.abs(ratio), np.log1p(loads["relative"]))
    loads = loads.assign(key=loads["dataset"] + "/" + loads["test"], ratio=ratio, error=error)
    found = [
        _ranking(*name, rows)
        for name, keys in classes.items()
        if not (rows := loads[loads["key"].isin(keys)]).empty
    ]
    return sorted(found, key=lambda each: (each.basis != "independent", -each.tests))


def _ranking(walls: str, basis: str, rows: pd.DataFrame) -> Ranking:
    most = rows.groupby(["key", "quantity"])["n"].transform("max")
    whole = rows[rows["n"] == most].groupby("method", sort=False).size()
    covering = whole.index[whole == len(rows[["key", "quantity"]].drop_duplicates())]
    shared = rows[rows["method"].isin(covering)]
    by_test = shared.groupby(["method", "key"], sort=False)[["error", "ratio"]].mean()
    means = by_test.groupby("method", sort=False).mean()
    # Methods that agree to the accuracy of a solver keep their listed order.
    means = means.iloc[np.argsort(means["error"].round(4).to_numpy(), kind="stable")]
    errors = [by_test["error"].xs(method).sort_index().to_numpy() for method in means.index]
    chances = _holm(np.array([_paired(each - errors[0]) for each in errors[1:]]))
    table = pd.DataFrame(
        {
            "method": means.index,
            "error": np.expm1(means["error"]).where(means["error"] < WORST).to_numpy(),
            "bias": np.exp(means["ratio"]).round(4).to_numpy(),
            "p": np.r_[np.nan, chances][: len(means)],
            "warned": shared.groupby("method")["warned"].any().reindex(means.index).to_numpy(),
        }
    )
    unranked = [method for method in rows["method"].unique() if method not in covering]
    return Ranking(
        walls, basis, rows["key"].nunique(), list(rows["dataset"].unique()), table, unranked
    )


def _paired(differences: Array) -> float:
    """Wilcoxon's signed-rank test, two-sided; differences within a solver's accuracy are ties."""
    real = differences[np.abs(differences) > 1e-4]
    if len(real) < 2:
        return 1.0
    from scipy.stats import wilcoxon

    return float(wilcoxon(real, method="exact" if len(real) <= 50 else "approx").pvalue)


def _holm(chances: Array) -> Array:
    """Allow for having compared the best with every other method."""
    order, adjusted = np.argsort(chances), np.empty_like(chances)
    adjusted[order] = np.maximum.accumulate(chances[order] * np.arange(len(chances), 0, -1))
    return np.asarray(np.minimum(adjusted, 1.0))
