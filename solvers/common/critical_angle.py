"""Minimising many functions of one angle at once.

scipy's minimisers would do, but importing them takes longer than a whole analytic solve.
"""

from collections.abc import Callable

import numpy as np

from ..result import Array

# Each round tries these shares of the range, and keeps the two spaces beside the best.
_GRID = np.linspace(0, 1, 33)[1:-1]
ROUNDS = 6
# Trials this close, in radians, lie on a cubic if their third and fourth differences are within
# these shares of the second. A kink or a jump fails that, and takes every round.
CLOSE, THIRD, FOURTH = 5e-3, 0.05, 1e-3
# A function is flat if it varies by less than this share of the largest of the least values.
FLAT = 1e-13


def argmin(function: Callable[[Array], Array], low: float, high: float, count: int = 1) -> Array:
    """Find where each of ``count`` functions is least, strictly between the limits, as a column.

    ``function`` maps a row of trial angles for each problem to the same shape.
    """
    centre, width = np.full((count, 1), (low + high) / 2), high - low
    for _ in range(ROUNDS):
        trials = centre + width * (_GRID - 0.5)
        values = function(trials)
        best = values.argmin(axis=1)[:, None]
        centre = np.take_along_axis(trials, best, axis=1)
        spacing = width * _GRID[0]
        if spacing < CLOSE and (offset := _vertex(values, best)) is not None:
            return np.asarray(centre + spacing * offset)
        width = 2 * spacing
    return centre


def _vertex(values: Array, best: Array) -> Array | None:
    """Return how many spaces each minimum lies from the best trial, if every curve is smooth."""
    middle = best.clip(2, len(_GRID) - 3)
    five = np.take_along_axis(values, middle + np.arange(-2, 3), axis=1)
    if not np.isfinite(five).all():
        return None
    is_flat = np.ptp(five, axis=1) <= FLAT * np.abs(five).max()
    third = five @ [-0.5, 1, 0, -1, 0.5]
    fourth = five @ [1, -4, 6, -4, 1]
    first = five @ [0, -0.5, 0, 0.5, 0] - third / 6
    second = five @ [0, 1, -2, 1, 0] - fourth / 12
    is_smooth = (np.abs(third) < THIRD * second) & (np.abs(fourth) < FOURTH * second)
    is_smooth &= (middle == best).ravel()
    if not (is_smooth | is_flat).all():
        return None
    curvature = np.where(is_smooth, second, np.inf)
    offset = -first / curvature
    return np.asarray(offset - third * offset**2 / (2 * curvature))[:, None]
