"""Bias and scatter of each method, from ln(predicted/measured), with each group counted once."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ...datasets.quantities import LOADS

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
    "on_limit", "groups", "tests_warned",
)  # fmt: skip


def error_statistics(scores: pd.DataFrame) -> pd.DataFrame:
    """Compute the bias and scatter of each method, with each group counted once.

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
        a 95% interval from ``*_low`` to ``*_high``. The tests of a group share their errors, so
        the intervals rest on the number of ``groups``, and the first two need at least two.
        ``tests_warned`` counts the tests that are outside the method's assumptions.

    Notes
    -----
    Pass the scores of one ``state`` at a time. Most methods err one way in the active state and the
    other way in the passive, so the statistics of both together describe neither.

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
    scores = scores.assign(kind=kinds, group=scores.get("group", scores["dataset"]))
    groups = scores.reset_index(drop=True).groupby(["kind", "quantity", "method"], sort=False)
    rows = [dict(zip(COLUMNS, key, strict=False)) | _summarise(tests) for key, tests in groups]
    return pd.DataFrame(rows, columns=COLUMNS)


def subgroup_statistics(scores: pd.DataFrame) -> pd.DataFrame:
    """Return ``error_statistics`` of each state by itself."""
    rows = []
    for state, own in scores.groupby("state"):
        table = error_statistics(own).assign(state=state, by="", value="")
        rows += table.to_dict("records")
    return pd.DataFrame(rows, columns=["state", "by", "value", *COLUMNS])


def _summarise(tests: pd.DataFrame) -> dict[str, Any]:
    positive = tests[(tests["predicted"] > 0) & (tests["measured"] > 0)]
    logs = (positive["predicted"] / positive["measured"]).astype(float).map(np.log)
    groups = tests["group"].nunique()
    row: dict[str, Any] = {
        "n": len(tests),
        "groups": groups,
        "datasets": tests["dataset"].nunique(),
        "not_positive": len(tests) - len(logs),
        "warned": tests["warned"].any(),
        "tests_warned": int(tests["warned"].sum()),
        "on_limit": int(tests["on_limit"].eq(True).sum()) if "on_limit" in tests else 0,
    }
    if len(logs):
        row |= _bias_and_scatter(logs, positive["group"])
    if tests["quantity"].iloc[0] in LOADS:
        excess = tests["predicted"] - tests["measured"]
        is_unsafe = excess.where(tests["state"] == "passive", -excess) > 0
        row["unsafe"] = share = is_unsafe.groupby(tests["group"]).mean().mean()
        # Clopper and Pearson's interval, with as many trials as there are groups.
        unsafe, safe = share * groups, (1 - share) * groups
        row["unsafe_low"] = special.betaincinv(unsafe, safe + 1, TAIL) if unsafe else 0.0
        row["unsafe_high"] = special.betaincinv(unsafe + 1, safe, 1 - TAIL) if safe else 1.0
    return row


def _bias_and_scatter(logs: pd.Series, groups: pd.Series) -> dict[str, float]:
    """Return the two, with intervals if there are several groups."""
    means, sizes = logs.groupby(groups).mean(), logs.groupby(groups).size()
    found = {"bias": np.exp(means.mean()), "scatter": logs.std(ddof=1)}
    if len(means) < 2:
        return found
    half = special.stdtrit(len(means) - 1, 1 - TAIL) * means.std(ddof=1) / np.sqrt(len(means))
    found["bias_low"], found["bias_high"] = found["bias"] * np.exp([-half, half])

    # The variance of one test is that of the groups' means, and the part of that within a group
    # which its mean has averaged away. The interval of such a sum is Graybill and Wang's.
    parts = [(means.var(ddof=1), len(means) - 1)]
    if within := len(logs) - len(means):
        squares = ((logs - groups.map(means)) ** 2).sum()
        parts.append((squares / within * (1 - (1 / sizes).mean()), within))
    variances, freedom = np.transpose(parts)
    total = variances.sum()
    below = np.linalg.norm(variances * (1 - freedom / special.chdtri(freedom, TAIL)))
    above = np.linalg.norm(variances * (freedom / special.chdtri(freedom, 1 - TAIL) - 1))
    ends = np.sqrt([total, max(total - below, 0.0), total + above])
    return found | dict(zip(("scatter", "scatter_low", "scatter_high"), ends, strict=True))
