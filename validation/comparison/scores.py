"""Errors of each method on each test, and over each dataset."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...datasets.model import Dataset
from ...datasets.quantities import LOADS, QUANTITIES
from ...datasets.units import factor
from ...solvers.case import Case
from ...solvers.common.geostatic import soil_weight
from ...solvers.parameters import features
from .head_to_head import log_error
from .table import Comparison

KEYS = ["dataset", "test", "quantity", "method"]
# A tag's column is its name after this.
TAG = "tag."
_MOVES = {
    "translation": "translating",
    "rotation-base": "rotating about the base",
    "rotation-top": "rotating about the top",
    "rotation": "rotating about a pivot",
}


def scores(comparison: Comparison) -> pd.DataFrame:
    """Condense a comparison to one row for each test, quantity and method that has a prediction.

    Parameters
    ----------
    comparison : Comparison
        From `compare`.

    Returns
    -------
    pandas.DataFrame
        ``n`` of the ``observed`` values were predicted. In the quantity's unit, with errors as
        predicted less measured: ``rmse``, the mean error ``bias``, the ``largest``, and the means
        of ``measured`` and ``predicted``. ``relative`` is the RMSE over the root mean square of
        the measurements. For pressures, the errors are also given over γH. A test with stages
        still has one row, from the stages on which the method is scored. ``log_error`` is
        |ln(predicted/measured)|, or its like for a profile. ``group`` names the tests that share
        their errors, and ``walls`` the class of wall. ``points`` has the number, the measurement
        and the prediction of each of the ``n``, by which `rank` finds those that two methods share.
        ``movement`` is the wall's, and a tag such as density has the column ``tag.density``. A
        test with a reason in ``excluded`` is scored, but enters no ranking and no statistic.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.validation import compare, scores
    >>> row = scores(compare(load_dataset("tsagareli-1965"), "rankine")).iloc[0]
    >>> print(f"{row['relative']:.0%}")
    30%
    """
    table, datasets = comparison.table, comparison.datasets
    done = table["predicted"].notna()
    frame = table[[*KEYS, "basis"]].assign(
        error=table["error"],
        square=table["error"] ** 2,
        size=table["measured"].where(done) ** 2,
        warned=table["warnings"] != "",
        moved=done & (table["displacement"] != 0),
        measured=table["measured"].where(done),
        predicted=table["predicted"],
        predicted_size=table["predicted"] ** 2,
        within=_is_within_two_sigma(table),
    )
    found = frame.groupby(KEYS, sort=False).agg(
        n=("error", "count"),
        observed=("error", "size"),
        rmse=("square", "mean"),
        bias=("error", "mean"),
        low=("error", "min"),
        largest=("error", "max"),
        relative=("size", "mean"),
        measured=("measured", "mean"),
        predicted=("predicted", "mean"),
        within_two_sigma=("within", "mean"),
        warned=("warned", "any"),
        moved=("moved", "any"),
        predicted_size=("predicted_size", "mean"),
        basis=("basis", "first"),
    )
    found = found[found["n"] > 0].reset_index()
    found["rmse"] **= 0.5
    sizes = (found[name].to_numpy(float) ** 0.5 for name in ("predicted_size", "relative"))
    symmetric = log_error(found["rmse"].to_numpy(float), *sizes)
    found["largest"] = found["largest"].where(found["largest"] >= -found["low"], found["low"])
    found["relative"] = found["rmse"] / found["relative"].replace(0, np.nan) ** 0.5
    by_id = {(d.id, test.id): (d, test) for d in datasets for test in d.tests}
    owners = [by_id[key] for key in zip(found["dataset"], found["test"], strict=True)]
    cases = [test.case for _, test in owners]
    pairs = zip(cases, found["moved"], strict=True)
    states = [case.state if has_moved else "at-rest" for case, has_moved in pairs]
    basis = found.pop("basis")
    found = found.assign(state=states, basis=basis)
    scale = [soil_weight(case) for case in cases]
    for name in ("rmse", "bias", "largest"):
        found[f"{name}_over_gamma_h"] = (found[name] / scale).where(found["quantity"] == "pressure")
    points = _points(table[done])
    keys = found[KEYS].itertuples(index=False, name=None)
    return found.drop(columns=["low", "moved", "predicted_size"]).assign(
        log_error=symmetric,
        group=[dataset.group_of(test) for dataset, test in owners],
        walls=[wall_class(case) for case in cases],
        points=pd.Series([points[key] for key in keys], dtype=object),
        movement=[case.wall.movement for case in cases],
        excluded=[test.excluded for _, test in owners],
        **{TAG + tag: [test.tags.get(tag, "") for _, test in owners] for tag in tags_of(datasets)},
    )


def tags_of(datasets: Sequence[Dataset]) -> list[str]:
    """List the names of the tests' tags."""
    tests = [test for dataset in datasets for test in dataset.tests]
    return list(dict.fromkeys(tag for test in tests for tag in test.tags))


def counted(scored: pd.DataFrame) -> pd.DataFrame:
    """Keep the scores of the tests that are not excluded from the statistics."""
    return scored[scored["excluded"].fillna("") == ""] if "excluded" in scored else scored


def _points(predicted: pd.DataFrame) -> dict[Hashable, tuple[tuple[float, ...], ...]]:
    """Return the number, measurement and prediction of these rows, for each row of the scores."""
    values = predicted[["observation", "measured", "predicted"]].to_numpy(float)
    return {
        key: tuple(map(tuple, values[rows].tolist()))
        for key, rows in predicted.groupby(KEYS).indices.items()
    }


def _is_within_two_sigma(table: pd.DataFrame) -> pd.Series:
    """Tell it of each prediction that has a stated uncertainty, even one of zero."""
    normalised = table["normalised_error"]
    is_stated = normalised.notna() | table["parameter_uncertainty"].notna()
    is_within = (normalised.abs() <= 2) | (table["error"] == 0)
    return is_within.where(is_stated & table["error"].notna()).astype(float)


def wall_class(case: Case) -> str:
    """Put a wall's state, movement, shape and soil in words."""
    present = set(features(case))
    if "a broken surface" in present:
        shape = "broken surface"
    elif present & {"batter", "slope"}:
        shape = "battered or sloping"
    else:
        shape = "vertical and level"
    soil = "cohesive soil" if "cohesion" in present else "sand"
    quake = ", seismic" if "seismic load" in present else ""
    return f"{case.state}, {_MOVES[case.wall.movement]}, {shape}, {soil}{quake}"


def scores_of(comparison: Comparison, rows: pd.Series) -> pd.DataFrame:
    """Return the scores on only these rows of its table."""
    return scores(replace(comparison, table=comparison.table[rows.astype(bool)]))


def scored_loads(scored: pd.DataFrame) -> pd.DataFrame:
    """Keep the scores by which methods are ranked: those of loads that have a log error."""
    return counted(scored[scored["quantity"].isin(LOADS) & scored["log_error"].notna()])


def mean_errors(scored: pd.DataFrame) -> pd.DataFrame:
    """Average ``relative`` over the tests, for each dataset, state, quantity and method."""
    groups = scored.groupby(["dataset", "state", "quantity", "method"], sort=False)
    return groups.agg(
        tests=("test", "count"), tests_warned=("warned", "sum"), relative=("relative", "mean")
    ).reset_index()


def dimensionless_loads(scored: pd.DataFrame, datasets: Sequence[Dataset]) -> pd.DataFrame:
    """Return the scores' loads over γH, ½γH² or γH³/6, so that walls of every size can be set
    together.
    """
    cases = {(d.id, t.id): t.case for d in datasets for t in d.tests}
    loads = counted(scored[scored["quantity"].isin(LOADS)])
    scale = []
    for dataset, test, name in loads[["dataset", "test", "quantity"]].to_numpy():
        quantity = QUANTITIES[name]
        scale.append(factor(quantity.load_unit, quantity.dimension, cases[dataset, test]))
    return loads.assign(measured=loads["measured"] / scale, predicted=loads["predicted"] / scale)
