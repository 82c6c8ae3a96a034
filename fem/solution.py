"""What a finite-element solve leaves behind, for figures and export."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..solvers.result import Array


@dataclass(frozen=True, eq=False)
class Solution:
    """A mesh of six-node triangles, its fields by name, and the curve of thrust if there is one.

    The origin is the top of the wall and y points up. Stresses are effective and compression
    positive. ``thrust`` is horizontal, at each ``displacement`` of the wall's moving end.
    """

    nodes: Array
    triangles: NDArray[np.intp]
    node_fields: Mapping[str, Array]
    element_fields: Mapping[str, Array]
    displacement: Array = field(default_factory=lambda: np.empty(0))
    thrust: Array = field(default_factory=lambda: np.empty(0))

    def write_vtu(self, path: str | PathLike[str]) -> None:
        """Write the mesh and its fields for ParaView."""
        import meshio

        def spatial(vectors: Array) -> Array:
            return np.pad(vectors, ((0, 0), (0, 1)))

        meshio.Mesh(
            spatial(self.nodes),
            [("triangle6", self.triangles)],
            point_data={name: spatial(values) for name, values in self.node_fields.items()},
            cell_data={name: [values] for name, values in self.element_fields.items()},
        ).write(Path(path), file_format="vtu")
