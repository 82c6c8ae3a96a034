"""What one group of tests says by itself, which is all that most users have."""

from dataclasses import dataclass

import pandas as pd

from ..datasets.model import LOADS
from .comparing.comparison import Comparison
from .comparing.first_place import first_places
from .comparing.per_test import by_basis
from .comparing.ranking import ranking_of
from .fitting.calibration import CALIBRATED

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
    loads = limit_scores[limit_scores["quantity"].isin(LOADS) & limit_scores["log_error"].notna()]
    calibrated = calibration[calibration["kind"] == CALIBRATED]
    for group, of_the_group in loads.groupby("group", sort=False):
        for basis, rows in by_basis(of_the_group):
            ranking = ranking_of(str(group), basis, rows)
            table = ranking.table.assign(rank=range(1, len(ranking.table) + 1))
            shares, varied = first_places(comparison, rows)
            table["first"] = table["method"].map(shares)
            if len(calibrated):
                scored = rows[["dataset", "test", "method"]].drop_duplicates()
                table = _with_calibration(table, calibrated.merge(scored))
            table = table.assign(group=str(group), basis=basis).reindex(columns=COLUMNS)
            found.append(
                Experiment(str(group), basis, ranking.tests, ranking.datasets, table, varied)
            )
    return found


def _with_calibration(table: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    scores = scores[scores["quantity"].isin(LOADS) & scores["log_error"].notna()]
    if scores.empty:
        return table
    after = ranking_of("", "", scores)
    ranked = after.table.assign(calibrated_rank=range(1, len(after.table) + 1))
    ranked = ranked.rename(columns={"error": "calibrated_error"})
    shifts = scores.groupby("method")[["shift", "on_limit"]].first()
    added = ranked.set_index("method")[["calibrated_rank", "calibrated_error"]].join(shifts)
    return table.join(added, on="method")


def experiment_table(found: list[Experiment]) -> pd.DataFrame:
    """Return a row for each group and method."""
    rows = [row for each in found for row in each.table.to_dict("records")]
    return pd.DataFrame(rows, columns=COLUMNS)
