"""Geostatic stresses down the wall."""

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..result import Array


def water_pressure(case: Case, depth: ArrayLike) -> Array:
    """Hydrostatic pore pressure."""
    head = np.maximum(np.asarray(depth, dtype=float) - case.water_depth, 0.0)
    return np.asarray(case.ground.water_unit_weight * head)


def overburden(case: Case, depth: ArrayLike) -> Array:
    """Effective vertical stress from the soil's weight alone. The last layer has no bottom."""
    z = np.asarray(depth, dtype=float)
    total = np.zeros_like(z)
    top = 0.0
    for index, layer in enumerate(case.layers, start=1):
        bottom = top + layer.thickness if layer.thickness and index < len(case.layers) else np.inf
        within = np.clip(z, top, bottom) - top
        dry = np.minimum(within, max(case.water_depth - top, 0.0))
        total = total + layer.unit_weight * dry + layer.wet_unit_weight * (within - dry)
        top = bottom
        if np.isinf(top):
            break
    return np.asarray(total - water_pressure(case, z))


def soil_weight(case: Case) -> float:
    """Return γH, the total weight of a column of the soil as high as the wall, in kPa."""
    return float(overburden(case, case.wall.height) + water_pressure(case, case.wall.height))
