"""A log, cut once into spikes, reversals, holds and moves; and the stages that those give."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...solvers.result import Array

Mask = NDArray[np.bool_]

# A log of so many rows is a logger's, and was not written by hand.
LONG = 100
# Rows within this multiple of the gauge's noise are at one place.
BAND = 3.0
# The wall has gone back if it does so by this multiple of the noise, and this share of its travel.
REVERSAL, SLACK = 10.0, 0.0025
# As shares of a stage: how far a hold may miss it, how far from it the rows of a move are averaged,
# and how far apart two rows may be for it to lie closely between them.
NEAR, AVERAGED, CLOSE = 0.05, 0.01, 0.25
# A step is a jump if it is so many times the usual one.
JUMP = 10.0
# A cell is stuck if it repeats one reading in so many rows.
STUCK = 8


class Stage(NamedTuple):
    """What one column read at a displacement, with the standard deviation of those ``lines``.

    ``held_at`` is the displacement of its hold, if it is one. ``gap`` is the distance between the
    two rows that it lies between, if they are not close to it.
    """

    displacement: float
    value: float
    spread: float
    lines: NDArray[np.intp]
    held_at: float | None = None
    gap: float = 0.0
    disagrees: bool = False


class Log:
    """The cut of a gauge's displacements, which rise as the wall is loaded.

    Rows that are not in the order of their recording have no spikes and no reversals. The rows that
    are in none of the ``holds``, which are given by their displacements, are the moves.
    """

    def __init__(self, moved: Array, is_in_order: bool = True) -> None:
        self.moved = moved
        self.travel = float(np.ptp(running_median(moved)))
        noise = _noise(moved, self.travel)
        self.band = BAND * noise
        self.tolerance = max(REVERSAL * noise, SLACK * self.travel)
        self.is_spike = _spikes(moved, self.tolerance) & is_in_order
        self.is_reversed = self._reversals() & ~self.is_spike & is_in_order
        self.is_kept = ~(self.is_spike | self.is_reversed)
        self.holds = self._holds()

    def _reversals(self) -> Mask:
        """Find the rows from where the wall turns back until it has passed that point again."""
        steady = np.where(self.is_spike, running_median(self.moved), self.moved)
        peak = np.maximum.accumulate(steady)
        is_behind = steady < peak - 2 * self.band
        retreat = np.cumsum(~is_behind)
        is_unloaded = is_behind & np.isin(retreat, retreat[steady < peak - self.tolerance])
        turned_at = np.maximum.accumulate(np.where(is_unloaded, peak, -np.inf))
        return np.asarray(peak <= turned_at + self.band)

    def _holds(self) -> Array:
        """Find the places that have at least twice as many rows as their surroundings have."""
        places = np.sort(self.moved[self.is_kept])

        def count_within(reach: float) -> NDArray[np.intp]:
            return places.searchsorted(places + reach, "right") - places.searchsorted(
                places - reach
            )

        there = count_within(self.band)
        around = count_within(self.tolerance) - there
        held = places[(there >= 2 * around) & (there >= (3 if self.band else 2))]
        groups = np.split(held, np.flatnonzero(np.diff(held) > self.band) + 1)
        return np.array([np.median(group) for group in groups if len(group)])

    @property
    def start(self) -> float:
        """The displacement of the hold that the log begins in, or else of its first row."""
        first = self.moved[0]
        return float(next(iter(self.holds[np.abs(self.holds - first) <= 2 * self.band]), first))

    def direction(self, origin: float) -> int:
        """Return the sign of the first displacement that is a fifth of the furthest."""
        moved = self.moved[~self.is_spike] - origin
        is_under_way = np.abs(moved) > 0.2 * np.abs(moved).max()
        return -1 if moved[is_under_way.argmax()] < 0 else 1

    def is_a_jump(self, gap: float) -> bool:
        """Tell whether a gap between two rows is far wider than the log's usual step."""
        steps = np.abs(np.diff(self.moved))
        return bool(gap > JUMP * np.median(steps[steps > 0]))

    def stages(self, wanted: Array, values: Array, lines: NDArray[np.intp]) -> list[Stage]:
        """Reduce a column to those of the stages that its first loading reaches."""
        is_read = self.is_kept & np.isfinite(values)
        moved, values, lines = self.moved[is_read], values[is_read], lines[is_read]
        largest = np.abs(running_median(values)).max()
        is_wild = _spikes(values, max(REVERSAL * _scatter(values), NEAR * largest))
        found = []
        for stage in wanted.tolist():
            held_at, gap = self._hold_near(stage, wanted, moved), 0.0
            if held_at is None:
                is_there = np.abs(moved - stage) <= max(self.band, AVERAGED * stage)
            else:
                is_there = np.abs(moved - held_at) <= self.band
            if held_at is not None or is_there.sum() > 2:
                value = values[is_there].mean()
                disagrees = _disagree(values[is_there], largest)
            elif ends := self._rows_around(stage, moved):
                means = [values[moved == end].mean() for end in ends]
                value = np.interp(stage, ends, means)
                disagrees = any(_disagree(values[moved == end], largest) for end in ends)
                if not is_there.any() and np.ptp(ends) > CLOSE * stage:
                    gap = float(np.ptp(ends))
                is_there = np.isin(moved, ends)
            else:
                continue
            disagrees |= bool(is_wild[is_there].any())
            spread = float(values[is_there].std())
            found.append(Stage(stage, value, spread, lines[is_there], held_at, gap, disagrees))
        return found

    def _hold_near(self, stage: float, wanted: Array, moved: Array) -> float | None:
        """Return the nearest hold that has readings, unless it is far or nearer another stage."""
        scale = stage or wanted[wanted > 0].min(initial=0.2 * self.travel)
        near = self.holds[np.abs(self.holds - stage) <= max(self.band, NEAR * scale)]
        for hold in sorted(near.tolist(), key=lambda hold: abs(hold - stage)):
            is_its_own = abs(hold - stage) <= np.abs(wanted - hold).min()
            if is_its_own and np.abs(moved - hold).min() <= self.band:
                return float(hold)
        return None

    def _rows_around(self, stage: float, moved: Array) -> list[float]:
        """Return the displacements next to a stage. One just beyond an end has only that end."""
        below, above = moved[moved <= stage], moved[moved >= stage]
        if len(below) and len(above):
            return [below.max(), above.min()]
        end = below.max() if len(below) else above.min()
        return [end] if abs(end - stage) <= max(self.band, AVERAGED * self.travel) else []

    def stuck(self, values: Array) -> NDArray[np.intp]:
        """Return the rows, if any, in which a cell repeats one reading as no working cell would.

        Either it is noisy everywhere else, or it stops abruptly while the wall goes on.
        """
        rows = np.flatnonzero(np.isfinite(values) & ~self.is_spike)
        steps = np.diff(values[rows])
        edges = np.r_[0, np.flatnonzero(steps) + 1, len(rows)]
        longest = np.diff(edges).argmax()
        first, end = edges[longest : longest + 2]
        if end - first < STUCK:
            return rows[:0]
        others = np.r_[steps[:first][::-1], steps[end - 1 :]]
        turns = others[1:] * others[:-1] < 0
        is_noisy = len(turns) > STUCK and turns.mean() > 0.4 and np.mean(others == 0) < 0.1
        least_step = 0.001 * np.ptp(values[rows])
        is_abrupt = not len(others) or np.median(np.abs(others[:STUCK])) > least_step
        passed = np.ptp(np.quantile(self.moved[rows[first:end]], [0.1, 0.9]))
        goes_on = passed > max(self.tolerance, NEAR * self.travel)
        return rows[first:end] if is_noisy or (is_abrupt and goes_on) else rows[:0]


def peak(curves: list[tuple[Array, Array]]) -> tuple[float, bool]:
    """Return where the sum of some loads is most extreme, and whether that is where they end.

    Each curve has displacements and loads. The sum's extreme is on the side to which it goes from
    rest. A logger's rows are averaged over stretches of 8% of their displacement.
    """
    places = np.unique(np.concatenate([moved for moved, _ in curves]))
    is_long = len(curves[0][0]) >= LONG
    edges = places[1:]
    if is_long:
        edges = np.geomspace(SLACK * places[-1], places[-1], 79)[:-1]
    total, at_rest = np.zeros(len(edges) + 1), 0.0
    for moved, load in curves:
        steady = running_median(load) if is_long else load
        stretch = np.digitize(moved, edges)
        counts = np.bincount(stretch, minlength=len(total))
        total += np.bincount(stretch, steady, len(total)) / np.where(counts, counts, np.nan)
        at_rest += steady[stretch == stretch.min()][-1]  # by then the box has been filled
    moving = np.flatnonzero(np.isfinite(total))[1:]
    if not len(moving):
        raise ValueError("needs the same loads at two displacements or more")
    change = total[moving] - at_rest
    extreme = moving[np.argmax(change * np.sign(np.median(change)))]
    moved = np.concatenate([moved[np.digitize(moved, edges) == extreme] for moved, _ in curves])
    return float(np.quantile(moved, 0.5, method="nearest")), bool(extreme == moving[-1])


def running_median(values: Array, rows: int = 5) -> Array:
    """Return the median of the rows around each, which leaves a steady rise or fall as it is."""
    padded = np.pad(values, rows // 2, mode="edge")
    return np.asarray(np.median(sliding_window_view(padded, rows), axis=1))


def _scatter(values: Array) -> float:
    """Estimate the deviation about straight stretches, from rows too far apart for a filter."""
    lag = min(len(values) // LONG + 1, 30)
    bends = values[2 * lag :] - 2 * values[lag:-lag] + values[: -2 * lag]
    # For normal noise, the lower quartile of these is 0.78 deviations.
    return float(np.quantile(np.abs(bends), 0.25)) / 0.78 if len(bends) else 0.0


def _noise(moved: Array, travel: float) -> float:
    """Return the gauge's noise. What never turns back, or does so seldom or far, is the wall."""
    steps = np.diff(moved)
    steps = steps[steps != 0]
    turns = np.count_nonzero(steps[1:] * steps[:-1] < 0)
    if not turns:
        return 0.0
    noise = max(_scatter(moved), float(np.abs(steps).min()) / 2)
    return noise if noise <= travel * (0.01 if turns >= 10 else 0.001) else 0.0


def _spikes(values: Array, least: float) -> Mask:
    """Find the one or two rows at a time that are several steps away from those around them."""
    steps = np.abs(np.diff(values, prepend=values[0]))
    usual_step = running_median(steps, 11) if len(values) > 11 else steps.mean()
    return np.asarray(np.abs(values - running_median(values)) > least + 3 * usual_step)


def _disagree(held: Array, largest: float) -> bool:
    """Tell whether the readings at one place differ too much for their mean to stand for them."""
    own_noise = float(np.median(np.abs(np.diff(held, 2)))) / 1.65 if len(held) > STUCK else 0.0
    return bool(held.std() > max(2 * own_noise, 0.05 * abs(held.mean()), 0.005 * largest))
