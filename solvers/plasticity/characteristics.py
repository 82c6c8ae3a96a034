"""A net of stress characteristics between Rankine's zone and a rough wall.

x runs into the soil and z downwards, from the corner where the loaded surface meets the wall.
A node is (x, z, p, θ): p is the mean stress and θ the angle of σ1 from the vertical. *Rays* fan
out from the corner and then leave the wall; *arcs* cross them, from Rankine's zone to the wall.
With k = +1 active and −1 passive, μ = 45° − φ/2 and R = p sin φ + c cos φ,

    along a ray, dx/dz = tan(θ + kμ) and dp + 2kR dθ/cos φ = γ (dz − k tan φ dx),

and along an arc the same with −k. Node (arc i, ray j) needs (i − 1, j) and (i, j − 1).
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..case import Case
from ..classical.rankine import horizontal_stress
from ..common.preconditions import sign
from ..result import Array
from . import marching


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
        self._given = marching.Constants(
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
            marching.fill(nodes, self._given)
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
        backwards = theta - marching.wall_angle(self._given, p) <= -1e-6
        if backwards and not self.folds:
            raise NeedsDiscontinuity
        low, high = (-math.pi / 2, 0.0) if backwards else (0.0, math.pi)
        for _ in range(45):
            turn = (low + high) / 2
            if theta - turn > marching.wall_angle(self._given, self._in_the_fan(turn)):
                low = turn
            else:
                high = turn
        return low
