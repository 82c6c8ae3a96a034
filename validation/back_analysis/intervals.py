"""What the data say about a fit: whether they determine it, and within what limits."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from ...solvers.parameters import ParameterName
from ...solvers.result import Array
from .free_parameters import Values, as_text
from .misfit import Misfit, Optimum

RIDGE_POINTS = 21
OUTSIDE = 1e3  # stands for the excess where the method has no answer
# The ends of an interval are found to this share of its half-width.
PRECISION, NUMERICAL_PRECISION = 1e-3, 0.03
# A search that falls short aims at most this many times as far, and later at least this many.
MOST_GROWTH, LEAST_GROWTH = 3.0, 1.2


def is_determined(misfit: Misfit, jacobian: Array) -> bool:
    """Tell whether every combination of the parameters changes the residuals."""
    ranges = [np.subtract(*misfit.free.limits(name, {})[::-1]) for name in misfit.free.names]
    sizes = np.linalg.norm(jacobian, axis=0)
    if len(jacobian) < len(sizes) or ((sizes * ranges) ** 2 < 100 * misfit.noise).any():
        return False
    least = np.linalg.svd(jacobian / sizes, compute_uv=False)[-1]
    return bool(least > (0.02 if misfit.method.numerical else 1e-3))


def equally_good(misfit: Misfit, best: Optimum) -> list[dict[str, float]]:
    """Other parameters with the same misfit, found by stepping the last one over its range."""
    found, point = [], best.point.copy()
    for share in np.linspace(0, 1, 6 if misfit.method.numerical else RIDGE_POINTS):
        point[-1] = share
        other = misfit.minimise(point.tolist(), {}, pinned=misfit.free.names[-1])
        if as_good(misfit, other, best):
            found.append(as_text(other.values))
            point = other.point.copy()
    return found


def as_good(misfit: Misfit, other: Optimum, best: Optimum) -> bool:
    """Tell whether another optimum's misfit cannot be told from the best."""
    return bool(other.cost <= best.cost * (1 + 1e-6) + 4 * misfit.noise)


def linear_limit(
    misfit: Misfit, best: Optimum, name: ParameterName, rise: float, moves: Values
) -> tuple[float, bool]:
    """Stand in for ``profile_limit`` where the method is linear, so that ``moves`` has the
    answer.
    """
    lowest, highest = misfit.free.limits(name, {})
    value, guess = best.values[name], moves[name]
    limit = value * float(np.exp(guess / value)) if misfit.free.by_ratio(name) else value + guess
    return min(max(limit, lowest), highest), not lowest <= limit <= highest


def profile_limit(
    misfit: Misfit, best: Optimum, name: ParameterName, rise: float, moves: Values
) -> tuple[float, bool]:
    """Find where the least cost at a fixed value of one parameter has risen by ``rise``.

    ``moves`` is how far every parameter would move to get there, if the method were linear. Also
    tell whether a bound or the method's domain came first.
    """
    free, centre, guess, latest = misfit.free, best.values[name], moves[name], best
    lowest, highest = free.limits(name, {})
    end = highest if guess > 0 else lowest
    precision = NUMERICAL_PRECISION if misfit.method.numerical else PRECISION

    @cache
    def excess(value: float) -> float:
        nonlocal latest
        if value == centre:
            return -1.0
        fixed = {name: value}
        share_of_the_way = (value - latest.values[name]) / guess
        ahead = {key: latest.values[key] + share_of_the_way * moves[key] for key in moves}
        for start in (ahead, latest.values):  # the first may be outside the method's domain
            found = misfit.minimise(free.point(start, fixed), fixed, is_loose=True)
            if np.isfinite(found.cost):
                break
        if not np.isfinite(found.cost):
            return OUTSIDE
        latest = found
        share = float(np.sqrt(max(found.cost - best.cost, 0.0) / rise) - 1)
        return 0.0 if abs(share) < precision else share  # a zero ends the search

    inside, step = centre, guess
    while inside != end:
        trial = min(centre + step, end) if guess > 0 else max(centre + step, end)
        if excess(trial) >= 0:
            limit = brentq(excess, inside, trial, xtol=precision * abs(trial - centre))
            return float(limit), excess(trial) == OUTSIDE and abs(excess(limit)) > 0.1
        # The excess grows about in proportion to the step.
        growth = 1 / max(1 + excess(trial), 1 / MOST_GROWTH)
        # If that has fallen short once, the misfit may be levelling off.
        step *= growth if inside == centre else max(growth, LEAST_GROWTH)
        inside = trial
    return end, True
