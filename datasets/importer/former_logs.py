"""How a recipe with no ``reduction`` key reduces a log, so that it still gives its points."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...solvers.result import Array
from .logs import LONG, Log, Mask, Stage


class FormerLog(Log):
    """A log with the first loading and the stages of release 0.3.0. Never change its numbers."""

    def __init__(self, moved: Array, is_in_order: bool = True) -> None:
        super().__init__(moved, is_in_order=False)
        steady = moved
        if len(moved) >= LONG:
            steady = np.median(sliding_window_view(np.pad(moved, 2, mode="reflect"), 5), axis=1)
        self.tolerance = max(5 * _zigzag(moved), 0.002 * float(np.ptp(steady)))
        if is_in_order and len(moved) > 1:
            self.is_kept = self._first_loading(steady)
            self.is_reversed = ~self.is_kept

    def _first_loading(self, steady: Array) -> Mask:
        peak = np.maximum.accumulate(steady)
        turned_at = np.maximum.accumulate(np.where(steady < peak - self.tolerance, peak, -np.inf))
        usual_step = np.quantile(np.abs(np.diff(steady, prepend=steady[0])), 0.9)
        is_spike = np.abs(self.moved - steady) > self.tolerance + 5 * usual_step
        return np.asarray((steady > turned_at + self.tolerance) & ~is_spike)

    def stages(self, wanted: Array, values: Array, lines: NDArray[np.intp]) -> list[Stage]:
        """Take the mean of the rows at each stage or, where there are under three, interpolate."""
        is_read = self.is_kept & np.isfinite(values)
        moved, values, lines = self.moved[is_read], values[is_read], lines[is_read]
        places, place_of_row = np.unique(moved, return_inverse=True)
        means = np.bincount(place_of_row, values) / np.bincount(place_of_row)
        band, found = 3 * _zigzag(moved), []
        for stage in wanted.tolist():
            if max(places[0] - stage, stage - places[-1]) > max(0.01 * np.ptp(places), band):
                continue
            rows = np.flatnonzero(np.abs(moved - stage) <= band)
            value = values[rows].mean() if len(rows) > 2 else np.interp(stage, places, means)
            rows = rows if len(rows) > 2 else np.abs(moved - stage).argmin(keepdims=True)
            found.append(Stage(stage, value, values[rows].std(), lines[rows]))
        return found


def _zigzag(moved: Array) -> float:
    steps = np.diff(moved)
    steps = steps[steps != 0]
    reverses = steps[:-1] * steps[1:] < 0
    is_zigzag = reverses[:-1] & reverses[1:]
    if not is_zigzag.any():
        return 0.0
    size = float(np.median(np.abs(steps[1:-1][is_zigzag]))) / 1.2
    return size if is_zigzag.sum() >= 10 or size <= 0.005 * np.ptp(moved) else 0.0
