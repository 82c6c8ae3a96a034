"""What the methods' back-analyses of one test say together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from .angles import Angles


@dataclass(frozen=True)
class AngleRanges:
    """The fitted φ and δ of so many ``methods``, in degrees. δ is there only where it was free.

    If no method is within its assumptions on the test, the others are taken, and it ``is_outside``.
    """

    phis: list[float]
    deltas: list[float]
    methods: int
    is_outside: bool


def determined(fits: Sequence[Angles]) -> list[Angles]:
    """Keep the fits of methods within their assumptions, whose φ the data determine."""
    return [
        each
        for each in fits
        if each.fit.identifiable
        and not each.outside
        and not any(phi.on_bound for phi in each.phis.values())
    ]


def angle_ranges(every: Sequence[Angles]) -> AngleRanges:
    """Gather the angles of one test's fits that are determined."""
    inside = determined(every)
    fits = inside or determined([replace(each, outside=False) for each in every])
    phis = [phi.value or 0.0 for each in fits for phi in each.phis.values()]
    free = [each.fit.parameters for each in fits if each.tie is None]
    deltas = [each["delta"].value or 0.0 for each in free if "delta" in each]
    return AngleRanges(phis, deltas, len(fits), not inside)


def in_order_of_fit(fits: Sequence[Angles]) -> list[Angles]:
    """Return the fits that were made: those to the most values first, and then the closest.

    A misfit is comparable only with another to as many observations.
    """
    made = [each for each in fits if each.fit.status == "ok"]
    return sorted(made, key=lambda each: (-each.fit.observations, round(each.fit.misfit or 0.0, 4)))
