"""What the two bounds share: the soil, its loads and any diagram, scaled to order one."""

from dataclasses import dataclass

import numpy as np

from ...solvers.case import Case
from ...solvers.result import Array, Profile
from .. import soil
from ..contacts import Contacts
from ..meshing.mesh import Indices, Mesh
from ..solution import Solution
from .cone_programme import Programme

# From a quadratic's values at the start, end and middle of an edge.
BERNSTEIN = np.array([[1, 0, 0], [0, 1, 0], [-0.5, -0.5, 2]])
# Gauss's points and weights along an edge, and the quadratic Bernstein polynomials there: those of
# its start, its end and its middle.
_POINTS, _WEIGHTS = (each / 2 for each in np.polynomial.legendre.leggauss(12))
_POINTS = _POINTS + 0.5
_BASIS = np.stack([(1 - _POINTS) ** 2, _POINTS**2, 2 * _POINTS * (1 - _POINTS)], axis=1)
# No part of the face moves more than this many times as fast as a translation would.
FASTEST = 1e3


class Scaled:
    """Per triangle, in units of the wall's length and of a typical ``stress``.

    ``pressure`` is the load at the start, end and middle of the edges of the ``surface``.
    """

    def __init__(self, case: Case, mesh: Mesh) -> None:
        geometry = mesh.geometry
        self.length = geometry.wall_length
        cohesion = np.array([layer.cohesion for layer in case.layers])
        self.stress = float(soil.vertical_load_at(case, geometry.corners[1]) + cohesion.max())
        layer = soil.layer_at(case, mesh.centroids)
        phi = np.radians([each.phi for each in case.layers])[layer]
        self.sine, self.strength = np.sin(phi), cohesion[layer] * np.cos(phi) / self.stress
        self.weight = soil.unit_weight_at(case, mesh.centroids) * self.length / self.stress
        self.surface, pressure = soil.surface_pressure(case, mesh)
        self.pressure = pressure / self.stress
        self.gravity, self.contacts = soil.gravity(case), Contacts.of(case, mesh)
        self.areas = mesh.areas / self.length**2
        self.force = self.stress * self.length


@dataclass(frozen=True, eq=False)
class Bound:
    """``work`` is done by the soil on the wall in a unit of its movement: negative if passive.

    Under a diagram of pressure it is that diagram's factor, with the same sign.
    """

    work: float
    violation: float
    mesh: Mesh
    solution: Solution


class Diagram:
    """A diagram of pressure in place of the wall, edge by edge from the top, as ``Scaled``.

    The shear on the face is free within the wall's friction and adhesion. The bounds are then on
    the least factor that holds active soil up, or on the greatest that passive soil bears. The
    factor concerns the whole face, which would fill the matrices; so it is handed on from each
    edge to the next.
    """

    def __init__(self, profile: Profile, mesh: Mesh, scaled: Scaled, way: int) -> None:
        contacts, self._way = scaled.contacts, way
        depths = -mesh.nodes[mesh.edges[contacts.rows[: contacts.on_wall], :2], 1]
        self._order = np.argsort(depths[:, 0])
        top, bottom = np.clip(depths[self._order], 0.0, profile.depth[-1]).T
        self._rows, self._contacts, self._mesh = contacts.rows[self._order], contacts, mesh
        self._heights = (bottom - top) / scaled.length
        self._adhesion = contacts.adhesion[self._order] / scaled.stress
        along = top[:, None] + np.outer(bottom - top, _POINTS)
        self._along = profile.at(along.ravel()).reshape(along.shape) / scaled.stress
        self._ends = np.array([profile.at(top), profile.at(bottom, "above")]) / scaled.stress
        self.edges = len(top)

    def load_a_field(
        self, programme: Programme, edges: Indices, traction: Array, first: int
    ) -> None:
        """Require of a stress field that its ``traction`` on each edge be the diagram's.

        The diagram is taken as quadratic on each edge, with its own area there. The factor on each
        edge is the first of three unknowns, from ``first`` on; the other two are idle.
        """
        mean = self._along @ _WEIGHTS
        start, end = self._ends
        # At the foot a theory's pressure may jump to zero, or grow without bound.
        end[-1] = max(3 * mean[-1] - start[-1], 0.0) / 2
        pressure = np.column_stack([start, np.maximum(3 * mean - start - end, 0.0), end])
        pressure *= self._mesh.geometry.wall_axes[0, 0]  # on a unit of the face, not of depth

        factors = first + np.arange(3 * self.edges).reshape(-1, 3)
        columns = np.dstack([edges[self._rows], factors[:, [0, 0, 0]]])
        horizontal = np.repeat(traction[self._order, None, 0], 3, axis=1)
        programme.zero(columns, np.dstack([horizontal, -pressure]))
        programme.zero(np.column_stack([factors[:-1, 0], factors[1:, 0]]), [1, -1])
        programme.cone(factors[:, :, None], 1.0)
        programme.cost[first] = self._way

    def resist_a_mechanism(self, programme: Programme, velocity: Indices, first: int) -> None:
        """Require of a mechanism that the diagram and its friction absorb at most unit work.

        From ``first`` on, each edge has three unknowns for its slip, and one for the work so far.
        """
        normal = self._mesh.geometry.wall_axes[0]
        lean, friction = normal[1] / normal[0], self._contacts.friction[self._order]
        columns = velocity[self._mesh.edges[self._rows]].reshape(-1, 6)
        slips, so_far = np.split(first + np.arange(4 * self.edges).reshape(-1, 4), [3], axis=1)
        with_slips = np.dstack([np.repeat(columns[:, None], 3, axis=1), slips])
        for down in (1, -1):
            # Under a given horizontal pressure, the vertical force of the shear on a battered face
            # is larger one way than the other.
            reach = down * (1 + lean**2) / (1 - down * friction * lean)
            weights = reach[:, None, None] * np.kron(BERNSTEIN, [0, 1])
            programme.positive(with_slips, np.dstack([weights, np.ones((self.edges, 3))]))

        forces = (self._along * _WEIGHTS) @ _BASIS * self._heights[:, None]
        pushed = np.kron(forces @ BERNSTEIN, [1, lean])
        before = np.r_[[[-1]], so_far[:-1]]
        ones = np.ones((self.edges, 1))
        programme.positive(
            np.hstack([columns, slips, before, so_far]),
            np.hstack([pushed, -friction[:, None] * forces, -ones, ones]),
        )
        programme.positive(so_far[-1:], -1.0, self._way)
        # Where a diagram has no pressure, soil could flow out at no cost and without limit.
        fastest = FASTEST / forces.sum()
        programme.positive(columns[:, ::2, None], self._way / fastest, 1.0)
        programme.cost[slips] = (self._adhesion * self._heights / 3)[:, None]
