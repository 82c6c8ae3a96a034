"""The one comparison behind every verdict: two methods, on the observations that both predict.

The measure is the log error, and each group of tests counts once. Whatever says that a method, or a
new version of one, is better, closer or first comes from here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ...solvers.result import Array

Mask = NDArray[np.bool_]

# Up to this many groups every pattern of signs is tried; beyond, this many seeded random ones.
ENUMERATED, DRAWS = 13, 9_999
# Errors closer than this are within a solver's accuracy, and equal.
EQUAL = 1e-4
# A prediction of no load at all has no logarithm, so none counts as further out than this factor.
WORST_RATIO = 100
# What has one error: a quantity that was measured in a test.
ITEM = ["group", "dataset", "test", "quantity"]


def log_error(rmse: Array, predicted: Array, measured: Array) -> Array:
    """Return an error that treats too high and too low alike, from three root mean squares.

    For one value it is |ln(predicted/measured)|, and so it is for a profile of the right shape. It
    is at most that of ``WORST_RATIO``, and NaN if nothing but zero was measured.
    """
    geometric_mean = np.sqrt(predicted * measured)
    ratio = np.divide(
        rmse, geometric_mean, out=np.full_like(rmse, np.inf), where=geometric_mean > 0
    )
    error = np.minimum(2 * np.arcsinh(ratio / 2), np.log(WORST_RATIO))
    return np.where(measured > 0, error, np.nan)


def errors_on(measured: Array, predicted: Array, used: Mask) -> Array:
    """Return each method's log error and relative error on the observations that are ``used``.

    ``predicted`` has a row for each method, and so has the answer.
    """
    measured, predicted = measured[used], predicted[:, used]
    rmse = np.sqrt(np.mean((predicted - measured) ** 2, axis=1))
    predicted_size = np.sqrt(np.mean(predicted**2, axis=1))
    measured_size = np.sqrt(np.mean(measured**2))
    relative = rmse / (measured_size or np.nan)
    return np.column_stack([log_error(rmse, predicted_size, measured_size), relative])


def on_shared(predicted: Array, errors: Callable[[Mask], Array]) -> Array:
    """Return each method's errors on the observations that each other method predicts too.

    ``predicted`` has a row for each method, with NaN where it gives no value. ``errors`` gives a
    row for each method on some of the observations. The axes of the answer are the method, the
    other method and those rows' columns; it is NaN where the two share no observation.
    """
    coverages, kinds = np.unique(np.isfinite(predicted), axis=0, return_inverse=True)
    kinds = kinds.ravel()
    columns = errors(np.asarray(coverages.any(axis=0))).shape[1]
    found = np.full((len(predicted), len(predicted), columns), np.nan)
    for own, other in product(range(len(coverages)), repeat=2):
        shared = coverages[own] & coverages[other]
        if shared.any():
            found[np.ix_(kinds == own, kinds == other)] = errors(shared)[kinds == own, None]
    return found


def leads_of(errors: Array) -> Array:
    """Return by how much each method's error is below each other's, from those of ``on_shared``."""
    return errors.swapaxes(0, 1) - errors


@dataclass(frozen=True, eq=False)
class SideBySide:
    """Some methods on some ``items``, which has a row for each test and quantity.

    ``errors`` has each method's log error on the observations that each other predicts too. Its
    axes are the method, the other method and the item, and it is NaN where the two share none.
    """

    methods: list[str]
    items: pd.DataFrame
    errors: Array

    @cached_property
    def leads(self) -> Array:
        """By how much each method's mean error is below each other's, in each group."""
        return leads_by_group(self.errors, self.items["group"].to_numpy())

    @property
    def order(self) -> list[str]:
        """The methods, closest first. Those that cannot be told apart keep their listed order."""
        usual_lead = np.nan_to_num(mean_of_known(mean_of_known(self.leads))).round(4)
        return [self.methods[index] for index in np.lexsort((-usual_lead, self.places))]

    @property
    def places(self) -> Array:
        """Each method's place, which equals share; NaN if it shares no value with any other."""
        leads = mean_of_known(self.leads)
        stands = standing(leads)
        has_met_another = np.isfinite(leads).sum(axis=1) > 1
        ahead = np.sum(stands[has_met_another] > stands[:, None], axis=1)
        return np.where(has_met_another, ahead + 1, np.nan)


def side_by_side(scores: pd.DataFrame) -> SideBySide:
    """Compare every two methods of some scores on the observations that both predict."""
    methods = list(scores["method"].unique())
    own = scores.pivot(index="method", columns=ITEM, values="log_error").loc[methods]
    values = own.to_numpy(float)
    errors = np.where(np.isfinite(values)[None], values[:, None], np.nan)
    # Each method's own error will not do where one of them lacks some of the observations.
    is_partial = (scores["n"] < scores["observed"]).groupby([scores[key] for key in ITEM])
    for item, rows in scores[is_partial.transform("any")].groupby(ITEM):
        places = [methods.index(name) for name in rows["method"]]
        errors[..., own.columns.get_loc(item)][np.ix_(places, places)] = _on_shared_points(rows)
    return SideBySide(methods, own.columns.to_frame(index=False), errors)


def closest_first(scores: pd.DataFrame) -> list[str]:
    """Return the methods of some scores in their order."""
    return side_by_side(scores).order if len(scores) else []


def _on_shared_points(rows: pd.DataFrame) -> Array:
    """Return the log errors of one item's methods, on the points that each other predicts too."""
    if "points" not in rows or not all(isinstance(each, tuple) for each in rows["points"]):
        # Scores from a file have lost their points. Those with the same count and the same mean of
        # their measurements are on the same points, and no others can be compared.
        signs = rows[["n", "measured"]].to_numpy(float)
        is_same = np.isclose(signs[:, None], signs, rtol=1e-9, atol=0).all(axis=2)
        return np.where(is_same, rows["log_error"].to_numpy()[:, None], np.nan)
    tables = [np.array(points) for points in rows["points"]]
    numbers = np.unique(np.concatenate([table[:, 0] for table in tables]))
    measured, predicted = np.zeros(len(numbers)), np.full((len(rows), len(numbers)), np.nan)
    for row, table in enumerate(tables):
        places = np.searchsorted(numbers, table[:, 0])
        measured[places], predicted[row, places] = table[:, 1], table[:, 2]
    return on_shared(predicted, partial(errors_on, measured, predicted))[..., 0]


def leads_by_group(errors: Array, groups: ArrayLike) -> Array:
    """Return the mean lead of each method over each other in each group, from ``errors`` as
    ``SideBySide`` has them. It is NaN where the two share nothing in that group.
    """
    order = np.argsort(groups, kind="stable")
    _, starts = np.unique(np.asarray(groups)[order], return_index=True)
    leads = leads_of(errors)[..., order]
    counts = np.add.reduceat(np.isfinite(leads), starts, axis=-1, dtype=int)
    totals = np.add.reduceat(np.nan_to_num(leads), starts, axis=-1)
    by_group = totals / np.where(counts > 0, counts, np.nan)
    return np.where(np.abs(by_group) < EQUAL, 0.0, by_group)


def mean_of_known(values: Array) -> Array:
    """Return the mean along the last axis of what is known; NaN where nothing is."""
    counts = np.isfinite(values).sum(axis=-1)
    return np.asarray(np.nansum(values, axis=-1) / np.where(counts > 0, counts, np.nan))


def standing(leads: Array) -> NDArray[np.intp]:
    """Return a number for each method, which is higher than that of any method that it beats.

    Methods may beat each other in a circle, on different tests. Among those, it is higher for the
    one that beats more. The first two axes of ``leads`` are the method and the other method.
    """
    beats = np.nan_to_num(leads) >= EQUAL
    is_ahead = beats.copy()
    for between in range(len(leads)):
        is_ahead |= is_ahead[:, between, None] & is_ahead[None, between]
    net_ahead = is_ahead.sum(axis=1) - is_ahead.sum(axis=0)
    net_wins = beats.sum(axis=1) - beats.sum(axis=0)
    return np.asarray(2 * len(leads) * net_ahead + net_wins)


def chances(leads: Array) -> Array:
    """Return, for each pair, the chance that the first would lead the second so far by luck.

    A pair is judged by the mean of its groups' leads over their root mean square, which is
    Student's paired t in another form. Its chance is how often *any* method leads any other by as
    much when the signs of the groups' leads are flipped at random. So it allows for the number of
    methods, and for the best having been chosen from these same errors. It is NaN for a pair that
    shares no test.
    """
    known = np.nan_to_num(leads)
    sizes = np.linalg.norm(known, axis=2, keepdims=True)
    directions = np.divide(known, sizes, out=np.zeros_like(known), where=sizes > 0)
    pairs = directions[np.triu_indices(len(leads), 1)]
    by_luck = np.sort(np.abs(pairs @ _signs(leads.shape[2])).max(axis=0, initial=0.0))
    smaller = np.searchsorted(by_luck, directions.sum(axis=2) - 1e-12)
    return np.where(np.isfinite(leads).any(axis=2), 1 - smaller / len(by_luck), np.nan)


def least_groups(significance: float) -> int:
    """Return the fewest groups on which any outcome can have a chance below this."""
    return int(np.log2(2 / significance)) + 1


def _signs(groups: int) -> Array:
    """Return a column for each pattern of signs; the first is the one observed."""
    if groups <= ENUMERATED:
        flipped = (np.arange(2**groups) >> np.arange(groups)[:, None]) & 1
    else:
        flipped = np.random.default_rng(0).integers(0, 2, (groups, DRAWS + 1))
        flipped[:, 0] = 0
    return np.asarray(1.0 - 2.0 * flipped)
