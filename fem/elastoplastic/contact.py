"""Frictional contact between the soil and the rigid wall, with no adhesion and no tension.

Tractions and gaps are (normal, tangential), with tension and opening positive.
"""

import math

import numpy as np

from ...solvers.result import Array
from ..compiling import kernel


@kernel()
def contact_map(
    friction: float,
    dilatancy: Array,
    stiffness: Array,
    start: Array,
    gap: Array,
    traction: Array,
    tangent: Array,
) -> None:
    """Fill ``traction`` and its consistent ``tangent``: stick, slip or separation.

    ``friction`` is tan δ and ``dilatancy`` the opening per unit of slip at each point.
    """
    for point in range(len(start)):
        k, opening = stiffness[point], dilatancy[point]
        normal = start[point, 0] + k * gap[point, 0]
        shear = start[point, 1] + k * gap[point, 1]
        way = math.copysign(1.0, shear)
        pressed = (normal - opening * abs(shear)) / (1 + friction * opening)
        nn = ns = sn = ss = new_normal = new_shear = 0.0
        if normal <= 0 and abs(shear) + friction * normal < 0:
            new_normal, new_shear, nn, ss = normal, shear, 1.0, 1.0
        elif pressed <= 0:
            new_normal, new_shear = pressed, -way * friction * pressed
            nn = 1 / (1 + friction * opening)
            ns, sn, ss = -way * opening * nn, -way * friction * nn, friction * opening * nn
        traction[point, 0], traction[point, 1] = new_normal, new_shear
        tangent[point, 0, 0], tangent[point, 0, 1] = k * nn, k * ns
        tangent[point, 1, 0], tangent[point, 1, 1] = k * sn, k * ss


def admissible(friction: float, traction: Array) -> Array:
    """The traction with any tension, and any shear beyond the friction, taken off."""
    normal = np.minimum(traction[:, 0], 0.0)
    return np.column_stack([normal, np.clip(traction[:, 1], friction * normal, -friction * normal)])
