"""Elastic, perfectly plastic Mohr-Coulomb soil that carries no tension.

Stresses are (σxx, σyy, σxy, σzz), tension positive; strains are (εxx, εyy, γxy). In principal
stresses every yield surface is a plane, so the return to any set of active planes (a face, an
edge or a corner) is an affine map. The maps are tabled once for each soil, and the return takes
the first whose multipliers are not negative and whose stress is admissible.
"""

import math
from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from ...solvers.case import Layer
from ...solvers.result import Array
from ..kernels import inner, kernel
from ..meshing.mesh import Indices

# Of the nine planes, those that sorted principal stresses can return to; and their sets.
_REACHABLE = (1, 0, 3, 6, 7, 8)
# The sets are tried in order, and nearly every return is to the first face or one of its edges.
_SETS = sorted(
    (planes for size in (1, 2, 3) for planes in combinations(_REACHABLE, size)),
    key=lambda planes: planes not in ((1,), (1, 0), (1, 3)),
)


def dilation(layer: Layer) -> float:
    """Return ψ in degrees. The flow is associated unless the layer says otherwise."""
    return layer.phi if layer.dilation is None else layer.dilation


class MohrCoulomb:
    """The law of some soils: all that the rest of the model knows of them.

    The first axis of each table runs over the soils, and ``soils`` gives the soil of each point.
    """

    def __init__(self, layers: Sequence[Layer]) -> None:
        self._layers = layers
        self._yields = np.array([_yield_planes(layer) for layer in layers])
        shear = np.array([each.young_modulus / (2 + 2 * each.poisson) for each in layers])
        poisson = np.array([layer.poisson for layer in layers])
        self._elastic = np.column_stack([2 * shear * poisson / (1 - 2 * poisson), shear])
        self._governing = np.ascontiguousarray(self._yields[:, _REACHABLE[0]])
        self._maps = np.array([_return_maps(layer) for layer in layers])

    def respond(
        self, soils: Indices, start: Array, strain: Array, with_tangent: bool = True
    ) -> tuple[Array, Array]:
        """Return the stress after a strain, and the consistent tangent or an empty array."""
        stress, tangent = np.empty_like(start), np.empty((len(start) * with_tangent, 3, 3))
        tables = self._elastic, self._governing, self._maps
        _return_map(*tables, soils, start, strain, stress, tangent)
        return stress, tangent

    def is_at_yield(self, soils: Indices, stress: Array) -> NDArray[np.bool_]:
        """Tell which stresses are within 0.1% of the soil's strength."""
        xx, yy, xy, zz = stress.T
        centre, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        principal = np.column_stack([centre + radius, centre - radius, zz])
        planes = self._yields[soils]
        excess = np.einsum("npi,ni->np", planes[..., :3], principal) + planes[..., 3]
        return np.asarray(excess.max(axis=1) >= -1e-3 * np.ptp(principal, axis=1))

    def elastic_tangents(self) -> Array:
        """Return each soil's stiffness in plane strain."""
        lame, mu = self._elastic.T[..., None, None]
        return np.asarray(lame * np.outer([1, 1, 0], [1, 1, 0]) + mu * np.diag([2, 2, 1]))

    def compliances(self) -> Array:
        """Return each soil's four elastic strains for a unit of each of the four stresses."""
        lame, mu = self._elastic.T[..., None, None]
        volume = np.outer([1, 1, 0, 1], [1, 1, 0, 1])
        return np.asarray(np.linalg.inv(lame * volume + mu * np.diag([2, 2, 1, 2])))

    def cones(self, in_plane: bool) -> list[list[tuple[Array, float]]]:
        """Return each soil's yield planes as cones (G, h): h less the first row of G σ is at least
        the norm of the other two. ``in_plane`` leaves out those that hold σzz.

        The in-plane principal stresses are the centre of Mohr's circle plus and minus its radius.
        """
        radius = np.array([[0.5, -0.5, 0, 0], [0, 0, 1, 0]])
        found: list[list[tuple[Array, float]]] = [[] for _ in self._layers]
        for own, layer, planes in zip(found, self._layers, self._yields, strict=True):
            # Without cohesion the shear planes meet at zero stress, and so cut off tension too.
            for major, minor, across, constant in planes if layer.cohesion else planes[:6]:
                if major >= minor and not (in_plane and across):
                    size = major - minor or 1.0
                    row = np.array([(major + minor) / 2, (major + minor) / 2, 0, across]) / size
                    own.append((np.vstack([row, radius * (major > minor)]), -constant / size))
        return found


def _planes(angle: float) -> Array:
    """Return the normals of the six Mohr-Coulomb planes and the three of the tension cut-off."""
    sine, unit = math.sin(math.radians(angle)), np.eye(3)
    shear = [(1 + sine) * unit[i] - (1 - sine) * unit[j] for i, j in permutations(range(3), 2)]
    return np.vstack([shear, unit])


def _yield_planes(layer: Layer) -> Array:
    """Return the rows that, times the principal stresses and 1, must not be positive."""
    cohesion = 2 * layer.cohesion * math.cos(math.radians(layer.phi))
    return np.column_stack([_planes(layer.phi), [-cohesion] * 6 + [0.0] * 3])


def _return_maps(layer: Layer) -> Array:
    """Return a matrix for each set of planes.

    From (trial, 1), its rows 0-2 give the stress and 3-5 the multipliers.
    """
    yields = _yield_planes(layer)
    stiffness = 2 * layer.poisson / (1 - 2 * layer.poisson) + 2 * np.eye(3)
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
    return maps


@inner(error_model="numpy", forceinline=True)
def _excess(a: float, b: float, c: float, plane: tuple[float, ...]) -> float:
    """Return how far a stress is beyond the plane of its largest and least parts, or in tension."""
    high, low = max(a, b, c), min(a, b, c)
    return float(max(plane[0] * high + plane[2] * low + plane[3], high))


@inner(error_model="numpy", forceinline=True)
def _row(maps: Array, soil: int, active: int, row: int, a: float, b: float, c: float) -> float:
    m, at = maps.flat, 4 * (6 * (maps.shape[1] * soil + active) + row)
    return float(m[at] * a + m[at + 1] * b + m[at + 2] * c + m[at + 3])


@kernel(error_model="numpy", fastmath={"contract"})
def _return_map(
    elastic: Array,
    governing: Array,
    maps: Array,
    soils: Indices,
    start: Array,
    strain: Array,
    stress: Array,
    tangent: Array,
) -> None:
    """Fill ``stress`` and, unless it is empty, the consistent ``tangent`` at every point."""
    for point in range(len(start)):
        soil = soils[point]
        lame, mu = elastic[soil, 0], elastic[soil, 1]
        plane = governing[soil, 0], governing[soil, 1], governing[soil, 2], governing[soil, 3]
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
        slack = 1e-12 * (abs(a) + abs(c) - plane[3])
        if _excess(a, b, c, plane) > slack:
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
                fault = max(fault, _excess(trial[0], trial[1], trial[2], plane))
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
