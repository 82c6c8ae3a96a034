"""How accurate a solve is to be, and the loop that refines it until it is."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, TypeVar

from ...solvers.case import Case
from ...solvers.common.geostatic import overburden

ELEMENTS = {"active": 1000, "passive": 1200, "at-rest": 1500}
ACCURACY = 0.02
# Errors are relative to the load, or to this share of a fluid's if the soil all but stands alone.
LEAST_LOAD = 1e-3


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
