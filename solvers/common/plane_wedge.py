"""The force that holds one plane wedge, in any ground.

Distances ξ are horizontal from the line of the back face, so a battered wall is upright in them and
areas keep their size. Depths are from the top of the wall. Weights are effective, the water's own
pressure being added afterwards. Where the plane passes from one layer to the next, the wedge is cut
parallel to the wall, and the force across the cut is parallel to the wall's.
"""

import math

import numpy as np

from ..case import Case
from ..result import Array
from . import surface
from .geostatic import Strata
from .preconditions import sign

# Stands for no end, in wall heights.
FAR = 1e6
# A wedge's side is integrated over so many slices, and so many levels in each.
SLICES, LEVELS = 32, 8


def crack_depth(case: Case) -> float:
    """Return Rankine's crack depth, below the surface and within the top layer."""
    if case.state != "active":
        return 0.0
    first = case.spans[0]
    unconfined = 2 * first.layer.cohesion * math.tan(math.radians(45 + first.layer.phi / 2))
    load = max(unconfined - case.ground.surcharge, 0.0)
    depth = load / first.layer.unit_weight
    if depth > case.water_depth:
        buoyant = first.layer.wet_unit_weight - case.ground.water_unit_weight
        depth = case.water_depth + (load - first.layer.unit_weight * case.water_depth) / buoyant
    return min(depth, first.bottom) if len(case.spans) > 1 else depth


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

        self._strata = Strata.of(case)
        if len(self._strata.tops) > 1:
            self._add_corners(self._strata.tops[1:])
        self._falls = np.diff(self._depth) / np.diff(self._xi)
        self._boundaries = np.r_[-np.inf, self._strata.tops[1:], np.inf]
        soils = [case.layers[index] for index in self._strata.layers]
        self._phi = self.way * np.radians([soil.phi for soil in soils])
        self._cohesion = np.array([soil.cohesion for soil in soils])

    def _add_corners(self, levels: Array) -> None:
        """Break the ground where it crosses a level, so that each stretch is in one stratum."""
        xi, depth = self._xi, self._depth
        above = depth[:, None] - levels
        stretch, level = np.nonzero(above[:-1] * above[1:] < 0)
        run = np.diff(xi)[stretch] / np.diff(depth)[stretch]
        crossings = xi[stretch] + run * (levels[level] - depth[stretch])
        self._xi, order = np.unique(np.r_[xi, crossings], return_index=True)
        self._depth = np.r_[depth, levels[level]][order]

    def angles_to(self, z: Array, distances: Array) -> Array:
        """Return the angles of the planes from these depths to the ground at these distances."""
        depth = self._crack - surface.rise_at(self.case, distances)
        return np.asarray(np.arctan2(z - depth, distances - z * self._lean))

    def exit(self, z: Array, alpha: Array) -> tuple[Array, Array]:
        """Return ξ and the depth at which each plane first meets the ground; NaN if it never does.

        ``z`` is a column of depths on the wall, and ``alpha`` has a row of angles for each.
        """
        climb = np.sin(alpha) * math.cos(self.batter) / np.cos(alpha - self.batter)
        # A plane leaves the ground before the first corner that it passes above.
        to_corners = np.minimum.accumulate((z - self._depth[1:]) / self._xi[1:], axis=1)
        passed = np.array(list(map(np.searchsorted, -to_corners, -climb)))
        stretch = np.minimum(passed, len(self._falls) - 1)
        start, closing = self._xi[stretch], climb + self._falls[stretch]
        gap = z - climb * start - self._depth[stretch]
        is_met = (passed < len(self._falls)) & (closing > 0) & (z >= self.top)
        xi = start + gap / np.where(is_met, closing, np.nan)
        return xi, z - climb * xi

    def force(self, z: Array, alpha: Array, delta: float, adhesion: Array) -> Array:
        """Return the force across the face and along it by friction, in kN/m, for each plane of
        ``exit``. It is NaN where the wedge cannot move.

        ``adhesion`` is the force of that along the face, down to each depth.
        """
        reach, end = self.exit(z, alpha)
        drop = end - z
        drop = np.where(np.abs(drop) < 1e-12 * self.case.wall.height, -1e-300, drop)
        # From here on, the first axis runs over the strata or their boundaries. Each plane crosses
        # each boundary at a share of its length, and between two crossings lies one slice.
        shares = np.minimum(np.maximum((self._boundaries[:, None, None] - z) / drop, 0.0), 1.0)
        xi, depth = shares * reach, z + shares * drop
        first, last = np.minimum(shares[:-1], shares[1:]), np.maximum(shares[:-1], shares[1:])
        phi, cohesion = self._phi[:, None, None], self._cohesion[:, None, None]

        kh, kv = self.case.seismic.kh, self.case.seismic.kv
        weight = self._slices(xi, depth, is_total=False)
        drive = weight * np.sin(alpha - phi)
        if kh or kv:
            mass = self._slices(xi, depth, is_total=True)
            drive += mass * (self.way * kh * np.cos(alpha - phi) - kv * np.sin(alpha - phi))
        length = (last - first) * (reach * math.cos(self.batter) / np.cos(alpha - self.batter))
        drive -= self.way * cohesion * np.cos(phi) * length
        if adhesion.any():
            drive -= (first == 0) * self.way * adhesion * np.sin(alpha - phi - self.batter)
        lever = np.cos(alpha - phi - self.way * delta - self.batter)
        forces = drive / np.where(lever > 1e-9, lever, np.nan)
        total = np.where(last > first, forces, 0.0).sum(axis=0)
        if self.case.box.floor:
            total[end > self.case.wall.height] = np.nan
        return np.where(np.isnan(reach), np.nan, total)

    def mean_load(self, z: Array, alpha: Array) -> Array:
        """Return the effective weight of each wedge and its loads, over its reach, in kPa."""
        xi, depth = self._along(z, alpha)
        return np.asarray(self._slices(xi, depth, is_total=False).sum(axis=0) / xi[-1])

    def side_force(self, z: Array, alpha: Array, delta: float) -> Array:
        """Return by how much ``force`` is relieved, or raised if passive, by a drag against the
        wedge's velocity that equals σv′ on each unit of its area; in kN.

        Each load bears straight down on the slice beneath it.
        """
        xi, depth = self._along(z, alpha)
        ground = np.interp(xi, self._xi, self._depth)
        shares = (np.arange(LEVELS)[:, None, None] + 0.5) / LEVELS
        levels = ground[:, None] + shares * (depth - ground)[:, None]
        weight = self._slices(xi[:, None], levels, is_total=False).mean(axis=1)
        base, top = (depth[:-1] + depth[1:]) / 2, (ground[:-1] + ground[1:]) / 2
        phi = self._phi[np.searchsorted(self._strata.tops[1:], base)]
        lever = np.cos(alpha - phi - self.way * delta - self.batter)
        return np.asarray((weight * (base - top) / lever).sum(axis=0))

    def _along(self, z: Array, alpha: Array) -> tuple[Array, Array]:
        """Return ξ and the depth of evenly spaced points on each plane, along a new first axis."""
        reach, end = self.exit(z, alpha)
        shares = np.linspace(0, 1, SLICES + 1)[:, None, None]
        return shares * reach, z + shares * (end - z)

    def _slices(self, xi: Array, depth: Array, is_total: bool) -> Array:
        """Return the weight of the soil and loads above the plane, between successive points on it.

        A total weight counts the pore water too.
        """
        middle = (depth[:-1] + depth[1:]) / 2
        stress = self._strata.stress(middle, is_total)
        run = xi[1:] - xi[:-1]
        above = self._above(xi, is_total)
        return np.asarray(np.sign(run) * (run * stress + above[1:] - above[:-1]))

    def _above(self, xi: Array, is_total: bool) -> Array:
        """Return the loads from the wall to ξ, less the weight that the ground's own level takes
        from that of level ground."""
        # Level ground's stress at each corner, its gain with ξ, and its integral from the wall.
        stress, runs = self._strata.stress(self._depth, is_total), np.diff(self._xi)
        gain = np.diff(stress) / runs
        to_corners = np.append(0.0, np.cumsum(runs * (stress[:-1] + stress[1:]) / 2))
        stretch = self._xi[1:-1].searchsorted(xi)
        run = xi - self._xi[stretch]
        total = -to_corners[stretch] - run * (stress[stretch] + gain[stretch] * run / 2)

        ground, cracked = self.case.ground, self._strata.stress(np.array(self._crack), is_total)
        x = xi + (self._depth[stretch] + self._falls[stretch] * run) * self._lean
        total += (x - self.top * self._lean) * (ground.surcharge + cracked)
        for strip in ground.strips:
            total += strip.pressure * np.clip(x - strip.start, 0.0, strip.width)
        for line in ground.lines:
            total += np.where((xi > 0) & (x >= line.start), line.load, 0.0)
        return np.asarray(total)
