"""The same wall at another stage of its movement."""

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, Layer
from ..result import Array

# The stress at which a layer's modulus is its ``young_modulus``, in kPa.
REFERENCE_STRESS = 100.0
# Caltrans' Trenching and Shoring Manual, Table 4-1, for medium sand: movement needed, over H.
MEDIUM_SAND = {"active": 0.002, "passive": 0.02}


def is_at_the_limit(case: Case) -> bool:
    """Tell whether the wall has moved far enough for its active or passive limit state."""
    return case.state != "at-rest" and case.wall.displacement is None


def displaced(case: Case, displacement: float | None) -> Case:
    """Return the case at this valid displacement in m; ``None`` is the limit state."""
    if case.wall.displacement == displacement:
        return case
    wall = case.wall.model_copy(update={"displacement": displacement})
    return case.model_copy(update={"wall": wall})


def resting(case: Case) -> Case:
    """Return the case before its wall moves, when the kind of movement makes no difference."""
    still = {"displacement": None, "movement": "translation", "pivot_depth": None}
    return case.model_copy(update={"state": "at-rest", "wall": case.wall.model_copy(update=still)})


def modulus(layer: Layer, vertical: ArrayLike) -> Array:
    """Return Young's modulus in kPa, where the first vertical effective stress was ``vertical``."""
    share = np.asarray(vertical, dtype=float) / REFERENCE_STRESS
    return np.asarray(layer.young_modulus * share**layer.stiffness_exponent)
