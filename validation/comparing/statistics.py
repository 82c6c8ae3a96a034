"""Bias and scatter of each method, from ln(predicted/measured), with every test counted once."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ...datasets.model import LOADS

TAIL = 0.025
# From a test's basis to the kind of error that a comparison with it is.
KINDS = {
    "independent": "predicted",
    "calibrated": "fitted by the source",
    "unstated": "origin unstated",
}
COLUMNS = (
    "kind", "quantity", "method", "n", "datasets", "not_positive", "bias", "bias_low", "bias_high",
    "scatter", "scatter_low", "scatter_high", "unsafe", "unsafe_low", "unsafe_high", "warned",
    "on_limit",
)  # fmt: skip


def error_statistics(scores: pd.DataFrame) -> pd.DataFrame:
    """Compute the bias and scatter of each method, with every test counted once.

    Parameters
    ----------
    scores : pandas.DataFrame
        From `earthbench.validation.scores`.

    Returns
    -------
    pandas.DataFrame
        A row for each kind of error, quantity and method. ``bias`` is the geometric mean of
        predicted/measured, ``scatter`` the standard deviation of its logarithm, and ``unsafe``
        the share of tests with too little active load or too much passive. Each has no unit, and
        a 95% interval from ``*_low`` to ``*_high``.

    Notes
    -----
    A profile enters as the ratio of its means. A test in which either value is ``not_positive``
    has no logarithm, and counts in ``unsafe`` only. In a report's calibrations, ``on_limit``
    counts the tests whose fit stopped at a limit.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.validation import compare, error_statistics, scores
    >>> found = error_statistics(scores(compare(load_dataset("cain-1911-walls"), "coulomb")))
    >>> print(f"{found['bias'][0]:.2f}")
    1.06
    """
    kinds = scores["kind"] if "kind" in scores else scores["basis"].map(KINDS)
    groups = scores.assign(kind=kinds).groupby(["kind", "quantity", "method"], sort=False)
    rows = [dict(zip(COLUMNS, key, strict=False)) | _summarise(tests) for key, tests in groups]
    return pd.DataFrame(rows, columns=COLUMNS)


def _summarise(tests: pd.DataFrame) -> dict[str, Any]:
    positive = tests[(tests["predicted"] > 0) & (tests["measured"] > 0)]
    logs = np.log(positive["predicted"].to_numpy(float) / positive["measured"].to_numpy(float))
    row: dict[str, Any] = {
        "n": len(tests),
        "datasets": tests["dataset"].nunique(),
        "not_positive": len(tests) - len(logs),
        "warned": tests["warned"].any(),
        "on_limit": int(tests["on_limit"].eq(True).sum()) if "on_limit" in tests else 0,
    }
    if len(logs):
        row["bias"] = np.exp(logs.mean())
    if (freedom := len(logs) - 1) > 0:
        row["scatter"] = scatter = logs.std(ddof=1)
        half = special.stdtrit(freedom, 1 - TAIL) * scatter / np.sqrt(len(logs))
        row["bias_low"], row["bias_high"] = row["bias"] * np.exp([-half, half])
        squares = special.chdtri(freedom, [TAIL, 1 - TAIL])
        row["scatter_low"], row["scatter_high"] = scatter * np.sqrt(freedom / squares)
    if tests["quantity"].iloc[0] in LOADS:
        excess = tests["predicted"] - tests["measured"]
        n, k = len(tests), int((excess.where(tests["state"] == "passive", -excess) > 0).sum())
        row["unsafe"] = k / n  # with Clopper and Pearson's interval
        row["unsafe_low"] = special.betaincinv(k, n - k + 1, TAIL) if k else 0.0
        row["unsafe_high"] = special.betaincinv(k + 1, n - k, 1 - TAIL) if k < n else 1.0
    return row
