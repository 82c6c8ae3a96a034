"""A net of stress characteristics between Rankine's zone and a rough wall.

x runs into the soil and z downwards, from the corner where the loaded surface meets the wall.
A node is (x, z, p, θ): p is the mean stress and θ the angle of σ1 from the vertical. *Rays* fan
out from the corner and then leave the wall; *arcs* cross them, from Rankine's zone to the wall.
With k = +1 active and −1 passive, μ = 45° − φ/2 and R = p sin φ + c cos φ,

    along a ray, dx/dz = tan(θ + kμ) and dp + 2kR dθ/cos φ = γ (dz − k tan φ dx),

and along an arc the same with −k. Node (arc i, ray j) needs (i − 1, j) and (i, j − 1), so every
node with the same i + j is found at once.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..case import Case
from ..classical.rankine import horizontal_stress
from ..common.preconditions import sign
from ..result import Array


class NeedsDiscontinuity(Exception):
    """The wall is too smooth for its slope or batter: the stresses must jump somewhere."""


@dataclass(frozen=True, eq=False)
class Net:
    """``nodes`` is (x, z, p, θ) by arc and ray; NaN marks a ray that leaves the wall lower down."""

    nodes: Array
    fan: int

    @property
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

    def rankine(self, depth: Array) -> tuple[Array, Array]:
        """p and θ at a vertical depth below the surface."""
        load = self.load + self.soil.unit_weight * np.maximum(depth, 0.0)
        across = horizontal_stress(self.case, self.soil, load)
        down = load + across * self.gradient**2
        double = np.arctan2(-2 * self.k * across * self.gradient, self.k * (down - across))
        return (across + down) / 2, double / 2 + self.quarter_turn

    def wall_angle(self, p: float) -> float:
        """θ where the shear on the wall is its normal stress times tan δ."""
        share = p * math.sin(self.delta) / (p * self.sine + self.strength) if self.delta else 0.0
        turn = math.asin(max(min(share, 1.0), -1.0))  # beyond 1 only by rounding, at δ = φ
        return self.batter + (self.k * self.delta - turn) / 2 + self.quarter_turn

    def normal_stress(self, wall: Array) -> Array:
        radius = wall[2] * self.sine + self.strength
        return np.asarray(wall[2] - radius * np.cos(2 * (wall[3] - self.batter)))

    def net(self, distances: Array, fan: int) -> Net:
        """Build the arcs that leave Rankine's zone at these distances from the corner."""
        arcs = len(distances) - 1
        # Stored by diagonal i + j and then by arc.
        grid = np.full((fan + 2 * arcs + 1, 4, arcs + 1), np.nan)
        grid[np.arange(arcs + 1), :, np.arange(arcs + 1)] = self._edge(distances).T
        grid[: fan + 1, :, 0] = self._corner(grid[0, 2, 0], grid[0, 3, 0], fan).T
        for diagonal in range(2, len(grid)):
            first, last = max(1, (diagonal - fan + 2) // 2), min(arcs, diagonal - 1) + 1
            if first < last:
                before = slice(first - 1, last - 1)
                grid[diagonal, :, first:last] = self._cross(
                    grid[diagonal - 1, :, before],
                    grid[diagonal - 1, :, first:last],
                    grid[diagonal - 2, :, before],
                )
            arc, odd = divmod(diagonal - fan, 2)
            if arc > 0 and not odd:
                grid[diagonal, :, arc] = self._on_wall(*grid[diagonal - 1, :, arc].tolist())
        arc_index, ray_index = np.indices((arcs + 1, fan + arcs + 1))
        return Net(grid[arc_index + ray_index, :, arc_index].transpose(2, 0, 1), fan)

    def _edge(self, distances: Array) -> Array:
        """Return the ray that bounds Rankine's zone; it curves only under a cohesive slope."""
        depth = np.zeros_like(distances)
        for _ in range(5 if self.gradient and self.strength else 1):
            angle = self.rankine((depth[1:] + depth[:-1]) / 2)[1] + self.spread
            x, z = (np.r_[0, np.cumsum(np.diff(distances) * f(angle))] for f in (np.sin, np.cos))
            depth = z + x * self.gradient
        return np.array([x, z, *self.rankine(depth)])

    def _corner(self, p: float, theta: float, fan: int) -> Array:
        """Return the stresses of the fan's rays where they meet, as in weightless soil."""

        def stress(turn: float) -> float:
            rate = -2 * self.k * self.tangent * turn
            growth = math.expm1(rate) / rate if rate else 1.0
            return p - 2 * self.k * (p * self.sine + self.strength) / self.cosine * turn * growth

        backwards = theta - self.wall_angle(p) <= -1e-6
        if backwards and not self.folds:
            raise NeedsDiscontinuity
        low, high = (-math.pi / 2, 0.0) if backwards else (0.0, math.pi)
        for _ in range(45):
            turn = (low + high) / 2
            low, high = (
                (turn, high) if theta - turn > self.wall_angle(stress(turn)) else (low, turn)
            )
        turns = np.linspace(0, low, fan + 1)
        origin = np.zeros_like(turns)
        return np.array([origin, origin, [stress(each) for each in turns], theta - turns])

    def _cross(self, on_ray: Array, on_arc: Array, opposite: Array) -> Array:
        """Find where one node's ray meets another's arc, by the trapezoid rule."""
        (xa, za, pa, ta), (xb, zb, pb, tb) = on_ray, on_arc
        p, theta = np.maximum(pa + pb - opposite[2], np.minimum(pa, pb)), ta + tb - opposite[3]
        weight, drag = self.soil.unit_weight, self.k * self.tangent
        dx, dz, cohesion = xb - xa, zb - za, 2 * self.k * self.soil.cohesion
        for _ in range(2):
            ray, arc = (ta + theta) / 2 + self.spread, (tb + theta) / 2 - self.spread
            along = (dx * np.cos(arc) - dz * np.sin(arc)) / np.sin(ray - arc)
            x, z = along * np.sin(ray), along * np.cos(ray)
            from_ray = pa + weight * (z - drag * x)
            from_arc = pb + weight * (z - dz + drag * (x - dx))
            ra, rb = (pa + p) * drag + cohesion, (pb + p) * drag + cohesion
            theta = (from_ray - from_arc + ra * ta + rb * tb) / (ra + rb)
            p = (from_ray - (pa * drag + cohesion) * (theta - ta)) / (1 + drag * (theta - ta))
        return np.array([xa + x, za + z, p, theta])

    def _on_wall(self, xb: float, zb: float, pb: float, tb: float) -> tuple[float, ...]:
        drag, cohesion = self.k * self.tangent, 2 * self.k * self.soil.cohesion
        p = pb
        for _ in range(6 if self.strength else 1):
            theta = self.wall_angle(p)
            arc = (tb + theta) / 2 - self.spread
            along = (zb * math.sin(arc) - xb * math.cos(arc)) / math.sin(arc - self.batter)
            x, z = along * math.sin(self.batter), along * math.cos(self.batter)
            weight = self.soil.unit_weight * (z - zb + drag * (x - xb))
            p = (pb + weight + (pb * drag + cohesion) * (theta - tb)) / (1 - drag * (theta - tb))
        return x, z, p, theta
