"""How accurate a solve is to be, the loop that refines it, and the error of its profile.

No bound holds for a profile. ``benchmarks/profiles.py`` measures how often the band covers the
change on a mesh three or four times as fine.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

import numpy as np

from ...solvers.case import Case
from ...solvers.common.geostatic import overburden
from ...solvers.result import Profile, Result

ELEMENTS = {"active": 1000, "passive": 1200, "at-rest": 1500}
ACCURACY = 0.02
# Errors are relative to the load, or to this share of a fluid's if the soil all but stands alone.
LEAST_LOAD = 1e-3
# A change counts over this share of the wall, above and below the depth at which it is found.
NEARBY = 0.05
# Two meshes may agree by chance, so the band also has a share of the profile's root mean square.
LEAST, LEAST_WITHOUT_DILATION = 0.01, 0.035
_SHARES = np.linspace(0, 1, 201)


class Estimate(Protocol):
    @property
    def error(self) -> float:
        """The relative error of the answer."""


E = TypeVar("E", bound=Estimate)


@dataclass(frozen=True)
class Target:
    """The elements to start with, the relative error to reach, and whether to refine for it."""

    elements: int
    accuracy: float
    refines: bool

    @classmethod
    def of(cls, case: Case, elements: float | None, accuracy: float | None) -> "Target":
        """Read a method's options. ``elements`` alone fixes the mesh."""
        refines = elements is None or accuracy is not None
        return cls(int(elements or ELEMENTS[case.state]), accuracy or ACCURACY, refines)

    def first_within(self, estimates: Iterable[E]) -> E:
        """Take ever finer estimates until one is accurate enough, or there are no more."""
        for estimate in estimates:
            if estimate.error <= self.accuracy or not self.refines:
                break
        return estimate

    def shortfall(self, what: str, error: float) -> tuple[str, ...]:
        """Return the warning, if an error is more than was asked for."""
        if error <= self.accuracy:
            return ()
        digits = max(1 - math.floor(math.log10(100 * error)), 0)
        return (f"{what} {error:.{digits}%}, short of the accuracy of {100 * self.accuracy:g}%",)


def relative(case: Case, difference: float, load: float) -> float:
    """Return the size of a difference as a share of a load."""
    fluid = float(overburden(case, case.wall.height)) * case.wall.height / 2
    return abs(difference) / max(abs(load), LEAST_LOAD * fluid)


def with_band(result: Result, pairs: Sequence[Sequence[Result]], least: float = LEAST) -> Result:
    """Give the result's profile an ``error``. Each pair of results differs in one assumption."""
    own = result.profile
    assert own is not None
    depths = own.depth[-1] * _SHARES
    is_near = np.abs(own.depth[:, None] / own.depth[-1] - _SHARES) <= NEARBY
    squares = np.zeros_like(own.depth)
    for pair in pairs:
        first, second = (each.profile.at(depths) for each in pair if each.profile)
        squares += np.where(is_near, (first - second) ** 2, 0.0).max(axis=1)
    error = np.sqrt(squares) + least * np.sqrt(np.mean(own.at(depths) ** 2))
    error[0] += abs(own.pressure[1] - own.pressure[0]) / 2  # the top's is a mean over half an edge
    return replace(result, profile=Profile(own.depth, own.pressure, error=error))
