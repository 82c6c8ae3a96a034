"""Horizontal slices of Rankine's wedge under a circular arch."""

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..common.preconditions import frictions
from ..method import Method
from ..result import Result
from ..sources import THROUGH_LIU
from . import power_law
from .power_law import PowerLaw


def paik_salgado_coefficients(phi: ArrayLike, delta: ArrayLike) -> PowerLaw:
    """K = 3(N cos²θ + sin²θ)/(3N − (N−1) cos²θ) and n = K √N tan δ; degrees, 0 ≤ δ ≤ φ.

    >>> print(f"{paik_salgado_coefficients(30, 30).moment(height=8, unit_weight=18):.2f}")
    642.98
    """
    soil, wall = frictions(phi, delta)
    ratio, cos2 = 1 / power_law.flow_ratio(soil), np.cos(power_law.wall_angle(soil, wall)) ** 2
    k = 3 * (1 + (ratio - 1) * cos2) / (3 * ratio - (ratio - 1) * cos2)
    return PowerLaw(k, k * np.tan(wall) * np.sqrt(ratio), np.ones_like(k))


def _solve(case: Case) -> Result:
    phi = case.layers[0].phi
    law = paik_salgado_coefficients(phi, case.wall.delta)
    return power_law.from_power_law(case, law, 45 + phi / 2)


PAIK_SALGADO = Method(
    name="paik-salgado",
    function=_solve,
    summary="Arching in Rankine's wedge, on horizontal slices under a circular arch",
    source=f"Paik, K. H. & Salgado, R. (2003). Géotechnique 53(7), 643-653; {THROUGH_LIU}",
    domain=power_law.TRANSLATING_WALL,
    equations=(
        power_law.POWER_LAW,
        r"K = \dfrac{3(N\cos^2\theta + \sin^2\theta)}{3N - (N-1)\cos^2\theta}, \quad "
        r"n = K\sqrt{N}\tan\delta, \quad w = 1",
        power_law.WALL_ANGLE,
    ),
)
