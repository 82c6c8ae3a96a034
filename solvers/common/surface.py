"""The surface of the ground, whether it is one slope or broken."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..result import Array


def breaks(case: Case) -> Array:
    """Return rows of distance and rise, beginning with the top of the wall."""
    return np.array([(0.0, 0.0), *case.ground.surface])


def gradients(case: Case) -> Array:
    """Return the gradient of the stretch that begins at each break; the last has no end."""
    points = breaks(case)
    run, climb = (points[1:] - points[:-1]).T
    return np.concatenate([climb / run, [math.tan(math.radians(case.ground.slope))]])


def gradient_at(case: Case, distance: ArrayLike) -> Array:
    """Return the gradient of the surface. In front of the wall, the first stretch is continued."""
    return np.asarray(gradients(case)[np.searchsorted(breaks(case)[1:, 0], distance)])


def rise_at(case: Case, distance: ArrayLike) -> Array:
    """Return the surface's height above the top of the wall.

    In front of that, the first stretch is continued.
    """
    x, points = np.asarray(distance, dtype=float), breaks(case)
    stretch = np.maximum(np.searchsorted(points[:, 0], x, side="right") - 1, 0)
    return np.asarray(points[stretch, 1] + gradients(case)[stretch] * (x - points[stretch, 0]))


def box_face(case: Case) -> float:
    """Return the distance in m from the top of the wall to the fixed face; infinite if none."""
    foot = case.wall.height * math.tan(math.radians(case.wall.batter))
    return foot + (case.box.length or math.inf)
