"""The two bounds on one wall, refined until they are close.

Only the force that works on the wall's movement is bounded. Here that *load* is in kN/m, water
included: the horizontal thrust on a translating wall, and the moment about the pivot of a
rotating one over the depth between that and its further end.
"""

import logging
import math
from dataclasses import dataclass

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram, working_load
from ...solvers.common.geostatic import overburden
from ...solvers.common.preconditions import sign
from ...solvers.result import NotConverged
from ..bounds.scaled import Bound
from .ladder import Ladder

_log = logging.getLogger(__name__)

ELEMENTS = {"active": 1000, "passive": 1200, "at-rest": 1500}
ACCURACY = 0.02
# Errors are relative to the load, or to this share of a fluid's if the soil all but stands alone.
LEAST_LOAD = 1e-3
# A gap wider than this is worth narrowing even where the accuracy is out of reach.
WIDE = 0.05
# Bounds that meet may pass each other by this share, through the cone programmes' tolerance.
ROUNDING = 2e-4


def effort(case: Case, elements: float | None, accuracy: float | None) -> tuple[int, bool]:
    """The elements to start with, and whether to refine: not if they alone were asked for."""
    return int(elements or ELEMENTS[case.state]), elements is None or accuracy is not None


def water_load(case: Case) -> float:
    return working_load(case, from_diagram(case, [0.0, case.wall.height], 0.0)) or 0.0


def relative(case: Case, difference: float, load: float) -> float:
    """The size of a difference as a share of a load."""
    fluid = float(overburden(case, case.wall.height)) * case.wall.height / 2
    return abs(difference) / max(abs(load), LEAST_LOAD * fluid)


def _can_be_pulled(case: Case) -> bool:
    """Whether the drag along the face can work against the push across it, and outweigh it."""
    batter = abs(case.wall.batter)
    dragged = any(span.adhesion or batter + span.delta > 90 for span in case.spans)
    return case.pivot is None and batter > 0 and dragged


@dataclass(frozen=True, eq=False)
class Bracket:
    """The best bound of each kind, and the loads between which the exact one lies."""

    case: Case
    static: Bound
    kinematic: Bound

    def load(self, bound: Bound) -> float:
        load = sign(self.case.state) * bound.work
        # A mechanism may fall short of zero even where the wall cannot be pulled.
        return (load if _can_be_pulled(self.case) else max(load, 0.0)) + water_load(self.case)

    @property
    def limits(self) -> tuple[float, float]:
        """The lower load and the higher. Two that pass by rounding are each moved outwards."""
        low, high = sorted((self.load(self.static), self.load(self.kinematic)))
        return low, high

    @property
    def gap(self) -> float:
        low, high = self.limits
        return relative(self.case, high - low, min(abs(low), abs(high)))

    def error_of(self, load: float) -> float:
        """The most by which a load can differ from the exact one, as a share of either."""
        low, high = self.limits
        return relative(self.case, max(high - load, load - low), min(map(abs, (load, low, high))))


def close_in(ladder: Ladder, accuracy: float, refine: bool) -> Bracket:
    """Refine whichever bound is further from the model until the gap is within ``accuracy``, or
    the ladder ends. Without ``refine``, stop at the first bound of each kind."""
    case, static, kinematic = ladder.case, list[Bound | None](), list[Bound | None]()
    while True:
        fields = [each for each in static if each is not None]
        mechanisms = [each for each in kinematic if each is not None]
        more_static = len(static) < ladder.static_rungs
        more_kinematic = len(kinematic) < ladder.rungs
        if fields and mechanisms:
            found = Bracket(case, min(fields, key=_work), max(mechanisms, key=_work))
            _log.info("the load is between %.6g and %.6g kN/m", *found.limits)
            if found.kinematic.work > found.static.work and found.gap > ROUNDING:
                raise NotConverged(f"the bounds cross by {found.gap:.2%}, so neither is trusted")
            if not more_static and len(mechanisms) > 1 and found.gap < WIDE:
                # The next mechanism would gain less than the last did. That may not be enough.
                gain = relative(case, mechanisms[-1].work - mechanisms[-2].work, found.limits[0])
                more_kinematic = more_kinematic and gain > found.gap - accuracy
            static_next = _static_is_next(ladder, found, more_static, more_kinematic)
            if not refine or found.gap <= accuracy or static_next is None:
                return found
        elif not fields and more_static:
            static_next = True
        elif fields and more_kinematic:
            static_next = False
        else:
            raise NotConverged(ladder.failure)
        if static_next:
            static.append(ladder.static(len(static)))
        else:
            kinematic.append(ladder.kinematic(len(kinematic)))


def _work(bound: Bound) -> float:
    return bound.work


def _static_is_next(
    ladder: Ladder, found: Bracket, more_static: bool, more_kinematic: bool
) -> bool | None:
    """Which bound to refine; ``None`` if neither can be."""
    if not (more_static or more_kinematic):
        return None
    if more_static and more_kinematic:
        # The model's own load is somewhat on the kinematic side of the exact one.
        guess = sign(ladder.case.state) * ladder.model(0).limit.resistance
        return found.static.work - guess > 2 * abs(guess - found.kinematic.work)
    return more_static


def shortfall(what: str, reached: float, accuracy: float) -> tuple[str, ...]:
    """The warning, if an error is more than was asked for."""
    if reached <= accuracy:
        return ()
    digits = max(1 - math.floor(math.log10(100 * reached)), 0)
    return (f"{what} {reached:.{digits}%}, short of the accuracy of {100 * accuracy:g}%",)
