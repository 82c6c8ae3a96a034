"""Contact between the soil and a rigid face, with friction and adhesion but no tension.

Tractions and gaps are (normal, tangential), with tension and opening positive.
"""

import math

import numpy as np

from ...solvers.result import Array
from ..kernels import kernel


@kernel()
def contact_map(
    frictions: Array,
    adhesions: Array,
    dilatancy: Array,
    stiffness: Array,
    start: Array,
    gap: Array,
    traction: Array,
    tangent: Array,
) -> None:
    """Fill ``traction`` and its consistent ``tangent``: stick, slip or separation.

    At each point, ``frictions`` is tan δ and ``dilatancy`` the opening per unit of slip.
    """
    for point in range(len(start)):
        k, opening = stiffness[point], dilatancy[point]
        friction, adhesion = frictions[point], adhesions[point]
        normal = start[point, 0] + k * gap[point, 0]
        shear = start[point, 1] + k * gap[point, 1]
        way = math.copysign(1.0, shear)
        pressed = (normal - opening * (abs(shear) - adhesion)) / (1 + friction * opening)
        nn = ns = sn = ss = new_normal = new_shear = 0.0
        if normal <= 0 and abs(shear) + friction * normal < adhesion:
            new_normal, new_shear, nn, ss = normal, shear, 1.0, 1.0
        elif pressed <= 0 and abs(shear) >= adhesion:
            new_normal, new_shear = pressed, way * (adhesion - friction * pressed)
            nn = 1 / (1 + friction * opening)
            ns, sn, ss = -way * opening * nn, -way * friction * nn, friction * opening * nn
        elif abs(shear) < adhesion:  # open; the soil beside it decides what shear it can pass on
            new_shear, ss = shear, 1.0
        else:
            new_shear = way * adhesion
        traction[point, 0], traction[point, 1] = new_normal, new_shear
        tangent[point, 0, 0], tangent[point, 0, 1] = k * nn, k * ns
        tangent[point, 1, 0], tangent[point, 1, 1] = k * sn, k * ss


def admissible(friction: Array, adhesion: Array, traction: Array) -> Array:
    """Return the traction with any tension, and any shear beyond the strength, taken off."""
    normal = np.minimum(traction[:, 0], 0.0)
    strength = adhesion - friction * normal
    return np.column_stack([normal, np.clip(traction[:, 1], -strength, strength)])
