"""What is known of the friction on the sides of each test's box."""

from collections.abc import Iterable
from typing import NamedTuple

from ..datasets.model import WallTest
from ..solvers.case import Case
from ..solvers.common.movement import displaced
from ..solvers.result import NotApplicable
from ..solvers.side_friction import side_factors, unchecked

# A wall up to this high as it was built, in m, is taken for a laboratory's.
LABORATORY_HEIGHT = 2.0
# Where the sides' friction is not stated, its effect is shown at these assumed angles, in degrees.
ASSUMED_SIDE_DELTAS = (5.0, 20.0)


class SideFriction(NamedTuple):
    """Tests by what they say of their box's sides. Those at rest need no factor, and are in none.

    Attributes
    ----------
    scaled : list of (WallTest, float or None)
        Those that state a ``side_delta``, each with its factor at the limit state. It is None if
        the wedge gives none, and no method then has a result.
    unchecked : list of WallTest
        Those of them that are beyond the range in which the factor has been checked.
    possible : list of (WallTest, tuple of (float or None))
        Those with a width and no ``side_delta``, each with the factor that it would have at each
        of ``ASSUMED_SIDE_DELTAS``.
    without_width : list of WallTest
        The laboratory walls that give no width.
    """

    scaled: list[tuple[WallTest, float | None]]
    unchecked: list[WallTest]
    possible: list[tuple[WallTest, tuple[float | None, ...]]]
    without_width: list[WallTest]

    @property
    def scaled_range(self) -> tuple[float, float] | None:
        """The least and the greatest factor that is applied, if any is."""
        factors = [factor for _, factor in self.scaled if factor is not None]
        return (min(factors), max(factors)) if factors else None


def side_friction_of(tests: Iterable[WallTest]) -> SideFriction:
    """Sort some tests by what they say of the sides of their box."""
    found = SideFriction([], [], [], [])
    for test in tests:
        case = displaced(test.case, None)
        if case.state == "at-rest":
            continue
        if case.box.side_delta is not None:
            found.scaled.append((test, _factor(case, case.box.side_delta)))
            if case.box.side_delta and unchecked(case):
                found.unchecked.append(test)
        elif case.box.width is not None:
            factors = tuple(_factor(case, angle) for angle in ASSUMED_SIDE_DELTAS)
            found.possible.append((test, factors))
        elif case.wall.height <= LABORATORY_HEIGHT:
            found.without_width.append(test)
    return found


def _factor(case: Case, side_delta: float) -> float | None:
    if side_delta == 0:
        return 1.0
    box = case.box.model_copy(update={"side_delta": side_delta})
    try:
        return side_factors(case.model_copy(update={"box": box}))[0]
    except NotApplicable:
        return None
