"""Meshes for the static bound, which needs other things of a mesh than a mechanism does."""

import numpy as np

from ...solvers.result import Array
from ..elastoplastic.loading import Collapse
from ..elastoplastic.model import Model
from ..meshing.mesh import Indices, Mesh
from ..meshing.remesh import remesh
from ..meshing.sizing import finest_of, mechanism_sizes, sizes
from .problem import Bound

# The share of the elements that follows the shear bands and cracks, across which stresses jump.
BAND_SHARE = 0.3
# The stress turns about the top of the wall, so elements may be this much longer towards it.
RADIAL_STRETCH, LEVELLING = 8.0, 0.25
# The widest triangle, in degrees, at the top of the wall, at its heel and at a bend in the surface.
TOP_FAN, HEEL_FAN, BREAK_FAN = 6.0, 30.0, 15.0
# From this δ/φ the wall is nearly a slip line, and the stress changes sharply beside it. Elements
# there are this share of the wall thick, in a mesh of this many, and thicken at this rate.
NEARLY_ROUGH, SKIN, SKIN_ELEMENTS, SKIN_GROWTH = 0.85, 0.008, 500, 0.6
# An element under a load is this share of the usual size at its edge, plus the distance from there.
UNDER_A_LOAD = 0.3
# The share of the triangles that ``divided`` halves.
DIVIDED_SHARE = 0.3


def stress_mesh(model: Model, limit: Collapse, elements: int, under_loads: bool = False) -> Mesh:
    """Return a mesh that is fine where highly stressed soil moves, and along the shear bands.

    If asked, it is fine ``under_loads`` too, where a coarse one may be unable to carry them.
    """
    mesh, case, in_bands = model.mesh, model.case, int(BAND_SHARE * elements)
    wanted = [
        mechanism_sizes(mesh, limit.velocity, limit.stress, in_bands, case.limit_state),
        _radial_sizes(model, limit, elements - in_bands),
    ]
    if any(span.delta > NEARLY_ROUGH * span.layer.phi or span.adhesion for span in case.spans):
        wanted.append(_skin_sizes(mesh, elements)[: len(wanted[0])])
    if under_loads:
        wanted.append(_load_sizes(mesh)[: len(wanted[0])])
    top, heel = mesh.geometry.corners[:2]
    fitted = _with_fan(_with_fan(remesh(mesh, finest_of(*wanted)), top, TOP_FAN), heel, HEEL_FAN)
    if case.ground.surface or mesh.geometry.kinks or case.box.length is not None:
        # Where the surface or its load changes, a few wide triangles may admit no field at all.
        for corner in mesh.geometry.corners[np.array(mesh.geometry.sides) == "surface"]:
            fitted = _with_fan(fitted, corner, BREAK_FAN)
    return fitted


def _radial_sizes(model: Model, limit: Collapse, elements: int) -> Array:
    mesh = model.mesh

    def level(values: Array) -> Array:
        return np.asarray(np.linalg.norm(values.reshape(len(mesh.triangles), -1), axis=1))

    moving = level(model.strains(limit.velocity))
    moving += level(limit.velocity.reshape(-1, 2)[mesh.triangles]) / mesh.geometry.wall_length
    radius = level(mesh.centroids)
    outwards = mesh.centroids / radius[:, None]
    shape = np.eye(2) - (1 - RADIAL_STRETCH**-2) * outwards[:, :, None] * outwards[:, None]
    need = shape * (level(limit.stress) * moving / radius**2)[:, None, None]
    return sizes(mesh, need, elements, levelling=LEVELLING)


def _skin_sizes(mesh: Mesh, elements: int) -> Array:
    geometry = mesh.geometry
    normal, tangent = geometry.wall_axes
    thickness = SKIN * geometry.wall_length + SKIN_GROWTH * geometry.distances(mesh.nodes)[:, 0]
    thickness *= (SKIN_ELEMENTS / elements) ** 0.5
    across = thickness[:, None, None] * np.outer(normal, normal)
    return np.asarray(across + np.ptp(geometry.corners) * np.outer(tangent, tangent))


def _load_sizes(mesh: Mesh) -> Array:
    kinks = np.array(mesh.geometry.kinks)
    distances = np.linalg.norm(mesh.nodes[:, None] - kinks[:, :2], axis=2)
    lengths = UNDER_A_LOAD * (kinks[:, 2] + distances).min(axis=1)
    return np.asarray(lengths[:, None, None] * np.eye(2))


def divided(bound: Bound) -> Mesh:
    """Return the bound's mesh, with the triangles halved that flow most while their stress varies
    most.
    """
    mesh, fields = bound.mesh, bound.solution.element_fields
    stress = np.column_stack([fields[f"stress_{name}"] for name in ("xx", "yy", "xy")])
    steps = np.linalg.norm(stress[mesh.neighbours // 3] - stress[:, None], axis=2)
    variation = np.where(mesh.neighbours >= 0, steps, 0.0).max(axis=1)
    worth = fields["shear_rate"] * mesh.areas * variation
    chosen = np.argsort(-worth, kind="stable")[: int(DIVIDED_SHARE * len(worth))]
    lengths = np.hypot(*mesh.spans(np.arange(len(mesh.edges))).T).reshape(-1, 3)
    return _bisect(mesh, 3 * chosen + lengths[chosen].argmax(axis=1))


def _with_fan(mesh: Mesh, point: Array, widest: float) -> Mesh:
    """Bisect the triangles at the node nearest the point until none spans more than this angle."""
    corners = mesh.triangles[:, :3].tolist()
    nodes = list(mesh.nodes[: mesh.triangles[:, :3].max() + 1])
    hub = int(np.linalg.norm(np.array(nodes) - point, axis=1).argmin())
    waiting = [index for index, triangle in enumerate(corners) if hub in triangle]
    while waiting:
        index = waiting.pop()
        a, b = (node for node in corners[index] if node != hub)
        first, second = nodes[a] - nodes[hub], nodes[b] - nodes[hub]
        la, lb = np.linalg.norm(first), np.linalg.norm(second)
        if first @ second >= la * lb * np.cos(np.radians(widest)):
            continue
        nodes.append((lb * nodes[a] + la * nodes[b]) / (la + lb))
        for other in [i for i, triangle in enumerate(corners) if a in triangle and b in triangle]:
            old = corners[other]
            corners[other] = [len(nodes) - 1 if node == a else node for node in old]
            corners.append([len(nodes) - 1 if node == b else node for node in old])
            if other == index:
                waiting += [index, len(corners) - 1]
    return Mesh.from_corners(mesh.geometry, np.array(nodes), np.array(corners))


def _bisect(mesh: Mesh, rows: Indices) -> Mesh:
    """Halve these rows of ``mesh.edges``, in the triangles on both sides, longest first."""
    halved = set(mesh.edges[rows, 2].tolist())
    middles = {(a, b): middle for a, b, middle in mesh.edges.tolist() if middle in halved}
    points = [complex(x, y) for x, y in mesh.nodes.tolist()]
    waiting, done = mesh.triangles[:, :3].tolist(), []
    while waiting:
        a, b, c = waiting.pop()
        turns = [turn for turn in ((a, b, c), (b, c, a), (c, a, b)) if turn[:2] in middles]
        if not turns:
            done.append((a, b, c))
            continue
        a, b, c = max(turns, key=lambda turn: abs(points[turn[0]] - points[turn[1]]))
        waiting += [(a, middles[a, b], c), (middles[a, b], b, c)]
    used, corners = np.unique(done, return_inverse=True)
    return Mesh.from_corners(mesh.geometry, mesh.nodes[used], corners.reshape(-1, 3))
