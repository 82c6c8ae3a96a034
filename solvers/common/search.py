"""Minimising many functions of one variable at once.

scipy's minimisers would do, but importing them takes longer than a whole analytic solve.
"""

from collections.abc import Callable

import numpy as np

from ..result import Array

_GRID = np.linspace(0, 1, 33)[1:-1]


def argmin(function: Callable[[Array], Array], low: float, high: float, count: int = 1) -> Array:
    """Find where each of ``count`` functions is least, strictly between the limits, as a column.

    ``function`` maps a row of trial values for each problem to the same shape.
    """
    centre, width = np.full((count, 1), (low + high) / 2), high - low
    for _ in range(6):
        trials = centre + width * (_GRID - 0.5)
        centre = np.take_along_axis(trials, function(trials).argmin(axis=1)[:, None], axis=1)
        width /= 16
    return centre
