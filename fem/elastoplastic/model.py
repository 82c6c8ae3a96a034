"""The discrete problem: out-of-balance forces and their derivative, for a step of the wall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...solvers.case import Case
from ...solvers.common.preconditions import sign
from ...solvers.result import Array
from .. import soil
from ..contacts import Contacts
from ..meshing.mesh import SIMPSON, Indices, Mesh
from ..surface_loads import patches
from . import elements, interface
from .elements import System
from .material import MohrCoulomb, dilation

# The contact springs are as stiff as a strip of soil this share of ``shortest_length`` thick, or
# the second for a wall that is held still. A soft contact is the third share of the wall's length.
# It leaves the limit load as it is, and is easier to solve.
STIFF_CONTACT, HELD_CONTACT, SOFT_CONTACT = 0.004, 5e-4, 0.02


@dataclass(frozen=True, eq=False)
class StressState:
    """Stress at the Gauss points and traction at the contact points."""

    stress: Array
    traction: Array

    @classmethod
    def mean(
        cls, states: Sequence["StressState"], weights: list[float] | None = None
    ) -> "StressState":
        """Return a weighted mean of some states.

        The yield surface is convex, so it is admissible and balanced as they are.
        """
        stress = np.average([each.stress for each in states], 0, weights)
        return cls(stress, np.average([each.traction for each in states], 0, weights))


class Response(NamedTuple):
    """Where a trial displacement leads. ``stiffness`` is ``None`` unless it was asked for."""

    state: StressState
    residual: Array
    stiffness: Array | None


def is_associated(case: Case) -> bool:
    """Tell whether every layer dilates at its angle of friction."""
    return all(dilation(layer) == layer.phi for layer in case.layers)


def shortest_length(case: Case) -> float:
    """Return the wall's height or, if it is less, the width of the fill, in m."""
    return min(case.wall.height, case.box.length or math.inf)


def node_dofs(nodes: Indices) -> Indices:
    """Return the displacement numbers of each row of nodes, x before y at each."""
    return (2 * nodes[..., None] + np.arange(2)).reshape(len(nodes), -1)


class Model:
    """A case's soil on a mesh. Contact points are the three nodes of each edge in contact.

    A wall that is ``held`` is not to be moved. ``has_other_history`` is as for the first stresses.
    """

    def __init__(
        self, case: Case, mesh: Mesh, held: bool = False, has_other_history: bool = False
    ) -> None:
        self.case, self.mesh, self.has_other_history = case, mesh, has_other_history
        self.law = MohrCoulomb(case.layers)
        layer = soil.layer_at(case, mesh.centroids)
        self.soils = np.repeat(layer, 3)
        self._slopes = mesh.shape_gradients(elements.GAUSS)
        self._dofs = node_dofs(mesh.triangles)
        self.points = (elements.GAUSS @ mesh.vertices).reshape(-1, 2)
        # The modulus at each Gauss point over its layer's own.
        self.stiffening = soil.stiffening_at(case, self.points)

        self.contacts = contacts = Contacts.of(case, mesh)
        self.contact_nodes = mesh.edges[contacts.rows].ravel()
        self.contact_weights = np.outer(contacts.lengths, SIMPSON).ravel()
        self._axes = np.repeat(contacts.axes, 3, axis=0)
        self._contact_dofs = node_dofs(self.contact_nodes)
        self._motion = self._to_local(contacts.motion.reshape(-1, 2))
        self.friction, self.adhesion = np.repeat([contacts.friction, contacts.adhesion], 3, axis=1)
        psi = np.array([dilation(each) for each in case.layers])[contacts.layer]
        # A face may be rougher than a deep layer. With associated flow it must open at δ even so.
        opening = contacts.delta if is_associated(case) else np.minimum(psi, contacts.delta)
        self._dilatancy = np.repeat(np.tan(np.radians(opening)), 3)
        moduli = np.array([each.young_modulus for each in case.layers])[contacts.layer]
        moduli = moduli * soil.stiffening_at(case, mesh.centroids[contacts.rows // 3])
        self._contact_moduli = np.repeat(moduli, 3)
        self.contact_thickness = (HELD_CONTACT if held else STIFF_CONTACT) * shortest_length(case)
        self.soft_contact = SOFT_CONTACT * mesh.geometry.wall_length
        self.soften_contact(0.0)
        self.heel = int(np.linalg.norm(mesh.nodes - mesh.geometry.corners[1], axis=1).argmin())
        self.free = self._free_dofs(held)
        self.system = System(self._dofs, self.free)
        self._contact_slots = self.system.slots(self._contact_dofs)
        self._loads = np.outer(soil.nodal_weights(case, mesh), soil.gravity(case)).ravel()
        self.initial = self._initial_state()
        heaviest = max((patch.step + patch.rise for patch in patches(case)), default=0.0)
        self.load_scale = heaviest * mesh.geometry.wall_length

    def soften_contact(self, thickness: float = math.inf) -> None:
        """Make the contact as stiff as soil so thick in m, or as near as a soft contact comes."""
        self.contact_thickness = min(max(thickness, self.contact_thickness), self.soft_contact)
        self.springs = self._contact_moduli / self.contact_thickness

    def contact_stiffness(self) -> float:
        """Return the load for a unit displacement, were the soil rigid and the contact stuck."""
        return float((self.contact_weights * self.springs) @ (self._motion**2).sum(axis=1))

    def _to_local(self, vectors: Array) -> Array:
        """(normal, tangential) from (x, y), at every contact point."""
        return np.asarray(np.einsum("nij,nj->ni", self._axes, vectors))

    def _to_global(self, vectors: Array) -> Array:
        return np.asarray(np.einsum("ni,nij->nj", vectors, self._axes))

    def _free_dofs(self, held: bool) -> NDArray[np.bool_]:
        mesh = self.mesh
        free = np.ones_like(mesh.nodes, dtype=bool)
        rollers = mesh.boundary("roller")
        across = np.abs(mesh.spans(rollers)).argmin(axis=1)
        free[mesh.edges[rollers], across[:, None]] = False
        # The heel follows a wall that moves, not the side under it.
        free[self.heel, 0] |= abs(mesh.geometry.wall_axes[0, 0]) > 1e-9 and not held
        free[mesh.edges[mesh.boundary("fixed")]] = False
        return free.ravel()

    def _initial_state(self) -> StressState:
        mesh = self.mesh
        stress = soil.initial_stress_at(self.case, self.points, self.has_other_history)
        # Just inside its own triangle, a contact point on a layer boundary finds the right layer.
        inside = np.repeat(mesh.centroids[self.contacts.rows // 3], 3, axis=0)
        points = mesh.nodes[self.contact_nodes]
        at_wall = soil.initial_stress_at(
            self.case, points + 1e-9 * (inside - points), self.has_other_history
        )
        traction = self._to_local(
            (at_wall[:, [[0, 2], [2, 1]]] @ self._axes[:, 0, :, None])[:, :, 0]
        )
        return StressState(stress, interface.admissible(self.friction, self.adhesion, traction))

    def strains(self, displacement: Array) -> Array:
        """(εxx, εyy, γxy) at every Gauss point."""
        return elements.strains(self._slopes, self._dofs, displacement)

    def gaps(self, displacement: Array, advance: float) -> Array:
        """Opening and slip at every contact point."""
        return self._to_local(displacement[self._contact_dofs]) - advance * self._motion

    def out_of_balance(self, state: StressState) -> Array:
        """Return the loads that these stresses leave uncarried, at the free displacements."""
        force = -self._loads
        elements.add_forces(self._slopes, self._dofs, self.mesh.areas, state.stress, force)
        on_contacts = self._to_global(self.contact_weights[:, None] * state.traction)
        np.add.at(force, self._contact_dofs, on_contacts)
        force[~self.free] = 0.0
        return -force

    def assemble(self, tangent: Array, springs: Array) -> Array:
        """Return the stiffness matrix's values, from the tangents of the soil and the contact."""
        values, slots = self.system.zeros(), self.system.element_slots
        elements.add_stiffness(self._slopes, slots, self.mesh.areas, tangent, values)
        blocks = (
            self.contact_weights[:, None, None] * self._axes.swapaxes(1, 2) @ springs @ self._axes
        )
        np.add.at(values, self._contact_slots, blocks)
        return values

    def elastic_stiffness(self) -> Array:
        """Return the stiffness matrix's values if nothing yields or slips."""
        springs = self.springs[:, None, None] * np.eye(2)
        tangent = self.law.elastic_tangents()[self.soils] * self.stiffening[:, None, None]
        return self.assemble(tangent, springs)

    def elastic_push(self) -> Array:
        """Return the forces on the nodes from a unit advance of the wall, if the contact sticks."""
        force = np.zeros(self.free.size)
        push = (self.contact_weights * self.springs)[:, None] * self._to_global(self._motion)
        np.add.at(force, self._contact_dofs, push)
        return force

    def contact_forces(self, state: StressState) -> Array:
        """Return the force (x, y) of the soil on the wall or face at each contact point."""
        return np.asarray(self.contact_weights[:, None] * self._to_global(state.traction))

    def resistance(self, state: StressState) -> float:
        """Return the force that does work on the wall's displacement: for translation, the thrust.

        It is negative where the drag along a battered face outweighs the push across it.
        """
        work = self.contact_weights @ (state.traction * self._motion).sum(axis=1)
        return sign(self.case.state) * float(work)

    def force_scale(self, state: StressState) -> float:
        """Return the scale of the residuals: the resistance, unless that is next to none."""
        return max(abs(self.resistance(state)), self._least_force)

    @cached_property
    def _least_force(self) -> float:
        geometry = self.mesh.geometry
        middle = geometry.corners[:2].mean(axis=0)
        stress = soil.vertical_load_at(self.case, middle) + self.case.layers[0].cohesion
        return float(stress) * geometry.wall_length * (1 if self.case.state == "passive" else 0.02)

    def respond(
        self,
        start: StressState,
        displacement: Array,
        advance: float,
        stiffness: bool = False,
    ) -> Response:
        """Respond to moving the nodes by ``displacement`` and the wall by ``advance``."""
        # A stiffer point returns as its layer would from a larger strain.
        strain = self.strains(displacement) * self.stiffening[:, None]
        stress, tangent = self.law.respond(self.soils, start.stress, strain, stiffness)
        state = StressState(stress, np.empty_like(start.traction))
        gap = self.gaps(displacement, advance)
        springs = np.empty((len(gap), 2, 2))
        interface.contact_map(
            self.friction,
            self.adhesion,
            self._dilatancy,
            self.springs,
            start.traction,
            gap,
            state.traction,
            springs,
        )

        values = None
        if stiffness:
            values = self.assemble(tangent * self.stiffening[:, None, None], springs)
        return Response(state, self.out_of_balance(state), values)
