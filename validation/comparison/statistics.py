"""Bias and scatter of each method, from ln(predicted/measured), with each group counted once."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from ...datasets.errors import suggest
from ...datasets.quantities import LOADS
from ...solvers.arguments import listed
from ...solvers.method import OptionError
from ...solvers.result import Array
from .scores import TAG, counted

TAIL = 0.025
# The sub-group of the tests that lack a tag.
UNTAGGED = "not stated"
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


def error_statistics(scores: pd.DataFrame, by: str | Iterable[str] = ()) -> pd.DataFrame:
    """Compute the bias and scatter of each method, with each group counted once.

    Parameters
    ----------
    scores : pandas.DataFrame
        From `earthbench.validation.scores`. Tests that are excluded are left out.
    by : str or iterable of str, optional
        The name of a tag, or 'movement', or 'state'. Each state, and each value of that within it,
        then has its own rows.

    Returns
    -------
    pandas.DataFrame
        A row for each kind of error, quantity and method. ``bias`` is the geometric mean of
        predicted/measured, ``scatter`` the standard deviation of its logarithm, and ``unsafe``
        the share of tests with too little active load or too much passive. Each has no unit, and
        a 95% interval from ``*_low`` to ``*_high``. The tests of a group share their errors, so
        the intervals rest on the number of ``groups``, and the first two need at least two.
        ``tests_warned`` counts the tests that are outside the method's assumptions. With `by`,
        the table begins with the ``state``, what it is ``by``, and that ``value``.

    Raises
    ------
    OptionError
        If no test has such a tag.

    Notes
    -----
    Without `by` the states are pooled, so pass one at a time. Most methods err one way in the
    active state and the other way in the passive, so their joint statistics describe neither.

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
    scores = counted(scores)
    kinds = scores["kind"] if "kind" in scores else scores["basis"].map(KINDS)
    scores = scores.assign(kind=kinds, group=scores.get("group", scores["dataset"]))
    names: tuple[str, ...] = listed(by)
    if not names:
        return pd.DataFrame(_rows(scores), columns=COLUMNS)
    tags = [name.removeprefix(TAG) for name in map(str, scores) if name.startswith(TAG)]
    rows = []
    for name in ways_of_grouping(names, tags):
        if name == "state":
            name, values = "", pd.Series("", scores.index)
        else:
            values = scores[TAG + name if name in tags else name]
            values = values.fillna("").astype(str).replace("", UNTAGGED)
        for (state, value), own in scores.groupby([scores["state"], values]):
            rows += [{"state": state, "by": name, "value": value, **row} for row in _rows(own)]
    return pd.DataFrame(rows, columns=["state", "by", "value", *COLUMNS])


def ways_of_grouping(names: Iterable[str], tags: Iterable[str]) -> list[str]:
    """Return each name once, as it is spelt among the tags, or raise ``OptionError``."""
    known = ["state", "movement", *tags]
    by_letters = {name.casefold(): name for name in known}
    found = []
    for name in names:
        if name.casefold() not in by_letters:
            raise OptionError(f"`by`: no test has the tag {name!r}; {suggest(name, known)}")
        found.append(name if name in known else by_letters[name.casefold()])
    return list(dict.fromkeys(found))


def _rows(scores: pd.DataFrame) -> list[dict[str, Any]]:
    groups = scores.reset_index(drop=True).groupby(["kind", "quantity", "method"], sort=False)
    return [dict(zip(COLUMNS, key, strict=False)) | _summarise(tests) for key, tests in groups]


def _summarise(tests: pd.DataFrame) -> dict[str, Any]:
    predicted, measured = (tests[name].to_numpy(float) for name in ("predicted", "measured"))
    groups, is_positive = tests["group"].to_numpy(), (predicted > 0) & (measured > 0)
    count = len(set(groups))
    row: dict[str, Any] = {
        "n": len(tests),
        "groups": count,
        "datasets": len(set(tests["dataset"])),
        "not_positive": int(np.sum(~is_positive)),
        "warned": tests["warned"].any(),
        "tests_warned": int(tests["warned"].sum()),
        "on_limit": int(tests["on_limit"].eq(True).sum()) if "on_limit" in tests else 0,
    }
    if is_positive.any():
        logs = np.log(predicted[is_positive] / measured[is_positive])
        row |= _bias_and_scatter(logs, groups[is_positive])
    if tests["quantity"].iloc[0] in LOADS:
        is_passive = tests["state"].to_numpy() == "passive"
        is_unsafe = np.where(is_passive, predicted > measured, predicted < measured)
        row["unsafe"] = share = mean_of_groups(is_unsafe, groups)
        # Clopper and Pearson's interval, with as many trials as there are groups.
        unsafe, safe = share * count, (1 - share) * count
        row["unsafe_low"] = special.betaincinv(unsafe, safe + 1, TAIL) if unsafe else 0.0
        row["unsafe_high"] = special.betaincinv(unsafe + 1, safe, 1 - TAIL) if safe else 1.0
    return row


def mean_of_groups(values: ArrayLike, groups: ArrayLike) -> float:
    """Return the mean of the groups' means, in which each group counts once."""
    members = pd.factorize(np.asarray(groups))[0]
    return float(np.mean(np.bincount(members, np.asarray(values, float)) / np.bincount(members)))


def _bias_and_scatter(logs: Array, groups: ArrayLike) -> dict[str, float]:
    """Return the two, with intervals if there are several groups."""
    members = pd.factorize(np.asarray(groups))[0]
    sizes = np.bincount(members)
    means = np.bincount(members, logs) / sizes
    scatter = logs.std(ddof=1) if len(logs) > 1 else np.nan
    found = {"bias": np.exp(means.mean()), "scatter": scatter}
    if len(means) < 2:
        return found
    half = special.stdtrit(len(means) - 1, 1 - TAIL) * means.std(ddof=1) / np.sqrt(len(means))
    found["bias_low"], found["bias_high"] = found["bias"] * np.exp([-half, half])

    # The variance of one test is that of the groups' means, and the part of that within a group
    # which its mean has averaged away. The interval of such a sum is Graybill and Wang's.
    parts = [(means.var(ddof=1), len(means) - 1)]
    if within := len(logs) - len(means):
        squares = ((logs - means[members]) ** 2).sum()
        parts.append((squares / within * (1 - (1 / sizes).mean()), within))
    variances, freedom = np.transpose(parts)
    total = variances.sum()
    below = np.linalg.norm(variances * (1 - freedom / special.chdtri(freedom, TAIL)))
    above = np.linalg.norm(variances * (freedom / special.chdtri(freedom, 1 - TAIL) - 1))
    ends = np.sqrt([total, max(total - below, 0.0), total + above])
    return found | dict(zip(("scatter", "scatter_low", "scatter_high"), ends, strict=True))
