"""Finding the nodes of a net of characteristics one after another, by the trapezoid rule.

``characteristics`` has the equations. These functions are plain arithmetic, so numba can compile
them, to the same answers bit for bit. Loading numba takes as long as some seventy walls do, so a
process does that only once it has solved about as many.
"""

import math
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from ..result import Array

# x, z, p and θ.
Node = tuple[float, float, float, float]
# A wall takes three nets.
NETS_BEFORE_COMPILING = 200
_nets_marched = count()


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


def fill(nodes: Array, given: Constants) -> None:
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
