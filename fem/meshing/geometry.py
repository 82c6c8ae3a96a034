"""The block of ground that is modelled, and how the wall moves against it.

The origin is the top of the wall, y points up and the soil lies towards +x.
"""

import math
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

import numpy as np

from ...solvers.case import Case
from ...solvers.common import surface
from ...solvers.common.diagram import pivot_arm
from ...solvers.common.preconditions import require, sign
from ...solvers.result import Array
from ..surface_loads import patches

# A roller side is vertical or level. A rough side and a face are contacts that do not move: the
# first is as strong as the soil beside it, and the second has the friction of the box.
SideKind = Literal["wall", "roller", "rough", "fixed", "face", "surface"]

# The block is widened to take in the loads that begin within so many wall heights.
LOADED_REACH = 20.0
# Kinks of the load that are closer than this share of the wall's height to a corner are left out.
SAME_CORNER = 2e-4


@dataclass(frozen=True, eq=False)
class Geometry:
    """A polygon whose corners run anticlockwise; side i joins corner i to the next.

    The wall is side 0. ``levels`` are the y of horizontal lines that the mesh must follow.
    The wall's motion, for a unit displacement, is ``shift`` plus ``spin`` about the origin.
    ``far`` and ``base`` are the x and y at which ground that really goes on is cut off.
    ``kinks`` are corners at which a load changes: rows of x, y and the size of element wanted.
    """

    corners: Array
    sides: tuple[SideKind, ...]
    shift: tuple[float, float]
    spin: float = 0.0
    levels: tuple[float, ...] = ()
    far: float = math.inf
    base: float = -math.inf
    kinks: tuple[tuple[float, float, float], ...] = ()

    @property
    def wall_length(self) -> float:
        return float(np.linalg.norm(self.corners[1] - self.corners[0]))

    @property
    def wall_axes(self) -> Array:
        """Rows: the unit normal into the soil, and the unit tangent from top to foot."""
        tx, ty = (self.corners[1] - self.corners[0]) / self.wall_length
        return np.array([[-ty, tx], [tx, ty]])

    def distances(self, points: Array) -> Array:
        """Return the distance from each point to each side."""
        along = np.roll(self.corners, -1, axis=0) - self.corners
        offset = points[:, None] - self.corners
        share = np.clip((offset * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
        return np.asarray(np.linalg.norm(offset - share[..., None] * along, axis=2))

    def motion(self, points: Array) -> Array:
        """Return the motion of these points of the wall for a unit displacement."""
        return np.asarray(self.shift + self.spin * points[:, ::-1] * [-1, 1])


def layer_bottoms(case: Case) -> list[float]:
    """Return the depths of the boundaries between layers; the last layer has no bottom."""
    return list(accumulate(layer.thickness or 0.0 for layer in case.layers[:-1]))


def wall_geometry(case: Case, enlarge: float = 1.0, has_rough_side: bool = False) -> Geometry:
    """Ground 4H wide and 2H deep, or more where the mechanism is expected to be long; or a box."""
    height, box = case.wall.height, case.box
    foot = height * math.tan(math.radians(case.wall.batter))
    breaks = surface.breaks(case)[1:]
    width = _far_side(case, foot, enlarge)
    top = [
        *breaks[breaks[:, 0] < width - 1e-6 * height],
        (width, float(surface.rise_at(case, width))),
    ]
    kinks = _kinks(case, [0.0, *(x for x, _ in top)])
    top = sorted([*top, *(kink[:2] for kink in kinks)], key=lambda corner: corner[0])
    lowest, highest = min(rise for _, rise in top), max(rise for _, rise in top)
    require(max(highest, -lowest) < 100 * enlarge * height, "the slope is too steep to mesh")

    corners: list[tuple[float, float]] = [(0, 0), (foot, -height)]
    # Vertical planes carry shear in a slope or an earthquake, which rollers would release.
    is_sheared = (surface.gradients(case) != 0) | (case.seismic.kh != 0)
    if box.floor:
        require(lowest > -0.99 * height, "the surface falls to the floor")
        base = -height
        sides: list[SideKind] = ["wall", "rough"]
    else:
        # Passive soil goes down under an overhanging wall, as it does under a footing.
        below = max(height, -1.5 * foot) if case.state == "passive" else height
        under_face = foot * surface.gradients(case)[0]
        base = -height - enlarge * below + min(under_face, 0.0) + min(lowest, 0.0)
        corners.append((foot, base))
        sides = ["wall", "rough" if is_sheared[0] or has_rough_side else "roller", "fixed"]
    if box.length is not None:
        sides.append("face")
    else:
        sides.append("fixed" if is_sheared[np.searchsorted(breaks[:, 0], width)] else "roller")
    corners += [(width, base), *((x, rise) for x, rise in reversed(top))]
    sides += ["surface"] * len(top)

    shift, spin = _movement(case)
    depths = {*layer_bottoms(case), case.water_depth}
    return Geometry(
        corners=np.array(corners, dtype=float),
        sides=tuple(sides),
        shift=shift,
        spin=spin,
        levels=tuple(sorted(-d for d in depths if base + 1e-6 * height < -d < max(highest, 0.0))),
        far=width if box.length is None else math.inf,
        base=-math.inf if box.floor else base,
        kinks=tuple(kinks),
    )


def _far_side(case: Case, foot: float, enlarge: float) -> float:
    """Return the distance in m from the top of the wall to the far side of the ground."""
    height = case.wall.height
    if case.box.length is not None:
        return foot + case.box.length
    unloaded = enlarge * math.hypot(height, min(foot, 0.0)) * _width(case) + max(foot, 0.0)
    width = unloaded
    for patch in patches(case):
        if patch.left < LOADED_REACH * height:
            end = min(patch.right, max(patch.left, 0.0) + 2 * unloaded)
            width = max(width, end + enlarge * height)
    # A break just inside the far side would leave a sliver of an element.
    if np.any(np.abs(surface.breaks(case)[1:, 0] - width) < 0.05 * height):
        width += 0.1 * height
    return width


def _kinks(case: Case, corners: list[float]) -> list[tuple[float, float, float]]:
    """Return the further corners that the surface needs.

    ``corners`` are the distances of those that it has already, the far one last.
    """
    height, far, found = case.wall.height, corners[-1], list[tuple[float, float, float]]()
    for patch in patches(case):
        size = min(patch.ramp or math.inf, (patch.right - patch.left) / 2, height / 5) / 2
        for x in patch.kinks:
            taken = np.array([*corners, *(kink[0] for kink in found)])
            if 0 < x < far and np.abs(taken - x).min() > SAME_CORNER * height:
                found.append((x, float(surface.rise_at(case, x)), size))
    return found


def _movement(case: Case) -> tuple[tuple[float, float], float]:
    """Return the shift and spin by which the point that moves most goes a unit horizontally."""
    away = sign(case.state)
    if case.pivot is None:
        return (-away, 0.0), 0.0
    spin = (away if case.pivot > 0 else -away) / pivot_arm(case)
    lean = math.tan(math.radians(case.wall.batter))
    return (-spin * case.pivot, -spin * case.pivot * lean), spin


def _width(case: Case) -> float:
    """Return the block's width in wall heights: a quarter more than Prandtl's passive mechanism in
    weightless soil.
    """
    if case.state == "active":
        return 4.0
    phi = math.radians(max(span.layer.phi for span in case.spans))
    delta = max(span.delta for span in case.spans)
    fan = max(math.radians(1.6 * delta - case.wall.batter + case.ground.slope), 0.0)
    reach = math.tan(math.pi / 4 + phi / 2) * math.exp(min(0.8 * fan * math.tan(phi), 2.5))
    return max(4.0, 1.25 * reach)
