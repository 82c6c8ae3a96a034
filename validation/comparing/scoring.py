"""Errors of each method on each test, and over each dataset."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ...datasets.model import LOADS, QUANTITIES, Dataset
from ...datasets.units import factor
from ...solvers.common.geostatic import soil_weight
from .comparison import Comparison

KEYS = ["dataset", "test", "quantity", "method"]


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
        still has one row, from the stages on which the method is scored.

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
    frame = table[KEYS].assign(
        error=table["error"],
        square=table["error"] ** 2,
        size=table["measured"].where(done) ** 2,
        warned=table["warnings"] != "",
        moved=done & (table["displacement"] != 0),
        measured=table["measured"].where(done),
        predicted=table["predicted"],
        within=(table["normalised_error"].abs() <= 2)
        .where(table["normalised_error"].notna())
        .astype(float),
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
    )
    found = found[found["n"] > 0].reset_index()
    found["rmse"] **= 0.5
    found["largest"] = found["largest"].where(found["largest"] >= -found["low"], found["low"])
    found["relative"] = found["rmse"] / found["relative"].replace(0, np.nan) ** 0.5
    by_id = {(d.id, t.id): t for d in datasets for t in d.tests}
    tests = [by_id[key] for key in zip(found["dataset"], found["test"], strict=True)]
    states = [
        t.case.state if on else "at-rest" for t, on in zip(tests, found["moved"], strict=True)
    ]
    found = found.assign(state=states, basis=[t.basis for t in tests])
    weights = {key: soil_weight(test.case) for key, test in by_id.items()}
    scale = [weights[key] for key in zip(found["dataset"], found["test"], strict=True)]
    for name in ("rmse", "bias", "largest"):
        found[f"{name}_over_gamma_h"] = (found[name] / scale).where(found["quantity"] == "pressure")
    return found.drop(columns=["low", "moved"])


def scores_of(comparison: Comparison, rows: pd.Series) -> pd.DataFrame:
    """The scores on only these rows of its table."""
    return scores(replace(comparison, table=comparison.table[rows.astype(bool)]))


def summary(scored: pd.DataFrame) -> pd.DataFrame:
    """A row for each dataset, quantity and method: the mean of ``relative`` over its tests."""
    groups = scored.groupby(["dataset", "quantity", "method"], sort=False)
    return groups.agg(
        tests=("relative", "count"), relative=("relative", "mean"), warned=("warned", "any")
    ).reset_index()


def dimensionless_loads(scored: pd.DataFrame, datasets: Sequence[Dataset]) -> pd.DataFrame:
    """The scores' loads over γH, ½γH² or γH³/6, so that walls of every size can be set together."""
    cases = {(d.id, t.id): t.case for d in datasets for t in d.tests}
    units = dict(zip(LOADS, ("gamma*H", "gamma*H^2/2", "gamma*H^3/6", "ratio"), strict=True))
    loads = scored[scored["quantity"].isin(LOADS)]
    scale = [
        factor(units[quantity], QUANTITIES[quantity].dimension, cases[dataset, test])
        for dataset, test, quantity in loads[["dataset", "test", "quantity"]].to_numpy()
    ]
    return loads.assign(measured=loads["measured"] / scale, predicted=loads["predicted"] / scale)
