"""Methods head to head, and whether one really leads another, with the group as the unit."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...solvers.result import Array

# Up to this many groups every pattern of signs is tried; beyond, this many seeded random ones.
ENUMERATED, DRAWS = 13, 9_999
# Errors closer than this are within a solver's accuracy, and equal.
EQUAL = 1e-4


def leads_by_group(errors: Array, groups: ArrayLike) -> Array:
    """Return by how much each method's mean error is below each other's, in each group.

    ``errors`` has a row for each method and a column for each test, and is NaN where the method
    does not cover the test. A pair is compared on the tests that both cover. The axes of the answer
    are the method, the other method and the group; it is NaN where the two share no test.
    """
    is_member = (np.unique(groups)[None] == np.asarray(groups)[:, None]).astype(float)
    differences = errors[None] - errors[:, None]
    counts = np.isfinite(differences) @ is_member
    leads = np.nan_to_num(differences) @ is_member / np.where(counts > 0, counts, np.nan)
    return np.where(np.abs(leads) < EQUAL, 0.0, leads)


def mean_of_known(values: Array) -> Array:
    """Return the mean along the last axis of what is known; NaN where nothing is."""
    counts = np.isfinite(values).sum(axis=-1)
    return np.asarray(np.nansum(values, axis=-1) / np.where(counts > 0, counts, np.nan))


def net_wins(leads: Array) -> NDArray[np.intp]:
    """Count the methods that each one beats head to head, less those that beat it."""
    mean = np.nan_to_num(mean_of_known(leads))
    return np.asarray((mean >= EQUAL).sum(axis=1) - (mean <= -EQUAL).sum(axis=1))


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
