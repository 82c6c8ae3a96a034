"""Ranking methods head to head, on the observations that each pair predicts."""

from dataclasses import dataclass, replace
from itertools import compress, permutations

import numpy as np
import pandas as pd

from ...solvers.method import OptionError
from . import head_to_head
from .basis import by_basis
from .predictions import follows_the_wall
from .scores import scored_loads, scores_of
from .statistics import mean_of_groups
from .table import Comparison

SIGNIFICANCE = 0.05
LEAST_GROUPS = head_to_head.least_groups(SIGNIFICANCE)
ALL_WALLS, EVERY_STAGE = "all walls", "all walls, at every stage"
COLUMNS = (
    "walls", "basis", "tests", "rank", "method", "error", "side", "bias", "p", "warned",
    "log_error", "groups", "tests_covered", "tests_warned", "behind", "place",
)  # fmt: skip
PAIR_COLUMNS = ("walls", "basis", "method", "other", "tests", "groups", "lead", "p")
_NEEDED = ("dataset", "test", "quantity", "method", "basis", "group", "log_error", "n")


@dataclass(frozen=True, eq=False)
class Ranking:
    """The methods on some tests of one basis.

    ``table`` is as ``rank`` gives it, and ``pairs`` has each method's ``lead`` in log error over
    each other that shares an observation with it. ``state`` is empty if it pools several states.
    ``scope`` is ``ALL_WALLS``, ``EVERY_STAGE`` or a class of wall. ``walls`` is the same, but for
    naming the state of a ranking that is one part of another.
    """

    scope: str
    walls: str
    basis: str
    state: str
    tests: int
    groups: int
    datasets: list[str]
    table: pd.DataFrame
    pairs: pd.DataFrame

    @property
    def firsts(self) -> list[str]:
        """The methods that share the first place; none if no method is ahead of another."""
        places = self.table["place"]
        return list(self.table.loc[places == 1, "method"]) if places.max() > 1 else []

    def unmet_by(self, method: str) -> list[str]:
        """List the methods that share no observation with this one."""
        met = {method, *self.pairs.loc[self.pairs["method"] == method, "other"]}
        return [name for name in self.table["method"] if name not in met]

    @property
    def too_few(self) -> bool:
        """Whether no outcome on so few groups could tell two methods apart."""
        return self.groups < LEAST_GROUPS


def rank(scores: pd.DataFrame) -> pd.DataFrame:
    """Rank methods on the measured loads, by comparing each pair on what both predict.

    Each group of tests counts once, since its tests share their errors. A method comes before those
    that it beats in mean ``log_error``. That is the size of ln(predicted/measured), which treats
    too high and too low alike. Active and passive tests are best ranked apart.

    Parameters
    ----------
    scores : pandas.DataFrame
        From `earthbench.validation.scores`; or some of its rows, such as those of two methods.

    Returns
    -------
    pandas.DataFrame
        A row for each method, best first. Tests of another ``basis`` are ranked apart, after the
        independent ones. ``error`` is the mean of |predicted − measured|/measured, ``bias`` the
        geometric mean of predicted/measured, and ``side`` is high or low if every load errs that
        way; these are over its own ``tests_covered``. ``behind`` is by how much its log error
        exceeds the first method's on the observations that they share, and ``p`` is the chance of
        that by luck. With fewer than six ``groups``, no ``p`` can be below 0.05. ``rank`` only
        numbers the rows. ``place`` is shared by methods that are equal, and is NaN for one that
        shares no observation with any other.

    Raises
    ------
    OptionError
        If the table lacks a column of `earthbench.validation.scores`.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.validation import compare, rank, scores
    >>> table = rank(scores(compare(load_dataset("cain-1911-walls"), ["rankine", "coulomb"])))
    >>> table[["method", "groups"]].values.tolist()
    [['coulomb', 4], ['rankine', 4]]
    """
    if missing := [name for name in _NEEDED if name not in scores]:
        raise OptionError(f"`scores` has no column {missing[0]!r}; make it with scores()")
    return ranking_table(rankings_of(scores, ALL_WALLS))


def rankings(comparison: Comparison) -> list[Ranking]:
    """Rank every method on the limit states: on all the walls, and then on each class of wall.

    On the whole of the tests that have other stages, rank the methods that follow the wall.
    """
    table = comparison.table
    is_limit = table["limit"].astype(bool)
    is_staged = (~is_limit).groupby([table["dataset"], table["test"]]).transform("any")
    follows = table["method"].isin([m.name for m in comparison.methods if follows_the_wall(m)])
    found, by_class = [], []
    if is_limit.any():
        at_limit = scores_of(comparison, is_limit)
        found += _together_and_by_state(at_limit, ALL_WALLS)
        for walls, rows in at_limit.groupby("walls") if at_limit["walls"].nunique() > 1 else ():
            by_class += rankings_of(rows, str(walls))
    if (is_staged & follows).any():
        found += _together_and_by_state(scores_of(comparison, is_staged & follows), EVERY_STAGE)
    return found + sorted(by_class, key=lambda each: (each.basis != "independent", -each.tests))


def _together_and_by_state(scores: pd.DataFrame, walls: str) -> list[Ranking]:
    """Rank on all these scores and, where that pools several states, on each state apart."""
    found = []
    for basis, loads in by_basis(scored_loads(scores)):
        found.append(ranking_of(walls, basis, loads))
        for state, rows in loads.groupby("state") if loads["state"].nunique() > 1 else ():
            if basis in set(rows["basis"]):
                found.append(replace(ranking_of(walls, basis, rows), walls=f"{walls}, {state}"))
    return found


def rankings_of(scores: pd.DataFrame, walls: str) -> list[Ranking]:
    """Return a ranking for each basis that the scored loads have, the independent one first."""
    return [ranking_of(walls, basis, rows) for basis, rows in by_basis(scored_loads(scores))]


def ranking_of(walls: str, basis: str, loads: pd.DataFrame) -> Ranking:
    """Rank the methods on these scores of loads."""
    compared = head_to_head.side_by_side(loads)
    methods, leads = compared.methods, compared.leads
    mean_leads, chances = head_to_head.mean_of_known(leads), head_to_head.chances(leads)
    order = [methods.index(name) for name in compared.order]
    first = order[0]

    table = pd.DataFrame([_summary(own) for _, own in loads.groupby("method", sort=False)])
    table = table.assign(method=methods, behind=mean_leads[first], p=chances[first])
    table.loc[first, ["behind", "p"]] = np.nan
    table = table.assign(place=compared.places).iloc[order].reset_index(drop=True)

    tests = compared.items.groupby(["dataset", "test"]).ngroup().to_numpy()
    pairs = []
    for i, j in permutations(order, 2):
        if groups := np.isfinite(leads[i, j]).sum():
            shared = len(set(tests[np.isfinite(compared.errors[i, j])]))
            pairs.append((methods[i], methods[j], shared, groups, mean_leads[i, j], chances[i, j]))
    states = set(loads.get("state", ()))
    return Ranking(
        scope=walls,
        walls=walls,
        basis=basis,
        state=states.pop() if len(states) == 1 else "",
        tests=len(set(tests)),
        groups=loads["group"].nunique(),
        datasets=list(loads["dataset"].unique()),
        table=table,
        pairs=pd.DataFrame(pairs, columns=PAIR_COLUMNS[2:]),
    )


def _summary(loads: pd.DataFrame) -> dict[str, object]:
    """Sum up one method on the tests that it covers, with each group counted once."""
    groups, bias = loads["group"].to_numpy(), loads["bias"].to_numpy(float)
    predicted, measured = (loads[name].to_numpy(float) for name in ("predicted", "measured"))
    bias_factor = np.nan
    if np.all((predicted > 0) & (measured > 0)):
        bias_factor = np.exp(mean_of_groups(np.log(predicted / measured), groups))
    # A profile is judged point by point, so that its shape counts; its error has no one side.
    is_single = loads["observed"].to_numpy() == 1
    sides = {"high": bias > 0, "low": bias < 0}
    tests = list(zip(loads["dataset"], loads["test"], strict=True))
    warned = set(compress(tests, loads["warned"]))
    return {
        "error": mean_of_groups(loads["relative"], groups),
        "side": next((side for side, errs in sides.items() if (errs & is_single).all()), ""),
        "bias": bias_factor,
        "warned": bool(warned),
        "log_error": mean_of_groups(loads["log_error"], groups),
        "groups": len(set(groups)),
        "tests_covered": len(set(tests)),
        "tests_warned": len(warned),
    }


def ranking_table(found: list[Ranking]) -> pd.DataFrame:
    """Return a row for each ranking and method."""
    rows = [
        {"walls": each.walls, "basis": each.basis, "tests": each.tests, "rank": place, **row}
        for each in found
        for place, row in enumerate(each.table.to_dict("records"), start=1)
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def pair_table(found: list[Ranking]) -> pd.DataFrame:
    """Return a row for each pair of methods, on all the walls."""
    rows = [
        {"walls": each.walls, "basis": each.basis, **row}
        for each in found
        if each.scope in (ALL_WALLS, EVERY_STAGE)
        for row in each.pairs.to_dict("records")
    ]
    return pd.DataFrame(rows, columns=PAIR_COLUMNS)
