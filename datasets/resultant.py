"""Thrust and its height from a test's measured points."""

from dataclasses import dataclass

import numpy as np

from ..solvers.common.diagram import area, first_moment
from .model import WallTest

# Fewer depths than this cannot tell a curved profile from a straight one.
PROFILE_POINTS = 3

RULE = (
    "The points on the wall are joined by straight lines, with repeated depths averaged. Below "
    "the last point its pressure is held to the foot. Above the first the pressure falls "
    "linearly to zero at the top, or is held if a surcharge or passive cohesion acts there."
)


@dataclass(frozen=True)
class Resultant:
    """``covered`` is the share of the wall that lies between the first point and the last."""

    thrust: float
    height: float | None
    covered: float


def resultant(test: WallTest) -> Resultant | None:
    """Integrate one stage's pressures by ``RULE``, or return ``None`` if they are too few to be a
    profile.
    """
    case, height = test.case, test.case.wall.height
    if len(test.observations) < PROFILE_POINTS:
        return None
    rows = np.array([(point.depth, point.value) for point in test.points], float).reshape(-1, 2)
    rows = rows[case.on_wall(rows[:, 0])]
    depth, group = np.unique(rows[:, 0].clip(0, height), return_inverse=True)
    if len(depth) < PROFILE_POINTS:
        return None
    pressure = np.bincount(group, rows[:, 1]) / np.bincount(group)
    loaded = case.ground.surcharge > 0 or (case.state == "passive" and case.layers[0].cohesion > 0)
    at_top = pressure[0] if loaded else 0.0
    z, p = np.r_[0, depth, height], np.r_[at_top, pressure, pressure[-1]]
    thrust = area(z, p)
    arm = first_moment(z, p) / thrust if thrust > 0 else None
    return Resultant(thrust, arm, float(depth[-1] - depth[0]) / height)
