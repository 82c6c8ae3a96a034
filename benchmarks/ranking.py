"""How often the ranking tells equal methods apart, and how often it finds a better one.

The errors are synthetic: log-normal, with a part that all methods share on a test. Each test is a
group of its own.
"""

import common
import numpy as np

from earthbench.validation.comparison.head_to_head import chances, leads_by_group

TRIALS, SCATTER, SHARED = 2000, 0.2, 0.1


def verdicts(methods: int, tests: int, first: float) -> float:
    """The share of trials with a verdict; for the first method, if its scatter is the least."""
    random, found = np.random.default_rng(methods * tests), 0
    scatter = np.r_[first, np.full(methods - 1, SCATTER)][:, None]
    for _ in range(TRIALS):
        logs = random.normal(0, scatter, (methods, tests)) + random.normal(0, SHARED, tests)
        best = np.abs(logs).mean(axis=1).argmin()
        worse = chances(leads_by_group(np.abs(logs)[:, None], np.arange(tests)))[best] < 0.05
        if worse.any() and (first == SCATTER or best == 0):
            found += 1
    return found / TRIALS


if __name__ == "__main__":
    common.header("methods", "groups", "equal, yet told apart", "a better one is found")
    for size in ((2, 8), (5, 12), (12, 20), (12, 50)):
        common.row([*size, *(f"{verdicts(*size, first):.1%}" for first in (SCATTER, SCATTER / 4))])
