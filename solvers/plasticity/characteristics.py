"""The continuous limit field, from nets of stress characteristics that end on a rough wall.

x runs into the soil and z downwards, from the corner where the loaded surface meets the wall.
A node is (x, z, p, θ): p is the mean stress and θ the angle of σ1 from the vertical. *Rays* fan
out from the corner and then leave the wall; *arcs* cross them, from Rankine's zone to the wall.
With k = +1 active and −1 passive, μ = 45° − φ/2 and R = p sin φ + c cos φ,

    along a ray, dx/dz = tan(θ + kμ) and dp + 2kR dθ/cos φ = γ (dz − k tan φ dx),

and along an arc the same with −k. Node (arc i, ray j) needs (i − 1, j) and (i, j − 1).

The march from node to node is plain arithmetic, so numba can compile it, to the same answers bit
for bit. Loading numba takes as long as some seventy walls do, so a process does that only once it
has solved about as many.
"""

import logging
import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count
from typing import Any, Literal, NamedTuple

import numpy as np

from ..case import Case
from ..classical.rankine import crack_depth, horizontal_stress
from ..common.preconditions import require, sign
from ..result import Array, NotApplicable

_log = logging.getLogger(__name__)

# Arcs and fan rays of the coarser of two nets, from which the answer is extrapolated.
ARCS, RAYS = 28, 6
# Unloaded cohesionless soil has no stress at the corner to start from. It is given a load of this
# share of γH, which leaves the pressure's gradient at the foot unchanged.
SEED_LOAD = 1e-4
# An answer that is extrapolated by more than this share is refused.
COARSE = 0.03
UNRESOLVED = "the net of characteristics cannot resolve so sharp a field"
# x, z, p and θ.
Node = tuple[float, float, float, float]
# A wall takes three nets.
NETS_BEFORE_COMPILING = 200
_nets_marched = count()


@dataclass(frozen=True, eq=False)
class WallStresses:
    """Stresses in kPa at ``shares`` of the way down the face; shear is positive towards its foot.

    ``lines`` are characteristics, as rows of distance from the top and depth in m. Between the
    wall and Rankine's zone lies a ``fan``, a ``jump``, or a ``fold`` that stands in for a jump; or
    that zone reaches the wall itself.
    ``ray`` is the least angle from the vertical, in radians, at which a fan's rays leave the wall.
    """

    shares: Array
    normal: Array
    shear: Array
    slip_angle: float | None
    lines: list[Array]
    kind: Literal["fan", "jump", "fold", "rankine"]
    ray: float = 0.0
    extrapolated_by: float = 0.0


class Constants(NamedTuple):
    """The soil and the wall, in kN, m and radians. ``k`` is +1 if active and −1 if passive."""

    k: float
    unit_weight: float
    phi: float
    cohesion: float
    delta: float
    batter: float


def wall_angle(given: Constants, p: float) -> float:
    """Return θ where the shear on the wall is its normal stress times tan δ."""
    turn = 0.0
    if given.delta:
        radius = p * math.sin(given.phi) + given.cohesion * math.cos(given.phi)
        share = p * math.sin(given.delta) / radius
        turn = math.asin(max(min(share, 1.0), -1.0))  # beyond 1 only by rounding, at δ = φ
    # σ1 is upright in active soil and lies flat in passive soil.
    quarter_turn = 0.0 if given.k > 0 else math.pi / 2
    return given.batter + (given.k * given.delta - turn) / 2 + quarter_turn


def _fill(nodes: Array, given: Constants) -> None:
    """Complete a net, by arc and ray, whose first arc and first ray are known.

    It raises ``ArithmeticError`` or ``ValueError``, or leaves NaN, if the field breaks down.
    """
    march = _march if next(_nets_marched) < NETS_BEFORE_COMPILING else _compiled()
    march(nodes, tuple(given))


@cache
def _compiled() -> Any:
    """Return the march as machine code, which is kept on disk if it can be."""
    from numba import extending, njit

    for function in (wall_angle, _node, _cross, _on_wall):
        extending.register_jitable(function)
    try:
        return njit(cache=True)(_march)
    except RuntimeError:  # there is no folder to keep it in
        return njit(_march)


def _march(nodes: Array, values: tuple[float, ...]) -> None:
    """Follow each arc from Rankine's zone to the wall."""
    given = Constants(*values)
    spread, drag = given.k * (math.pi / 4 - given.phi / 2), given.k * math.tan(given.phi)
    cohesion = 2 * given.k * given.cohesion
    fan = nodes.shape[1] - nodes.shape[0]
    last = [_node(nodes[0, ray]) for ray in range(fan + 1)]
    for arc in range(1, len(nodes)):
        own = [_node(nodes[arc, 0])]
        for ray in range(1, len(last)):
            known = last[ray], own[-1], last[ray - 1]
            own.append(_cross(known, spread, drag, cohesion, given.unit_weight))
        own.append(_on_wall(given, own[-1], spread, drag, cohesion))
        for ray in range(len(own)):
            row = nodes[arc, ray]  # assigning it whole would take seconds to compile
            row[0], row[1], row[2], row[3] = own[ray]
        last = own


def _node(row: Array) -> Node:
    return float(row[0]), float(row[1]), float(row[2]), float(row[3])


def _cross(
    known: tuple[Node, Node, Node], spread: float, drag: float, cohesion: float, weight: float
) -> Node:
    """Find where the first node's ray meets the second's arc. The third lies opposite."""
    (xa, za, pa, ta), (xb, zb, pb, tb), opposite = known
    p = max(pa + pb - opposite[2], min(pa, pb))
    theta = ta + tb - opposite[3]
    dx, dz = xb - xa, zb - za
    x = z = 0.0
    for _ in range(2):
        ray, arc = (ta + theta) / 2 + spread, (tb + theta) / 2 - spread
        along = (dx * math.cos(arc) - dz * math.sin(arc)) / math.sin(ray - arc)
        x, z = along * math.sin(ray), along * math.cos(ray)
        from_ray = pa + weight * (z - drag * x)
        from_arc = pb + weight * (z - dz + drag * (x - dx))
        ra, rb = (pa + p) * drag + cohesion, (pb + p) * drag + cohesion
        theta = (from_ray - from_arc + ra * ta + rb * tb) / (ra + rb)
        p = (from_ray - (pa * drag + cohesion) * (theta - ta)) / (1 + drag * (theta - ta))
    return xa + x, za + z, p, theta


def _on_wall(given: Constants, last: Node, spread: float, drag: float, cohesion: float) -> Node:
    """Find where a node's arc meets the wall."""
    xb, zb, pb, tb = last
    x, z, p, theta = last
    for _ in range(6 if cohesion else 1):
        theta = wall_angle(given, p)
        arc = (tb + theta) / 2 - spread
        along = (zb * math.sin(arc) - xb * math.cos(arc)) / math.sin(arc - given.batter)
        x, z = along * math.sin(given.batter), along * math.cos(given.batter)
        weight = given.unit_weight * (z - zb + drag * (x - xb))
        p = (pb + weight + (pb * drag + cohesion) * (theta - tb)) / (1 - drag * (theta - tb))
    return x, z, p, theta


class NeedsDiscontinuity(Exception):
    """The wall is too smooth for its slope or batter: the stresses must jump somewhere."""


@dataclass(frozen=True, eq=False)
class Net:
    """``nodes`` is (x, z, p, θ) by arc and ray; NaN marks a ray that leaves the wall lower down."""

    nodes: Array
    fan: int

    @cached_property
    def wall(self) -> Array:
        arcs = np.arange(self.nodes.shape[1])
        return self.nodes[:, arcs, self.fan + arcs]


class Field:
    """The constants of one problem; ``load`` acts on the surface.

    With ``folds``, the fan may turn backwards and the net overlap itself. That stands in for a
    stress discontinuity, with an error of the third order in the angle turned.
    """

    def __init__(self, case: Case, load: float, folds: bool = False) -> None:
        self.folds = folds
        self.case, self.load, self.soil = case, load, case.layers[0]
        phi = math.radians(self.soil.phi)
        self.k = sign(case.state)
        self.sine, self.cosine, self.tangent = math.sin(phi), math.cos(phi), math.tan(phi)
        self.strength = self.soil.cohesion * self.cosine
        # σ1 is upright in active soil and lies flat in passive soil.
        self.quarter_turn = 0.0 if case.state == "active" else math.pi / 2
        self.spread = self.k * (math.pi / 4 - phi / 2)
        self.delta, self.batter = math.radians(case.wall.delta), math.radians(case.wall.batter)
        self.gradient = math.tan(math.radians(case.ground.slope))
        self._given = Constants(
            float(self.k), self.soil.unit_weight, phi, self.soil.cohesion, self.delta, self.batter
        )

    def rankine(self, depth: Array) -> tuple[Array, Array]:
        """p and θ at a vertical depth below the surface."""
        load = self.load + self.soil.unit_weight * np.maximum(depth, 0.0)
        across = horizontal_stress(self.case, self.soil, load)
        down = load + across * self.gradient**2
        double = np.arctan2(-2 * self.k * across * self.gradient, self.k * (down - across))
        return (across + down) / 2, double / 2 + self.quarter_turn

    def normal_stress(self, wall: Array) -> Array:
        radius = wall[2] * self.sine + self.strength
        return np.asarray(wall[2] - radius * np.cos(2 * (wall[3] - self.batter)))

    def net(self, distances: Array, fan: int) -> Net:
        """Build the arcs that leave Rankine's zone at these distances from the corner."""
        arcs = len(distances) - 1
        nodes = np.full((arcs + 1, fan + arcs + 1, 4), np.nan)
        nodes[:, 0] = self._edge(distances).T
        _, theta = self._at_the_corner
        turns = [self._fan_angle * ray / fan for ray in range(fan + 1)]
        nodes[0, : fan + 1] = [(0, 0, self._in_the_fan(turn), theta - turn) for turn in turns]
        with suppress(ArithmeticError, ValueError):  # what is left as NaN refuses the field
            _fill(nodes, self._given)
        return Net(nodes.transpose(2, 0, 1), fan)

    def _edge(self, distances: Array) -> Array:
        """Return the ray that bounds Rankine's zone; it curves only under a cohesive slope."""
        x, z, depth = np.zeros((3, len(distances)))
        lengths = distances[1:] - distances[:-1]
        for _ in range(5 if self.gradient and self.strength else 1):
            angle = self.rankine((depth[1:] + depth[:-1]) / 2)[1] + self.spread
            x[1:], z[1:] = (lengths * np.sin(angle)).cumsum(), (lengths * np.cos(angle)).cumsum()
            depth = z + x * self.gradient
        return np.array([x, z, *self.rankine(depth)])

    @cached_property
    def _at_the_corner(self) -> tuple[float, float]:
        """p and θ where Rankine's zone meets the wall."""
        p, theta = self.rankine(np.zeros(1))
        return float(p[0]), float(theta[0])

    def _in_the_fan(self, turn: float) -> float:
        """Return p at the corner, so many radians into the fan, as in weightless soil."""
        p, _ = self._at_the_corner
        rate = -2 * self.k * self.tangent * turn
        growth = math.expm1(rate) / rate if rate else 1.0
        return p - 2 * self.k * (p * self.sine + self.strength) / self.cosine * turn * growth

    @cached_property
    def _fan_angle(self) -> float:
        """How far σ1 turns at the corner, in radians, between Rankine's zone and the wall."""
        p, theta = self._at_the_corner
        backwards = theta - wall_angle(self._given, p) <= -1e-6
        if backwards and not self.folds:
            raise NeedsDiscontinuity
        low, high = (-math.pi / 2, 0.0) if backwards else (0.0, math.pi)
        for _ in range(45):
            turn = (low + high) / 2
            if theta - turn > wall_angle(self._given, self._in_the_fan(turn)):
                low = turn
            else:
                high = turn
        return low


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
