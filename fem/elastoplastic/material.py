"""Elastic, perfectly plastic Mohr-Coulomb soil that carries no tension.

Stresses are (σxx, σyy, σxy, σzz), tension positive; strains are (εxx, εyy, γxy). In principal
stresses every yield surface is a plane, so the return to any set of active planes (a face, an
edge or a corner) is an affine map. The maps are tabled once for each soil, and the return takes
the first whose multipliers are not negative and whose stress is admissible.
"""

import math
from collections.abc import Sequence
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...solvers.case import Layer
from ...solvers.result import Array
from ..compiling import inner, kernel
from ..meshing.mesh import Indices

# Of the nine planes, those that sorted principal stresses can return to; and their sets.
_REACHABLE = (1, 0, 3, 6, 7, 8)
_SETS = [s for size in (1, 2, 3) for s in combinations(_REACHABLE, size)]


class Materials(NamedTuple):
    """Tables for ``return_map``; the first axis of each is the soil."""

    elastic: Array  # Lamé's λ and μ
    strength: Array  # sin φ and 2c cos φ
    maps: Array  # per set, rows 0-2 give the stress and 3-5 the multipliers from (trial, 1)


def tabulate(layers: Sequence[Layer]) -> Materials:
    """The tables for these soils."""
    return Materials(*map(np.array, zip(*map(_tables, layers), strict=True)))


def dilation(layer: Layer) -> float:
    """ψ in degrees; associated flow unless the layer says otherwise."""
    return layer.phi if layer.dilation is None else layer.dilation


def on_yield_surface(materials: Materials, soils: Indices, stress: Array) -> NDArray[np.bool_]:
    """Which stresses are within 0.1% of the soil's strength."""
    xx, yy, xy, zz = stress.T
    centre, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    high, low = np.maximum(centre + radius, zz), np.minimum(centre - radius, zz)
    sine, cohesion = materials.strength[soils].T
    excess = np.maximum((1 + sine) * high - (1 - sine) * low - cohesion, high)
    return np.asarray(excess >= -1e-3 * (high - low))


def elastic_tangent(materials: Materials) -> Array:
    """Each soil's plane-strain stiffness."""
    lame, mu = materials.elastic.T[..., None, None]
    return np.asarray(lame * np.outer([1, 1, 0], [1, 1, 0]) + mu * np.diag([2, 2, 1]))


def _planes(angle: float) -> Array:
    """Normals of the six Mohr-Coulomb planes and the three of the tension cut-off."""
    sine, unit = math.sin(math.radians(angle)), np.eye(3)
    shear = [(1 + sine) * unit[i] - (1 - sine) * unit[j] for i, j in permutations(range(3), 2)]
    return np.vstack([shear, unit])


def _tables(layer: Layer) -> tuple[Array, Array, Array]:
    mu = layer.young_modulus / (2 * (1 + layer.poisson))
    lame = 2 * mu * layer.poisson / (1 - 2 * layer.poisson)
    stiffness = lame / mu + 2 * np.eye(3)
    phi = math.radians(layer.phi)
    cohesion = 2 * layer.cohesion * math.cos(phi)
    yields = np.column_stack([_planes(layer.phi), [-cohesion] * 6 + [0.0] * 3])
    flows = _planes(dilation(layer)) @ stiffness
    maps = np.zeros((len(_SETS), 6, 4))
    for table, active in zip(maps, map(list, _SETS), strict=True):
        coupling = yields[active, :3] @ flows[active].T
        if np.linalg.cond(coupling) > 1e9:
            table[3, 3] = -np.inf  # dependent planes: never chosen
            continue
        multipliers = np.linalg.solve(coupling, yields[active])
        table[:3] = np.eye(3, 4) - flows[active].T @ multipliers
        table[3 : 3 + len(active)] = multipliers
    return np.array([lame, mu]), np.array([math.sin(phi), cohesion]), maps


@inner(error_model="numpy", forceinline=True)
def _excess(a: float, b: float, c: float, sine: float, cohesion: float) -> float:
    high, low = max(a, b, c), min(a, b, c)
    return max((1 + sine) * high - (1 - sine) * low - cohesion, high)


@inner(error_model="numpy", forceinline=True)
def _row(maps: Array, soil: int, active: int, row: int, a: float, b: float, c: float) -> float:
    m = maps[soil, active, row]
    return float(m[0] * a + m[1] * b + m[2] * c + m[3])


@kernel()
def return_map(
    materials: Materials,
    soils: Indices,
    start: Array,
    strain: Array,
    stress: Array,
    tangent: Array,
) -> None:
    """Fill ``stress`` and, unless it is empty, the consistent ``tangent`` at every point."""
    elastic, strength, maps = materials
    for point in range(len(start)):
        soil = soils[point]
        lame, mu = elastic[soil, 0], elastic[soil, 1]
        sine, cohesion = strength[soil, 0], strength[soil, 1]
        swell = lame * (strain[point, 0] + strain[point, 1])
        xx = start[point, 0] + swell + 2 * mu * strain[point, 0]
        yy = start[point, 1] + swell + 2 * mu * strain[point, 1]
        xy = start[point, 2] + mu * strain[point, 2]
        zz = start[point, 3] + swell
        centre, radius = (xx + yy) / 2, math.sqrt((xx - yy) ** 2 / 4 + xy**2)
        cos2, sin2 = ((xx - yy) / (2 * radius), xy / radius) if radius > 0 else (1.0, 0.0)

        # i, j and k are the ranks of the two in-plane principal stresses and of σzz.
        major, minor = centre + radius, centre - radius
        if zz > major:
            a, b, c, i, j, k = zz, major, minor, 1, 2, 0
        elif zz < minor:
            a, b, c, i, j, k = major, minor, zz, 0, 1, 2
        else:
            a, b, c, i, j, k = major, zz, minor, 0, 2, 1

        new = (a, b, c)
        chosen = -1
        slack = 1e-12 * (abs(a) + abs(c) + cohesion)
        if _excess(a, b, c, sine, cohesion) > slack:
            least = np.inf
            for active in range(maps.shape[1]):
                fault = -min(
                    _row(maps, soil, active, 3, a, b, c),
                    _row(maps, soil, active, 4, a, b, c),
                    _row(maps, soil, active, 5, a, b, c),
                )
                if fault >= least:
                    continue
                trial = (
                    _row(maps, soil, active, 0, a, b, c),
                    _row(maps, soil, active, 1, a, b, c),
                    _row(maps, soil, active, 2, a, b, c),
                )
                fault = max(fault, _excess(trial[0], trial[1], trial[2], sine, cohesion))
                if fault < least:  # on a border between sets, rounding may fail both slightly
                    least, chosen, new = fault, active, trial
                    if fault <= slack:
                        break

        mean, half = (new[i] + new[j]) / 2, (new[i] - new[j]) / 2
        stress[point, 0] = mean + half * cos2
        stress[point, 1] = mean - half * cos2
        stress[point, 2] = half * sin2
        stress[point, 3] = new[k]
        if len(tangent) == 0:
            continue

        # Derivatives of the Mohr circle's centre and radius by volume strain and shear strain.
        cv, cs, rv, rs, turn = lame + mu, 0.0, 0.0, mu, mu
        if chosen >= 0:
            m = maps[soil, chosen]
            iv = (lame + mu) * (m[i, i] + m[i, j]) + lame * m[i, k]
            jv = (lame + mu) * (m[j, i] + m[j, j]) + lame * m[j, k]
            ish, jsh = mu * (m[i, i] - m[i, j]), mu * (m[j, i] - m[j, j])
            cv, cs, rv, rs = (iv + jv) / 2, (ish + jsh) / 2, (iv - jv) / 2, (ish - jsh) / 2
            turn = mu * half / radius if radius > slack else rs
        volume, shear, spin = (1.0, 1.0, 0.0), (cos2, -cos2, sin2), (-sin2, sin2, cos2)
        for row in range(3):
            for column in range(3):
                tangent[point, row, column] = (
                    volume[row] * (cv * volume[column] + cs * shear[column])
                    + shear[row] * (rv * volume[column] + rs * shear[column])
                    + turn * spin[row] * spin[column]
                )
