"""The limit pressure in associated Mohr-Coulomb soil, by the method of characteristics."""

import logging
import math
from dataclasses import dataclass, replace

import numpy as np

from ..case import Case
from ..classical.rankine import crack_depth
from ..common.diagram import from_diagram, inclined
from ..common.preconditions import require
from ..domain import ONE_DRY_SOIL
from ..method import Method
from ..result import Array, NotApplicable, Result
from .characteristics import DISCONTINUOUS, Field, Net

_log = logging.getLogger(__name__)

# Arcs and fan rays of the coarser of two nets, from which the answer is extrapolated.
ARCS, RAYS = 28, 6
# Unloaded cohesionless soil has no stress at the corner to start from. It is given a load of this
# share of γH, which leaves the pressure's gradient at the foot unchanged.
SEED_LOAD = 1e-4
CRACKED = "with a tension crack behind a translating wall its field is safe, but not the exact one"
STICKS = "soil sticks to so rough a wall at this batter, so its field is not the exact one"
# How far beyond the vertical the rays may leave a wall that rotates about its base. No theorem
# gives it: the bounds confirm the field up to here, and refute it well beyond.
ROTATING_RAYS = math.radians(20)
NOT_ASSOCIATED = "assumes associated flow, so it is not exact for soil that dilates less"
# An answer that is extrapolated by more than this share is refused.
COARSE = 0.03
UNRESOLVED = "the net of characteristics cannot resolve so sharp a field"


@dataclass(frozen=True, eq=False)
class SlipLines:
    """Both families of characteristics, each line as rows of distance from the top and depth."""

    lines: list[Array]


def _solve(case: Case) -> Result:
    soil, height = case.layers[0], case.wall.height
    top = crack_depth(case)
    require(not (top and case.wall.batter), "has no field with a tension crack at a battered wall")
    if top >= height:
        return from_diagram(case, [0.0, height], 0.0)
    if soil.phi < 1e-3 and not soil.cohesion:
        return _fluid(case)
    load = case.ground.surcharge + soil.unit_weight * top
    seed = SEED_LOAD * soil.unit_weight * height
    similar = load + soil.cohesion < seed / 100
    field = Field(case, seed if similar else load)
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
    force = np.maximum(normal, 0.0) / (math.cos(field.delta) * math.cos(field.batter))
    lines, slip = _drawing(field, fine, top)
    result = from_diagram(case, depth, *inclined(case, force), slip_angle=slip)
    return replace(
        result,
        warnings=_cautions(field, fine, top),
        details={"extrapolated_by": float(change)},
        solution=SlipLines(lines),
    )


def _cautions(field: Field, net: Net, crack: float) -> tuple[str, ...]:
    """Why the field, which is always in equilibrium, may not be the exact one."""
    case, found = field.case, []
    translating = case.wall.movement == "translation"
    # The soil at the wall moves at right angles to the rays. It slides along a translating face in
    # the sense that the friction assumes only if they leave it on the soil's side of the vertical.
    rays = net.wall[3, net.wall[1] <= case.wall.height] + field.spread
    sticks = field.delta > 0 and rays.min() < (-1e-6 if translating else -ROTATING_RAYS)
    if sticks or (translating and math.cos(field.batter + field.k * field.delta) <= 0):
        found.append(STICKS)
    if crack and translating:
        found.append(CRACKED)
    if field.soil.dilation is not None and field.soil.dilation < field.soil.phi:
        found.append(NOT_ASSOCIATED)
    return tuple(found)


def _fluid(case: Case) -> Result:
    require(case.ground.slope == 0, "a soil with no strength cannot hold a slope")
    depth = np.array([0.0, case.wall.height])
    pressure = case.ground.surcharge + case.layers[0].unit_weight * depth
    return from_diagram(case, depth, pressure, pressure * math.tan(math.radians(case.wall.batter)))


def _nets(field: Field, depth: float) -> tuple[Net, Net]:
    """Two nested nets that reach just past the foot, graded towards the corner."""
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
            _require_unfolded(field, fine)
            return coarse, fine
        reach *= 1.3 * depth / coarse.wall[1, -1]
    raise NotApplicable(UNRESOLVED)


def _require_unfolded(field: Field, net: Net) -> None:
    """Where characteristics of one family cross, an arc turns back on itself."""
    x, z, _, theta = net.nodes
    arc = theta[:, 1:] - field.spread
    progress = field.k * (np.diff(x) * np.sin(arc) + np.diff(z) * np.cos(arc))
    backwards = np.nansum(np.minimum(progress, 0.0), axis=1)
    require(backwards >= -2e-3 * net.wall[1], DISCONTINUOUS)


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
    """Some of the lines, and the angle of the chord of the arc through the foot."""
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
    lines = [np.c_[np.r_[beyond[0][::-1, i], x[i]], np.r_[beyond[1][::-1, i], z[i]]] for i in arcs]
    rays = _arcs_at(wall, wall[1, arcs[-1]] * np.linspace(0, 1, 13) ** 2)
    columns = [*range(0, net.fan, 4), *(net.fan + ray for ray in rays)]
    lines += [np.c_[x[: arcs[-1] + 1, j], z[: arcs[-1] + 1, j]] for j in columns]
    slip = field.case.ground.slope if endless else math.degrees(chord)
    return [line[np.isfinite(line[:, 0])] + [0, top] for line in lines], slip


def _arcs_at(wall: Array, depths: Array) -> list[int]:
    return sorted(set(np.searchsorted(wall[1], depths).tolist()))


SLIP_LINE = Method(
    name="slip-line",
    function=_solve,
    summary="The plastic stress field by characteristics; its slip angle is the chord's",
    source="Sokolovskii's method; not read in the original, checked against limit analysis",
    domain=ONE_DRY_SOIL,
    equations=(
        r"\dfrac{dx}{dz} = \tan(\theta \pm \mu): \quad dp \pm 2(p\tan\varphi + c)\,d\theta = "
        r"\gamma\,(dz \mp \tan\varphi\,dx), \quad \mu = 45^\circ - \varphi/2",
    ),
)
