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
    """The mesh and fields of a numerical method, found in a result's ``solution``.

    The origin is the top of the wall, x runs into the soil and y points up.

    Parameters
    ----------
    nodes : numpy.ndarray
        A row of x and y for each node [m].
    triangles : numpy.ndarray
        A row of six node numbers for each: the corners anticlockwise, then the middles.
    node_fields : mapping
        Rows of x and y: ``displacement`` [m], and ``velocity`` over that of the wall [-].
    element_fields : mapping
        Effective stresses such as ``stress_xx``, compression positive [kPa]; ``shear_rate`` for
        each metre that the wall moves [1/m]; and ``plastic``, the share at yield [-].
    displacement : numpy.ndarray
        Of the wall's moving end at each step, positive in either state; empty for a bound [m].
    thrust : numpy.ndarray
        The horizontal thrust at each of those [kN/m].
    """

    nodes: Array
    triangles: NDArray[np.intp]
    node_fields: Mapping[str, Array]
    element_fields: Mapping[str, Array]
    displacement: Array = field(default_factory=lambda: np.empty(0))
    thrust: Array = field(default_factory=lambda: np.empty(0))

    def write_vtu(self, path: str | PathLike[str]) -> None:
        """Write the mesh and its fields for ParaView.

        Parameters
        ----------
        path : str or path-like
            The file to write.

        Raises
        ------
        OSError
            If it cannot be written.
        """
        import meshio

        def spatial(vectors: Array) -> Array:
            return np.pad(vectors, ((0, 0), (0, 1)))

        meshio.Mesh(
            spatial(self.nodes),
            [("triangle6", self.triangles)],
            point_data={name: spatial(values) for name, values in self.node_fields.items()},
            cell_data={name: [values] for name, values in self.element_fields.items()},
        ).write(Path(path), file_format="vtu")
