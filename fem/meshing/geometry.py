"""The block of ground that is modelled, and how the wall moves against it.

The origin is the top of the wall, y points up and the soil lies towards +x.
"""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

import numpy as np

from ...solvers.case import Case
from ...solvers.common.preconditions import require, sign
from ...solvers.result import Array

# A roller side is vertical or level. The soil may leave a rough side, but not slide along it.
SideKind = Literal["wall", "roller", "rough", "fixed", "surface"]

# Under a slope, the side below the heel is smooth for this share of the wall's height. A slip
# surface starts at the heel, which could not follow it if the side held it.
FREE_HEEL = 0.02


@dataclass(frozen=True, eq=False)
class Geometry:
    """A polygon whose corners run anticlockwise; side i joins corner i to the next.

    The wall is side 0. ``levels`` are the y of horizontal lines that the mesh must follow.
    The wall's motion, for a unit displacement, is ``shift`` plus ``spin`` about the origin.
    """

    corners: Array
    sides: tuple[SideKind, ...]
    shift: tuple[float, float]
    spin: float = 0.0
    levels: tuple[float, ...] = ()

    @property
    def wall_length(self) -> float:
        return float(np.linalg.norm(self.corners[1] - self.corners[0]))

    @property
    def wall_axes(self) -> Array:
        """Rows: the unit normal into the soil, and the unit tangent from top to foot."""
        tx, ty = (self.corners[1] - self.corners[0]) / self.wall_length
        return np.array([[-ty, tx], [tx, ty]])

    def distances(self, points: Array) -> Array:
        """From each point to each side."""
        along = np.roll(self.corners, -1, axis=0) - self.corners
        offset = points[:, None] - self.corners
        share = np.clip((offset * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
        return np.asarray(np.linalg.norm(offset - share[..., None] * along, axis=2))

    def motion(self, points: Array) -> Array:
        """Where a unit displacement of the wall takes these points of it."""
        return np.asarray(self.shift + self.spin * points[:, ::-1] * [-1, 1])


def layer_bottoms(case: Case) -> list[float]:
    """The depths of the boundaries between layers; the last layer has no bottom."""
    return list(accumulate(layer.thickness or 0.0 for layer in case.layers[:-1]))


def wall_geometry(case: Case, enlarge: float = 1.0) -> Geometry:
    """Ground 4H wide and 2H deep, or more where the mechanism is expected to be long."""
    height = case.wall.height
    foot = height * math.tan(math.radians(case.wall.batter))
    gradient = math.tan(math.radians(case.ground.slope))
    width = enlarge * math.hypot(height, min(foot, 0.0)) * _width(case) + max(foot, 0.0)
    # Passive soil goes down under an overhanging wall, as it does under a footing.
    below = max(height, -1.5 * foot) if case.state == "passive" else height
    base = -height - enlarge * below + min(foot * gradient, 0.0) + min(width * gradient, 0.0)
    require(width * abs(gradient) < 100 * height, "the slope is too steep to mesh")
    away = sign(case.state)
    shift, spin = {
        "translation": ((-away, 0.0), 0.0),
        "rotation-base": ((-away, -away * foot / height), away / height),
        "rotation-top": ((0.0, 0.0), -away / height),
    }[case.wall.movement]
    corners = [(0, 0), (foot, -height), (foot, base), (width, base), (width, width * gradient)]
    sides: list[SideKind] = ["wall", "roller", "fixed", "roller", "surface"]
    if gradient:  # vertical planes in a slope carry shear, which rollers would release
        corners.insert(2, (foot, -height * (1 + FREE_HEEL)))
        sides = ["wall", "roller", "rough", "fixed", "fixed", "surface"]
    depths = {*layer_bottoms(case), case.water_depth}
    top = max(width * gradient, 0.0)
    return Geometry(
        corners=np.array(corners, dtype=float),
        sides=tuple(sides),
        shift=shift,
        spin=spin,
        levels=tuple(sorted(-depth for depth in depths if base < -depth < top)),
    )


def _width(case: Case) -> float:
    """In wall heights: a quarter more than Prandtl's passive mechanism in weightless soil."""
    if case.state == "active":
        return 4.0
    phi = math.radians(max(span.layer.phi for span in case.spans))
    fan = max(math.radians(1.6 * case.wall.delta - case.wall.batter + case.ground.slope), 0.0)
    reach = math.tan(math.pi / 4 + phi / 2) * math.exp(min(0.8 * fan * math.tan(phi), 2.5))
    return max(4.0, 1.25 * reach)
