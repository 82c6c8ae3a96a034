"""The earth pressure coefficients of every theory, on a vertical wall in level, dry sand."""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from ..solvers.method import Method
from .verifying.exact import PHIS
from .verifying.reference import HEIGHT, UNIT_WEIGHT, reference_case

# The values of δ/φ, each as it is written.
ROUGHNESS = {"0": 0.0, "φ/3": 1 / 3, "φ/2": 1 / 2, "2φ/3": 2 / 3, "φ": 1.0}
COLUMNS = ("state", "phi", "delta", "method", "coefficient", "height_over_h")


def coefficients(methods: Sequence[Method]) -> pd.DataFrame:
    """Return the horizontal thrust over γH²/2, and its height over H, as the wall translates.

    A method has a row only where the wall is within its assumptions.
    """
    rows = []
    for state, phi, share in product(("at-rest", "active", "passive"), PHIS, ROUGHNESS.values()):
        case = reference_case(phi, share * phi, state=state)
        for method in methods:
            result = method.solve(case)
            if result.thrust_horizontal is not None and not result.warnings:
                coefficient = result.thrust_horizontal / (UNIT_WEIGHT * HEIGHT**2 / 2)
                height = None if result.height is None else result.height / HEIGHT
                rows.append((state, phi, share * phi, method.name, coefficient, height))
    return pd.DataFrame(rows, columns=COLUMNS).astype({"height_over_h": float})
