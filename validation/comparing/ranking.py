"""Ranking methods on the tests that they share, within each class of wall."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...datasets.model import LOADS, Dataset
from ...solvers.case import Case
from ...solvers.case_keys import features
from .comparison import Comparison
from .predict import follows_the_wall
from .scoring import scores_of
from .significance import chances_against_best, least_chance

SIGNIFICANCE = 0.05
COLUMNS = ("walls", "basis", "tests", "rank", "method", "error", "side", "bias", "p", "warned")
_MOVES = {
    "translation": "translating",
    "rotation-base": "rotating about the base",
    "rotation-top": "rotating about the top",
    "rotation": "rotating about a pivot",
}


@dataclass(frozen=True, eq=False)
class Ranking:
    """``table`` has the methods that cover every test of the class, best first. ``error`` is the
    mean of |predicted − measured|/measured, and ``side`` is high or low if every load errs that
    way. ``bias`` is the geometric mean of predicted/measured, and ``p`` the chance of trailing the
    best so far by luck.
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
        return least_chance(self.tests) >= SIGNIFICANCE


def wall_class(case: Case) -> str:
    present = set(features(case))
    # Few methods take a broken surface; among other walls it would leave the rest unranked.
    if "a broken surface" in present:
        shape = "broken surface"
    elif present & {"batter", "slope"}:
        shape = "battered or sloping"
    else:
        shape = "vertical and level"
    soil = "cohesive soil" if "cohesion" in present else "sand"
    quake = ", seismic" if "seismic load" in present else ""
    return f"{case.state}, {_MOVES[case.wall.movement]}, {shape}, {soil}{quake}"


def rankings(comparison: Comparison) -> list[Ranking]:
    """Every method on the limit states; then, on the whole of each test that has other stages,
    the methods that follow the wall's movement."""
    table = comparison.table
    limit = table["limit"].astype(bool)
    staged = (~limit).groupby([table["dataset"], table["test"]]).transform("any")
    following = table["method"].isin([m.name for m in comparison.methods if follows_the_wall(m)])
    return [
        found
        for rows, suffix in ((limit, ""), (staged & following, ", at every stage"))
        if rows.any()
        for found in rank(scores_of(comparison, rows), comparison.datasets, suffix)
    ]


def rank(scores: pd.DataFrame, datasets: Sequence[Dataset], suffix: str = "") -> list[Ranking]:
    """On the loads. Predictions come first, and among those the classes with most tests."""
    classes: dict[tuple[str, str], list[str]] = defaultdict(list)
    for dataset in datasets:
        for test in dataset.tests:
            classes[wall_class(test.case) + suffix, test.basis].append(f"{dataset.id}/{test.id}")
    loads = scores[scores["quantity"].isin(LOADS) & scores["relative"].notna()]
    ratio = (loads["predicted"] / loads["measured"]).where(loads["measured"] > 0)
    loads = loads.assign(
        key=loads["dataset"] + "/" + loads["test"],
        # A profile is judged point by point, so that its shape counts; its error has no one side.
        high=(loads["observed"] == 1) & (loads["bias"] > 0),
        low=(loads["observed"] == 1) & (loads["bias"] < 0),
        logarithm=np.log(ratio.where(ratio > 0)),
    )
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
    by_test = shared.groupby(["method", "key"], sort=False)[["relative", "logarithm"]].mean()
    methods = shared.groupby("method", sort=False).agg(
        high=("high", "all"),
        low=("low", "all"),
        warned=("warned", "any"),
        positive=("logarithm", lambda values: values.notna().all()),
    )
    methods = methods.join(by_test.groupby("method").mean())
    # Methods that agree to the accuracy of a solver keep their listed order.
    methods = methods.iloc[np.argsort(methods["relative"].round(4).to_numpy(), kind="stable")]
    errors = [by_test["relative"].xs(method).sort_index().to_numpy() for method in methods.index]
    table = pd.DataFrame(
        {
            "method": methods.index,
            "error": methods["relative"].to_numpy(),
            "side": np.select([methods["high"], methods["low"]], ["high", "low"], ""),
            "bias": np.exp(methods["logarithm"].where(methods["positive"])).to_numpy(),
            "p": np.r_[np.nan, chances_against_best(np.array(errors))] if errors else [],
            "warned": methods["warned"].to_numpy(),
        }
    )
    unranked = [method for method in rows["method"].unique() if method not in covering]
    return Ranking(
        walls, basis, rows["key"].nunique(), list(rows["dataset"].unique()), table, unranked
    )


def ranking_table(rankings: Sequence[Ranking]) -> pd.DataFrame:
    """A row for each class of wall and method."""
    rows = [
        {"walls": each.walls, "basis": each.basis, "tests": each.tests, "rank": place, **row}
        for each in rankings
        for place, row in enumerate(each.table.to_dict("records"), start=1)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)
