"""What a finite-element solve leaves behind, for figures and export."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from earthbench.solvers.result import Array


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
