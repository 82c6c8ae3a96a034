"""The closed form that Lancellotta, Eurocode 7 and Mylonakis share.

It is the exact field of weightless soil: one uniform zone under the surface and one at the wall,
joined by a fan through which the principal stresses turn. Angles are in radians.
"""

import numpy as np

from ..common.preconditions import obliquity
from ..result import Array

NEEDS_A_JUMP = "the wall is too smooth for this slope or batter, so no fan joins the two zones"
# A fan of less than minus this angle is not one of rounding alone.
NO_TURN = 1e-9


def fan_angle(
    way: int, phi: Array, delta: Array, batter: float, slope: Array | float, lean: Array
) -> Array:
    """Return the angle through which the stresses turn; it is negative where they would have to
    jump instead.

    ``way`` is +1 if active and −1 if passive. The surface's load leans by ``lean`` from its normal.
    """
    at_wall, at_surface = obliquity(delta, phi) - way * delta, lean + way * obliquity(lean, phi)
    return np.asarray((at_wall - at_surface) / 2 + slope - batter)


def normal_ratio(way: int, phi: Array, delta: Array, lean: Array, turn: Array) -> Array:
    """Kn, the normal stress on the wall over that on the surface."""
    sine = way * np.sin(phi)
    wall = 1 - sine * np.cos(obliquity(delta, phi) - way * delta)
    surface = 1 + sine * np.cos(obliquity(lean, phi) + way * lean)
    return np.asarray(wall / surface * np.exp(-2 * way * turn * np.tan(phi)))
