"""Where the soil touches something rigid: the wall, the face of a box, and rough ground."""

from dataclasses import dataclass

import numpy as np

from ..solvers.case import Case
from ..solvers.result import Array
from . import soil
from .meshing.mesh import Indices, Mesh


@dataclass(frozen=True, eq=False)
class Contacts:
    """An entry for these ``rows`` of the mesh's edges. The first ``on_wall`` are the wall's.

    ``axes`` are the unit normal into the soil and the unit tangent. ``motion`` is that of the rigid
    body at the edge's start, end and middle, as x and y for a unit of the wall's displacement.
    """

    rows: Indices
    on_wall: int
    layer: Indices
    lengths: Array
    axes: Array
    motion: Array
    delta: Array
    adhesion: Array

    @classmethod
    def of(cls, case: Case, mesh: Mesh) -> "Contacts":
        wall = mesh.boundary("wall")
        rows = np.r_[wall, mesh.boundary("face"), mesh.boundary("rough")]
        is_wall = np.arange(len(rows)) < len(wall)
        is_rough = np.isin(rows, mesh.boundary("rough"))
        layer = soil.layer_at(case, mesh.centroids[rows // 3])
        span = np.minimum(layer, len(case.spans) - 1)
        lengths = np.hypot(*mesh.spans(rows).T)
        motion = mesh.geometry.motion(mesh.nodes[mesh.edges[rows].ravel()]).reshape(-1, 3, 2)
        on_wall = np.array([(each.delta, each.adhesion) for each in case.spans])[span]
        of_soil = np.array([(each.phi, each.cohesion) for each in case.layers])[layer]
        strength = np.select(
            [is_wall[:, None], is_rough[:, None]], [on_wall, of_soil], (case.face_delta, 0)
        )
        return cls(
            rows=rows,
            on_wall=len(wall),
            layer=layer,
            lengths=lengths,
            axes=np.stack([-mesh.normals(rows), mesh.spans(rows) / lengths[:, None]], axis=1),
            motion=np.where(is_wall[:, None, None], motion, 0.0),
            delta=strength[:, 0],
            adhesion=strength[:, 1],
        )

    def without_the_wall(self) -> "Contacts":
        """Return the contacts that are left when the wall is taken away."""
        arrays = {name: each for name, each in vars(self).items() if name != "on_wall"}
        return Contacts(on_wall=0, **{name: each[self.on_wall :] for name, each in arrays.items()})

    @property
    def friction(self) -> Array:
        """tan δ."""
        return np.asarray(np.tan(np.radians(self.delta)))
