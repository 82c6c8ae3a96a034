"""Whether the method with the least mean error is really better than each of the others."""

from functools import lru_cache

import numpy as np

from ...solvers.result import Array

# Up to this many tests every pattern of signs is tried; beyond, this many seeded random ones.
ENUMERATED, DRAWS = 13, 9_999
# Errors closer than this are within a solver's accuracy, and equal.
EQUAL = 1e-4


def chances_against_best(errors: Array) -> Array:
    """For each method after the first, the chance of trailing so far by luck alone.

    ``errors`` has a row for each method, the best first, and a column for each test. A pair is
    judged by the mean of its differences over their root mean square, which is Student's paired t
    in another form. Its chance is how often *any* method leads any other by as much when the signs
    of the tests' differences are flipped at random. So it allows for the number of methods, and
    for the best having been chosen from these same errors.
    """
    count, tests = errors.shape
    if count < 2:
        return np.empty(0)
    first, second = np.triu_indices(count, 1)
    differences = errors[second] - errors[first]
    differences[np.abs(differences) < EQUAL] = 0.0
    sizes = np.linalg.norm(differences, axis=1, keepdims=True)
    directions = np.divide(differences, sizes, out=np.zeros_like(differences), where=sizes > 0)
    by_luck = np.abs(directions @ _signs(tests)).max(axis=0)
    leads = directions[first == 0].sum(axis=1)
    return np.asarray((by_luck >= leads[:, None] - 1e-12).mean(axis=1))


def least_chance(tests: int) -> float:
    """The smallest chance that any outcome on so many tests can have."""
    return 2.0 ** (1 - tests)


@lru_cache(maxsize=4)
def _signs(tests: int) -> Array:
    """A column for each pattern; the first is the one observed."""
    if tests <= ENUMERATED:
        flipped = (np.arange(2**tests) >> np.arange(tests)[:, None]) & 1
    else:
        flipped = np.random.default_rng(0).integers(0, 2, (tests, DRAWS + 1))
        flipped[:, 0] = 0
    return np.asarray(1.0 - 2.0 * flipped)
