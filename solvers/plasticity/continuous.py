"""The continuous limit field, extrapolated from two nets of characteristics."""

import logging
import math

import numpy as np

from ..case import Case
from ..classical.rankine import crack_depth
from ..common.preconditions import require
from ..result import Array, NotApplicable
from .characteristics import Field, NeedsDiscontinuity, Net
from .stresses import WallStresses

_log = logging.getLogger(__name__)

# Arcs and fan rays of the coarser of two nets, from which the answer is extrapolated.
ARCS, RAYS = 28, 6
# Unloaded cohesionless soil has no stress at the corner to start from. It is given a load of this
# share of γH, which leaves the pressure's gradient at the foot unchanged.
SEED_LOAD = 1e-4
# An answer that is extrapolated by more than this share is refused.
COARSE = 0.03
UNRESOLVED = "the net of characteristics cannot resolve so sharp a field"


def continuous_field(case: Case, folds: bool = False) -> WallStresses:
    """Build the stress field of one dry, static soil that has strength and does not crack to the
    foot of the wall.
    """
    soil, height, top = case.layers[0], case.wall.height, crack_depth(case)
    load = case.ground.surcharge + soil.unit_weight * top
    seed = SEED_LOAD * soil.unit_weight * height
    similar = load + soil.cohesion < seed / 100
    field = Field(case, seed if similar else load, folds)
    with np.errstate(all="ignore"):  # a field that breaks down is refused by its values
        coarse, fine = _nets(field, height - top)
    z, stress = _extrapolated(field, coarse, fine)
    depth = np.r_[z[z < height - top], height - top]
    normal = np.asarray(np.interp(depth, z, stress))
    change = abs(np.interp(depth[-1], *_wall_stress(field, fine)) / normal[-1] - 1)
    _log.info("two nets of characteristics, extrapolated by %.1e", change)
    require(change < COARSE, UNRESOLVED)
    require(normal.min() > -1e-6 * normal.max(), "the field would pull on the wall")
    if similar:
        depth = depth[[0, -1]]
        normal = depth * (stress[-1] - stress[-2]) / (z[-1] - z[-2])
    if top:
        depth, normal = np.r_[0.0, top + depth[:-1], height], np.r_[0.0, normal]
    normal = np.maximum(normal, 0.0)
    lines, slip = _drawing(field, fine, top)
    rays = fine.wall[3, fine.wall[1] <= height] + field.spread
    shear = field.k * math.tan(field.delta) * normal
    return WallStresses(
        depth / height, normal, shear, slip, lines, "fold" if folds else "fan", rays.min(), change
    )


def _nets(field: Field, depth: float) -> tuple[Net, Net]:
    """Return two nested nets that reach just past the foot, graded towards the corner."""
    scale = (field.load + field.soil.cohesion) / field.soil.unit_weight
    reach = depth

    def net(fineness: int, coarseness: int = 1) -> Net:
        # Arcs crowd where the load and the weight are comparable, and again near the foot.
        shares = np.linspace(0, 1, ARCS * fineness // coarseness + 1)
        distances = scale * np.expm1(math.log1p(reach / scale) * shares * (1.6 - 0.6 * shares))
        built = field.net(distances, RAYS * fineness // coarseness)
        require(np.isfinite(built.wall).all() and built.wall[1, -1] > 0, UNRESOLVED)
        return built

    reach *= 1.3 * depth / net(1, 2).wall[1, -1]
    for _ in range(5):
        coarse = net(1)
        if 1.1 < coarse.wall[1, -1] / depth < 2:
            fine = net(2)
            require(fine.wall[1, -1] > 1.02 * depth, UNRESOLVED)
            if not field.folds:
                _require_unfolded(field, fine)
            return coarse, fine
        reach *= 1.3 * depth / coarse.wall[1, -1]
    raise NotApplicable(UNRESOLVED)


def _require_unfolded(field: Field, net: Net) -> None:
    """Refuse a net in which characteristics of one family cross, so that an arc turns back on
    itself.
    """
    x, z, _, theta = net.nodes
    arc = theta[:, 1:] - field.spread
    progress = field.k * (np.diff(x) * np.sin(arc) + np.diff(z) * np.cos(arc))
    backwards = np.nansum(np.minimum(progress, 0.0), axis=1)
    if np.any(backwards < -2e-3 * net.wall[1]):
        raise NeedsDiscontinuity


def _wall_stress(field: Field, net: Net) -> tuple[Array, Array]:
    return net.wall[1], field.normal_stress(net.wall)


def _extrapolated(field: Field, coarse: Net, fine: Net) -> tuple[Array, Array]:
    """Depth and normal stress on the wall, with the second-order error taken out."""
    z, stress = _wall_stress(field, fine)
    pairs = zip((z, stress), _wall_stress(field, coarse), strict=True)
    index = np.arange(len(z))
    z, stress = (f + np.interp(index, index[::2], f[::2] - c) / 3 for f, c in pairs)
    require(np.diff(z) > 0, UNRESOLVED)
    return z, stress


def _drawing(field: Field, net: Net, top: float) -> tuple[list[Array], float | None]:
    """Return some of the lines, and the angle of the chord of the arc through the foot."""
    height, wall = field.case.wall.height, net.wall
    x, z = net.nodes[:2]
    # Each arc goes on through Rankine's zone to the surface, or to the depth of the cracks.
    shares = np.linspace(1, 0, 17)[:, None]
    depth = shares * (z[:, 0] + x[:, 0] * field.gradient)
    angle = field.rankine((depth[1:] + depth[:-1]) / 2)[1] - field.spread
    rise = np.cos(angle) + np.sin(angle) * field.gradient
    endless = np.abs(rise).min() < 1e-6  # at the angle of repose the arcs follow the surface
    steps = np.zeros_like(rise) if endless else np.diff(depth, axis=0) / rise
    beyond = [np.cumsum(steps * f(angle), axis=0) + v[:, 0] for f, v in ((np.sin, x), (np.cos, z))]
    end = [np.interp(height - top, wall[1], values[-1]) for values in beyond]
    chord = math.atan2(height - top - end[1], end[0] - height * math.tan(field.batter))

    arcs = _arcs_at(wall, np.linspace(0, height - top, 13)[1:])
    points = np.stack([x, z], axis=-1)
    outside = np.stack(beyond, axis=-1)[::-1]
    lines = [np.concatenate([outside[:, i], points[i]]) for i in arcs]
    rays = _arcs_at(wall, wall[1, arcs[-1]] * np.linspace(0, 1, 13) ** 2)
    columns = [*range(0, net.fan, 4), *(net.fan + ray for ray in rays)]
    lines += [points[: arcs[-1] + 1, j] for j in columns]
    slip = field.case.ground.slope if endless else math.degrees(chord)
    return [line[np.isfinite(line[:, 0])] + [0, top] for line in lines], slip


def _arcs_at(wall: Array, depths: Array) -> list[int]:
    return sorted(set(np.searchsorted(wall[1], depths).tolist()))
