"""The arithmetic of a log: its noise, its zero, its first loading and its stages.

Each function takes the displacements in the order in which they were recorded.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...solvers.result import Array

# A log of so many rows is a logger's, and may have spikes. They are found by a running median.
LONG, MEDIAN_ROWS = 100, 5
# Reversals are noise if the log has so many zigzags, or if they are under this share of its travel.
MANY_ZIGZAGS, SMALL_ZIGZAG = 10, 0.005
# The wall has moved if the displacement changes by so many times the noise, and by this share of
# the travel. The rows within the last multiple of the noise from a stage are at that stage.
MOVED, LEAST_MOVE, AT_A_STAGE = 5.0, 0.002, 3.0
# The direction of travel is that in which the wall first goes this share of its furthest.
UNDER_WAY = 0.2
# The readings at a stage disagree if their deviation is more than so many times their noise, this
# share of their mean, and this share of the largest stage.
UNSTEADY, OF_THE_MEAN, OF_THE_LARGEST = 4.0, 0.05, 0.005


def noise(moved: Array) -> float:
    """Estimate the noise from the zigzags of the record, which ramps and loops do not have."""
    steps = np.diff(moved)
    steps = steps[steps != 0]
    reverses = steps[:-1] * steps[1:] < 0
    is_zigzag = reverses[:-1] & reverses[1:]
    if not is_zigzag.any():
        return 0.0
    size = float(np.median(np.abs(steps[1:-1][is_zigzag]))) / 1.2  # for normal noise, its deviation
    is_noise = is_zigzag.sum() >= MANY_ZIGZAGS or size <= SMALL_ZIGZAG * np.ptp(moved)
    return size if is_noise else 0.0


def tolerance(moved: Array) -> float:
    """Return the least change of displacement that counts as a movement of the wall."""
    return max(MOVED * noise(moved), LEAST_MOVE * float(np.ptp(_without_spikes(moved))))


def start(moved: Array) -> float:
    """Return the displacement before the wall first moves."""
    steady = _without_spikes(moved)
    has_moved = np.abs(steady - steady[0]) > AT_A_STAGE * noise(moved)
    return float(np.median(moved[: has_moved.argmax() or len(moved)]))


def direction(moved: Array) -> int:
    """Return the sign of the first large displacement."""
    steady = _without_spikes(moved)
    is_under_way = np.abs(steady) > UNDER_WAY * np.abs(steady).max()
    return -1 if steady[is_under_way.argmax()] < 0 else 1


def is_first_loading(moved: Array) -> NDArray[np.bool_]:
    """Tell which rows are neither spikes, nor unloading, nor reloading up to the last peak."""
    steady, allowed = _without_spikes(moved), tolerance(moved)
    peak = np.maximum.accumulate(steady)
    is_unloaded = steady < peak - allowed
    unloaded_from = np.maximum.accumulate(np.where(is_unloaded, peak, -np.inf))
    usual_step = np.quantile(np.abs(np.diff(steady, prepend=steady[0])), 0.9)
    is_spike = np.abs(moved - steady) > allowed + MEDIAN_ROWS * usual_step
    return np.asarray((steady > unloaded_from + allowed) & ~is_spike)


def at_stages(moved: Array, values: Array, stages: Array, spread: float) -> Array:
    """Return the mean of the rows at each stage or, where there are none, interpolate.

    ``spread`` is the noise of the displacements.
    """
    places, place_of_row = np.unique(moved, return_inverse=True)
    means = np.bincount(place_of_row, values) / np.bincount(place_of_row)
    found = np.interp(stages, places, means)
    for index, stage in enumerate(stages):
        is_there = is_at(moved, stage, spread)
        if is_there.sum() > 2:
            found[index] = values[is_there].mean()
    return found


def is_at(moved: Array, stage: float, spread: float) -> NDArray[np.bool_]:
    """Tell which rows are at a stage, to within the noise of the displacements."""
    return np.asarray(np.abs(moved - stage) <= AT_A_STAGE * spread)


def disagree(held: Array, largest: float) -> bool:
    """Tell whether the readings of one hold differ by too much for their mean to stand for them."""
    if len(held) < 3:
        return False
    own_noise = float(np.median(np.abs(np.diff(held))))
    allowed = max(UNSTEADY * own_noise, OF_THE_MEAN * abs(held.mean()), OF_THE_LARGEST * largest)
    return bool(held.std() > allowed)


def _without_spikes(moved: Array) -> Array:
    if len(moved) < LONG:
        return moved
    padded = np.pad(moved, MEDIAN_ROWS // 2, mode="reflect")
    return np.asarray(np.median(sliding_window_view(padded, MEDIAN_ROWS), axis=1))
