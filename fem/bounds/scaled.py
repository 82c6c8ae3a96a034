"""What the two bounds share: the soil's strength and loads on a mesh, scaled to order one."""

from dataclasses import dataclass

import numpy as np

from ...solvers.case import Case
from .. import soil
from ..contacts import Contacts
from ..meshing.mesh import Mesh
from ..solution import Solution

# From a quadratic's values at the start, end and middle of an edge.
BERNSTEIN = np.array([[1, 0, 0], [0, 1, 0], [-0.5, -0.5, 2]])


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
