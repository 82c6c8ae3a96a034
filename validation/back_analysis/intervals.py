"""What the data say about a fit: whether they determine it, and within what limits."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq

from ...solvers.parameters import ParameterName
from ...solvers.result import Array
from .free_parameters import Values, as_text
from .misfit import Misfit, Optimum
from .optimum import best_starts

OUTSIDE = 1e3  # stands for the excess where the method has no answer
# A parameter takes part in a combination that has no effect if it has this share of its length.
TAKES_PART = 0.01
# A step that falls short is followed by one that aims at least and at most this many times as far.
LEAST_GROWTH, MOST_GROWTH = 1.2, 3.0
# No step is longer than this share of the range, so that the others can keep to the valley.
STRIDE = 0.15
# An end is tested by new descents, this share of its distance further out.
BEYOND = 0.01


def undetermined(misfit: Misfit, jacobian: Array) -> list[ParameterName]:
    """Return the parameters that have no effect on the residuals, or none that is their own."""
    names = misfit.free.names
    ranges = [np.subtract(*misfit.free.limits(name, {})[::-1]) for name in names]
    sizes = np.linalg.norm(jacobian, axis=0)
    slopes = jacobian / np.where((sizes * ranges) ** 2 < 100 * misfit.noise, np.inf, sizes)
    curvatures, directions = np.linalg.eigh(slopes.T @ slopes)
    parts = np.linalg.norm(directions[:, curvatures <= misfit.effort.independence**2], axis=1)
    return [name for name, part in zip(names, parts, strict=True) if part > TAKES_PART]


def equally_good(
    misfit: Misfit, best: Optimum, name: ParameterName, rise: float = 0.0
) -> list[dict[str, float]]:
    """Step one parameter over its range, out from the best, and return the sets as good."""
    index, found = misfit.free.names.index(name), []
    shares = np.linspace(0, 1, misfit.effort.valley_points)
    for side in (shares[shares < best.point[index]][::-1], shares[shares >= best.point[index]]):
        point = best.point.copy()
        for share in side:
            point[index] = share
            other = misfit.minimise(point.tolist(), {}, pinned=name)
            if as_good(misfit, other, best, rise):
                found.append(other)
                point = other.point.copy()
    found.sort(key=lambda each: each.point[index])
    return [as_text(each.values) for each in found or [best]]


def as_good(misfit: Misfit, other: Optimum, best: Optimum, rise: float = 0.0) -> bool:
    """Tell whether another optimum's cost is within ``rise`` of the best, as far as can be told."""
    return bool(other.cost <= best.cost * (1 + 1e-6) + 4 * misfit.noise + rise)


@dataclass(eq=False)
class End:
    """One end of a parameter's interval: the furthest value whose least cost is within ``rise``.

    ``moves`` is how far every parameter would move to get there, if the method were linear. A
    descent can only overstate a least cost. So any point within the rise counts, whichever search
    met it, while a value is taken as outside only after descents from several starts.
    """

    misfit: Misfit
    best: Optimum
    name: ParameterName
    rise: float
    moves: Values

    def values(self) -> Values:
        """Return the parameters at the end, as far as it has been found."""
        if not self.misfit.effort.is_linear:
            return self._furthest().values
        free, moved = self.misfit.free, {}
        for name, value in self.best.values.items():
            move = self.moves[name]
            moved[name] = value * np.exp(move / value) if free.by_ratio(name) else value + move
        fixed = {self.name: float(np.clip(moved[self.name], *free.limits(self.name, {})))}
        return free.values(free.point(moved, fixed), fixed)

    def is_cut_short(self) -> bool:
        """Tell whether a bound, or the method's domain, comes before the cost has risen."""
        if self.misfit.effort.is_linear:
            return self._share(self.values()) in (0, 1)
        return self._excess(self._furthest()) < -0.1

    def find(self) -> None:
        """Follow the valley outwards until the cost has risen, or a bound is met."""
        centre, bound = self._share(self.best.values), float(self.moves[self.name] > 0)
        aim = self._share({self.name: self.best.values[self.name] + self.moves[self.name]})
        least_growth = 1 + self.misfit.effort.end_precision
        while (start := self._share(self.values())) != bound:
            # The excess grows about in proportion to the distance.
            growth = 1 / max(1 + self._excess(self._furthest()), 1 / MOST_GROWTH)
            onward = centre + (start - centre) * max(growth, least_growth)
            aim = max(aim, onward, key=lambda share: abs(share - centre))
            aim = float(np.clip(aim, max(start - STRIDE, 0), min(start + STRIDE, 1)))
            if not self._goes_on(start, aim, abs(aim - centre)):
                return
            # If a step that was aimed in that way falls short, the misfit may be levelling off.
            least_growth = LEAST_GROWTH if aim == onward else least_growth

    def _goes_on(self, start: float, aim: float, distance: float) -> bool:
        """Take one step, or find the end within it. Tell whether the interval goes further."""
        # A point that another end's search met need not be the best at its value of this parameter.
        known = self._excess(self._furthest())
        excess = cache(lambda share: known if share == start and known else self._try(share))
        if excess(aim) < 0:
            return self._share(self.values()) != start
        if excess(aim) > 0 > excess(start):
            brentq(excess, start, aim, xtol=self.misfit.effort.end_precision * distance)
        if len(self.moves) == 1 or self.misfit.method.numerical:
            return False
        # The valley may have been lost on the way, or another may reach further.
        end = self._share(self.values())
        beyond = float(np.clip(end + np.copysign(BEYOND * distance, self.moves[self.name]), 0, 1))
        if self.is_cut_short():
            self._try(beyond)
        if self.misfit.effort.retrials:
            fixed = {self.name: self.misfit.free.value(self.name, beyond, {})}
            for point in best_starts(self.misfit, fixed)[: self.misfit.effort.retrials]:
                self.misfit.minimise(point, fixed, is_loose=True)
        return abs(self._share(self.values()) - end) > BEYOND * distance / 2

    def _try(self, share: float) -> float:
        """Return the excess at a value, descending from the furthest point that is inside."""
        free, inside, centre = self.misfit.free, self._furthest().values, self.best.values
        fixed = {self.name: free.value(self.name, share, {})}
        way = self.moves
        if inside[self.name] != centre[self.name]:
            way = {name: inside[name] - centre[name] for name in way}
        length = (fixed[self.name] - inside[self.name]) / way[self.name]
        ahead = {name: inside[name] + length * way[name] for name in way}
        starts = [free.point(values, fixed) for values in (ahead, inside)]
        start = min(starts, key=lambda point: self.misfit.cost(free.values(point, fixed)))
        return self._excess(self.misfit.minimise(start, fixed, is_loose=True))

    def _furthest(self) -> Optimum:
        inside = [each for each in self.misfit.optima if self._excess(each) <= 0]
        way = self.moves[self.name]
        return max(inside, key=lambda each: (way * each.values[self.name], -each.cost))

    def _share(self, values: Values) -> float:
        return self.misfit.free.share(self.name, values[self.name], {})

    def _excess(self, point: Optimum) -> float:
        """Return -1 at the best fit, and 0 at the end; a zero ends the search for that."""
        excess = float((max(point.cost - self.best.cost, 0.0) / self.rise) ** 0.5 - 1)
        return 0.0 if abs(excess) < self.misfit.effort.end_precision else min(excess, OUTSIDE)


def ends(
    misfit: Misfit, best: Optimum, covariance: Array, half_widths: Array
) -> dict[ParameterName, tuple[End, End]]:
    """Follow the misfit's own shape out to where a linear method would be at each half-width.

    ``covariance`` is that of the parameters, for a unit rise of the cost.
    """
    names, found = misfit.free.names, {}
    for index, name in enumerate(names):
        variance = covariance[index, index]
        rise = max(float(half_widths[index] ** 2 / variance), misfit.noise)
        moves = covariance[index] * np.sqrt(rise / variance)
        down, up = (dict(zip(names, each.tolist(), strict=True)) for each in (-moves, moves))
        found[name] = End(misfit, best, name, rise, down), End(misfit, best, name, rise, up)
    # The search for one end may meet a point that lies beyond another, which must then go on.
    reached: dict[End, float] = {}
    every = [] if misfit.effort.is_linear else [end for pair in found.values() for end in pair]
    for end in every * 2:
        if reached.get(end) != end.values()[end.name]:
            end.find()
            reached[end] = end.values()[end.name]
    return found
