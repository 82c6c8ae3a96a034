"""Small problems with known answers, which exercise the model's parts one at a time."""

import math

import numpy as np

from ...fem.bounds.kinematic import kinematic_bound
from ...fem.bounds.static import static_bound
from ...fem.bounds.stress_mesh import stress_mesh
from ...fem.elastoplastic import elements
from ...fem.elastoplastic.adaptation import TIGHT_TOLERANCE, adapt
from ...fem.elastoplastic.elements import System
from ...fem.elastoplastic.loading import Loading, at_rest, collapse
from ...fem.elastoplastic.material import MohrCoulomb
from ...fem.elastoplastic.model import Model, node_dofs
from ...fem.meshing.geometry import Geometry, wall_geometry
from ...fem.meshing.graded import graded_mesh
from ...fem.meshing.mesh import Mesh
from ...solvers.case import Case, Layer
from ...solvers.common.preconditions import sign
from ...solvers.result import Array, NotConverged
from ...solvers.uniform import uniform_case

SOIL = Layer(unit_weight=18, phi=30, cohesion=10, dilation=10)


def point_response(layer: Layer, stress: Array, strain: Array) -> tuple[Array, Array]:
    """Return the stresses and tangents at points of one soil."""
    return MohrCoulomb([layer]).respond(np.zeros(len(stress), dtype=np.intp), stress, strain)


def return_errors() -> dict[str, float]:
    """Return the largest relative error in returning to a point on each face, edge and corner.

    The trial stress is that point plus the elastic image of a flow that the point allows. Every
    order of the three principal stresses is tried, with the axes turned in the plane.
    """
    n, m = (math.tan(math.radians(45 + angle / 2)) ** 2 for angle in (SOIL.phi, SOIL.dilation or 0))
    unconfined = 2 * SOIL.cohesion * math.sqrt(n)
    low = -20 * n - unconfined
    places = {
        "face": ([-20, -50, low], [m, 0, -1]),
        "compression edge": ([-20, -20, low], [m, 2 * m, -3]),
        "extension edge": ([-20, low, low], [3 * m, -1, -2]),
        "tension face": ([0, -5, -15], [1, 0, 0]),
        "tension edge": ([0, 0, -15], [2, 1, 0]),
        "edge of shear and tension": ([0, -15, -unconfined], [m + 1, 0, -1]),
        "uniaxial corner": ([0, 0, -unconfined], [m + 1, m + 0.5, -2]),
        "biaxial corner": ([0, -unconfined, -unconfined], [3 * m + 1, -1, -2]),
        "apex": ([0, 0, 0], [3, 2, 1]),
    }
    stiffness = SOIL.poisson / (1 - 2 * SOIL.poisson) + np.eye(3)
    cases = {name: (SOIL, *place) for name, place in places.items()}
    sand = SOIL.model_copy(update={"cohesion": 0.0})
    cases["cohesionless apex"] = (sand, [0, 0, 0], [2 * m + 1, m, -3])
    errors = {}
    for name, (layer, point, flow) in cases.items():
        trial = np.array(point) + 10 * stiffness @ np.array(flow)
        found = point_response(layer, _turned(trial), np.zeros((6, 3)))[0]
        errors[name] = float(
            np.abs(found - _turned(np.array(point, float))).max() / np.abs(trial).max()
        )
    return errors


def _turned(principal: Array) -> Array:
    a, b, across = principal[[[0, 0, 1, 1, 2, 2], [1, 2, 0, 2, 0, 1], [2, 1, 2, 0, 1, 0]]]
    centre, half = (a + b) / 2, (a - b) / 2
    return np.column_stack([centre + 0.6 * half, centre - 0.6 * half, 0.8 * half, across])


def tangent_error() -> float:
    """Compare the consistent tangent with central differences at 2,000 seeded states, as a share of
    E.
    """
    random = np.random.default_rng(0)
    stress, strain = random.normal(-20, 40, (2000, 4)), random.normal(0, 2e-3, (2000, 3))
    tangent = point_response(SOIL, stress, strain)[1]
    differences = [
        np.subtract(*(point_response(SOIL, stress, strain + way * step)[0] for way in (1, -1)))
        for step in 1e-9 * np.eye(3)
    ]
    return float(
        np.abs(np.stack(differences, axis=2)[:, :3] / 2e-9 - tangent).max() / SOIL.young_modulus
    )


def simple_shear_errors(dilation: float) -> dict[str, float]:
    """Sand sheared far under a steady normal stress, against the closed forms of that state:
    Davis's τ/σ = sin φ cos ψ/(1 − sin φ sin ψ), and a rise of tan ψ for each unit of shear."""
    sand = Layer(unit_weight=18, phi=30, dilation=dilation)
    law, soils = MohrCoulomb([sand]), np.zeros(1, dtype=np.intp)
    stress, strain = np.array([[-50.0, -100, 0, -75]]), np.array([[0.0, 0, 2e-3]])
    for _ in range(400):
        for _ in range(6):  # Newton's method on the vertical strain
            new, tangent = law.respond(soils, stress, strain)
            strain[0, 1] -= (new[0, 1] + 100) / tangent[0, 1, 1]
        stress = new
    phi, psi = math.radians(sand.phi), math.radians(dilation)
    ratio = math.sin(phi) * math.cos(psi) / (1 - math.sin(phi) * math.sin(psi))
    return {
        "Davis's strength": abs(float(stress[0, 2] / -stress[0, 1]) / ratio - 1),
        "the rise": abs(float(strain[0, 1] / strain[0, 2]) - math.tan(psi)),
    }


def elastic_error(cells: int, degree: int) -> float:
    """Return the relative strain error on a distorted square whose edge follows the gradient of Re
    (x + iy)^degree, which solves the elastic equations.

    Up to degree 3 it is a patch test.
    """
    grid = np.stack(np.meshgrid(*[np.linspace(0, 1, cells + 1)] * 2), axis=-1).reshape(-1, 2)
    grid += 0.08 * np.sin(2 * np.pi * grid).prod(axis=1, keepdims=True)
    first = np.arange(len(grid)).reshape(cells + 1, -1)[:-1, :-1].reshape(-1, 1)
    corners = (first + np.array([0, 1, cells + 2, 0, cells + 2, cells + 1])).reshape(-1, 3)
    square = Geometry(np.array([[0.0, 1], [0, 0], [1, 0], [1, 1]]), ("fixed",) * 4, (0, 0))
    mesh = Mesh.from_corners(square, grid, corners)
    free = np.ones(mesh.nodes.shape, dtype=bool)
    free[mesh.edges[mesh.boundary("fixed")]] = False
    exact = degree * (mesh.nodes @ [1, 1j]) ** (degree - 1)
    displacement = np.where(free, 0.0, np.column_stack([exact.real, -exact.imag])).ravel()

    slopes, dofs = mesh.shape_gradients(elements.GAUSS), node_dofs(mesh.triangles)
    system, stiffness = System(dofs, free.ravel()), MohrCoulomb([SOIL]).elastic_tangents()
    values, force = system.zeros(), np.zeros_like(displacement)
    tangent = np.repeat(stiffness, 3 * len(dofs), axis=0)
    elements.add_stiffness(slopes, system.element_slots, mesh.areas, tangent, values)
    stress = elements.strains(slopes, dofs, displacement) @ stiffness[0]
    elements.add_forces(slopes, dofs, mesh.areas, stress, force)
    system.factorise(values)
    strain = elements.strains(slopes, dofs, displacement - system.solve(force))
    second = (
        degree * (degree - 1) * (elements.GAUSS @ mesh.vertices @ [1, 1j]).ravel() ** (degree - 2)
    )
    wanted = np.column_stack([second.real, -second.real, -2 * second.imag])
    return float(np.linalg.norm(strain - wanted) / np.linalg.norm(wanted))


def thrust_on_rollers(case: Case) -> float:
    """Solve a smooth wall on a smooth base.

    That strains the soil evenly, so any mesh must give Rankine's thrust.
    """
    corners = case.wall.height * np.array([[0.0, 0], [0, -1], [2, -1], [2, 0]])
    geometry = Geometry(corners, ("wall", "roller", "roller", "surface"), (-sign(case.state), 0))
    model = Model(case, graded_mesh(geometry, 0.3, 0.5))
    return model.resistance(Loading(model, at_rest(model, 1e-6), 3.0, 1e-6).to().state)


def prandtl() -> tuple[float, float, float]:
    """Nc of a smooth strip footing on clay: static bound, elastoplastic limit, kinematic bound."""
    case = uniform_case("passive", height=1, unit_weight=1, phi=0, cohesion=1)
    corners = np.array([[0.0, 0], [-1, 0], [-1, -4], [6, -4], [6, 0]])
    geometry = Geometry(
        corners, ("wall", "roller", "fixed", "roller", "surface"), (0, -1), far=6, base=-4
    )
    adapted = adapt(case, geometry, 800, 4)
    if adapted.confined:
        raise NotConverged("the footing's mechanism reaches the sides of the block")
    lower = static_bound(case, stress_mesh(adapted.model, adapted.limit, 400))
    return -lower.work, adapted.limit.resistance, -kinematic_bound(case, adapted.mesh).work


def limit_on_regular_mesh(case: Case, size: float) -> float:
    """Return the limit load on an unadapted mesh, with elements of this share of the wall."""
    return collapse(
        Model(case, graded_mesh(wall_geometry(case), size, 1.0)), TIGHT_TOLERANCE
    ).resistance
