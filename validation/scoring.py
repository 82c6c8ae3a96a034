"""Errors of each method on each test, and over each dataset."""

import numpy as np
import pandas as pd

from earthbench.datasets.units import soil_weight
from earthbench.validation.comparison import Comparison

KEYS = ["dataset", "test", "quantity", "method"]


def scores(comparison: Comparison) -> pd.DataFrame:
    """A row for each test, quantity and method that could be computed.

    ``n`` of the ``observed`` values were predicted. ``bias`` is the mean error and ``largest``
    the error furthest from zero. ``relative`` is the RMSE over the measurements' own root mean
    square, which for one value is its absolute relative error.
    """
    table = comparison.table
    done = table["predicted"].notna()
    frame = table[KEYS].assign(
        error=table["error"],
        square=table["error"] ** 2,
        size=table["measured"].where(done) ** 2,
        warned=table["warnings"] != "",
    )
    found = frame.groupby(KEYS, sort=False).agg(
        n=("error", "count"),
        observed=("error", "size"),
        rmse=("square", "mean"),
        bias=("error", "mean"),
        low=("error", "min"),
        largest=("error", "max"),
        relative=("size", "mean"),
        warned=("warned", "any"),
    )
    found = found[found["n"] > 0].reset_index()
    found["rmse"] **= 0.5
    found["largest"] = found["largest"].where(found["largest"] >= -found["low"], found["low"])
    found["relative"] = found["rmse"] / found["relative"].replace(0, np.nan) ** 0.5
    weights = {(d.id, t.id): soil_weight(t.case) for d in comparison.datasets for t in d.tests}
    scale = [weights[key] for key in zip(found["dataset"], found["test"], strict=True)]
    for name in ("rmse", "bias", "largest"):
        found[f"{name}_over_gamma_h"] = (found[name] / scale).where(found["quantity"] == "pressure")
    return found.drop(columns="low")


def summary(scored: pd.DataFrame) -> pd.DataFrame:
    """A row for each dataset, quantity and method: the mean of ``relative`` over its tests."""
    groups = scored.groupby(["dataset", "quantity", "method"], sort=False)
    return groups.agg(
        tests=("relative", "count"), relative=("relative", "mean"), warned=("warned", "any")
    ).reset_index()
