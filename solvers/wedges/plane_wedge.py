"""The force that holds one plane wedge, in any ground.

Distances ξ are horizontal from the line of the back face, so a battered wall is upright in them and
areas keep their size. Depths are from the top of the wall. Weights are effective, the water's own
pressure being added afterwards. Where the plane passes from one layer to the next, the wedge is cut
parallel to the wall, and the force across the cut is parallel to the wall's.
"""

import math
from itertools import accumulate, pairwise

import numpy as np

from ..case import Case
from ..common import surface
from ..common.geostatic import overburden, water_pressure
from ..common.preconditions import sign
from ..result import Array

# Stands for no end, in wall heights.
FAR = 1e6


class Wedges:
    """Planes from the wall to the surface. The top ``crack`` metres of the ground only weigh."""

    def __init__(self, case: Case, crack: float) -> None:
        self.case, self.way, self._crack = case, sign(case.state), crack
        self.batter = math.radians(case.wall.batter)
        self._lean, far = math.tan(self.batter), FAR * case.wall.height
        x = np.r_[-far, surface.breaks(case)[:, 0], far]
        depth = crack - surface.rise_at(case, x)
        xi = x - depth * self._lean
        # Where the uncracked ground meets the wall. The nearest break loses least to rounding.
        nearest = max(int(np.searchsorted(xi, 0.0, side="right")) - 1, 1)
        before = nearest - 1 if xi[nearest] > 0 else nearest
        fall = (depth[before + 1] - depth[before]) / (xi[before + 1] - xi[before])
        self.top = float(depth[nearest] - xi[nearest] * fall)
        self._xi, self._depth = np.r_[0.0, xi[xi > 0]], np.r_[self.top, depth[xi > 0]]
        self._falls = np.diff(self._depth) / np.diff(self._xi)
        bottoms = accumulate(layer.thickness or 0.0 for layer in case.layers[:-1])
        self._bounds = [-math.inf, *bottoms, math.inf]
        self._kinks = sorted({*self._bounds[1:-1], case.water_depth} - {math.inf})

    def angles_to(self, z: Array, distances: Array) -> Array:
        """Of the planes from these depths on the wall to the ground at these distances."""
        depth = self._crack - surface.rise_at(self.case, distances)
        return np.asarray(np.arctan2(z - depth, distances - z * self._lean))

    def exit(self, z: Array, alpha: Array) -> tuple[Array, Array]:
        """ξ and the depth at which each plane first meets the ground; NaN if it never does."""
        climb = np.sin(alpha) * math.cos(self.batter) / np.cos(alpha - self.batter)
        xi = np.full(np.broadcast_shapes(z.shape, alpha.shape), np.nan)
        for index in reversed(range(len(self._falls))):
            start, closing = self._xi[index], climb + self._falls[index]
            gap = z - climb * start - self._depth[index]
            met = start + gap / np.where(closing > 0, closing, np.nan)
            xi = np.where((gap >= 0) & (met <= self._xi[index + 1] * (1 + 1e-12)), met, xi)
        return xi, z - climb * xi

    def force(self, z: Array, alpha: Array, delta: float, adhesion: Array) -> Array:
        """Across the face and along it by friction, in kN/m; NaN where the wedge cannot move.

        ``adhesion`` is the force of that along the face, down to each depth.
        """
        reach, end = self.exit(z, alpha)
        total, drop, kh, kv = (
            np.zeros_like(reach),
            end - z,
            self.case.seismic.kh,
            self.case.seismic.kv,
        )
        level = np.abs(drop) < 1e-12 * self.case.wall.height
        for layer, (top, bottom) in zip(self.case.layers, pairwise(self._bounds), strict=True):
            # The shares of the plane's length between which it is in this layer.
            crossings = [(bound - z) / np.where(level, -1e-300, drop) for bound in (top, bottom)]
            first, last = (
                np.clip(np.minimum(*crossings), 0, 1),
                np.clip(np.maximum(*crossings), 0, 1),
            )
            inside = last > first
            if not inside.any():
                continue
            ends = (first * reach, z + first * drop, last * reach, z + last * drop)
            weight = self._weight(*ends, wet=False)
            mass = self._weight(*ends, wet=True) if kh or kv else weight
            phi = self.way * math.radians(layer.phi)
            length = (last - first) * reach * math.cos(self.batter) / np.cos(alpha - self.batter)
            drive = (weight - kv * mass) * np.sin(alpha - phi)
            drive += self.way * (
                kh * mass * np.cos(alpha - phi) - layer.cohesion * length * math.cos(phi)
            )
            drive -= np.where(
                first == 0, self.way * adhesion * np.sin(alpha - phi - self.batter), 0.0
            )
            lever = np.cos(alpha - phi - self.way * delta - self.batter)
            total += np.where(inside, drive / np.where(lever > 1e-9, lever, np.nan), 0.0)
        if self.case.box.floor:
            total[end > self.case.wall.height] = np.nan
        return np.where(np.isnan(reach), np.nan, total)

    def _weight(self, xi0: Array, z0: Array, xi1: Array, z1: Array, wet: bool) -> Array:
        """Of the soil and loads above a stretch of the plane; ``wet`` counts the pore water too."""
        under = (xi1 - xi0) * self._mean_stress(z0, z1, wet)
        return np.asarray(under + self._above(xi1, wet) - self._above(xi0, wet))

    def _stress(self, depth: Array, wet: bool) -> Array:
        """The vertical stress at a depth, were the ground level with the top of the wall."""
        case = self.case
        stress = overburden(case, depth) + case.layers[0].unit_weight * np.minimum(depth, 0.0)
        return np.asarray(stress + water_pressure(case, depth) if wet else stress)

    def _mean_stress(self, start: Array, end: Array, wet: bool) -> Array:
        """Between two depths. It is linear between the kinks, so each piece's middle is exact."""
        low, high = np.minimum(start, end), np.maximum(start, end)
        mean = self._stress((low + high) / 2, wet)
        if not self._kinks:
            return mean
        cuts = [low, *(np.clip(kink, low, high) for kink in self._kinks), high]
        total = sum((b - a) * self._stress((a + b) / 2, wet) for a, b in pairwise(cuts))
        return np.asarray(np.divide(total, high - low, out=np.array(mean), where=high > low))

    def _above(self, xi: Array, wet: bool) -> Array:
        """From the wall to ξ: the loads, less the stress that the ground's own level stands for."""
        total, depth = np.zeros_like(xi), np.full_like(xi, self.top)
        for index, fall in enumerate(self._falls):
            run = np.clip(xi, self._xi[index], self._xi[index + 1]) - self._xi[index]
            start = np.full_like(run, self._depth[index])
            total -= run * self._mean_stress(start, start + fall * run, wet)
            depth += fall * run
        ground, first = self.case.ground, self.top * self._lean
        x = xi + depth * self._lean
        total += (x - first) * (ground.surcharge + self._stress(np.array(self._crack), wet))
        for strip in ground.strips:
            total += strip.pressure * np.clip(x - strip.start, 0.0, strip.width)
        for line in ground.lines:
            total += np.where((xi > 0) & (x >= line.start), line.load, 0.0)
        return total
