"""Horizontal slices of Rankine's wedge under a circular arch."""

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case
from ..common.preconditions import frictions
from ..method import Method
from ..references import THROUGH_LIU
from ..result import Result
from . import power_law
from .power_law import PowerLaw


def paik_salgado_coefficients(phi: ArrayLike, delta: ArrayLike) -> PowerLaw:
    """Compute Paik and Salgado's active arching law, under a circular arch.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like
        The wall's angle of friction, from 0 to `phi` in either state [°].

    Returns
    -------
    PowerLaw
        The arrays ``k``, ``n`` and ``w`` [-] of the horizontal pressure, and its ``thrust`` and
        ``moment``. With u = 1 - z/H, the pressure is k (q uⁿ + w γH (uⁿ - u)/(1 - n)).

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    ::

        theta = 90° - (asin(sin(delta) / sin(phi)) - delta) / 2
        N = tan(45° + phi/2)**2
        k = 3 * (N*cos(theta)**2 + sin(theta)**2) / (3*N - (N - 1) * cos(theta)**2)
        n = k * tan(delta) * sqrt(N)
        w = 1

    References
    ----------
    .. [1] Paik, K. H. & Salgado, R. (2003). Géotechnique 53(7), 643-653; known here only
       through Liu et al. (2024).

    Examples
    --------
    >>> from earthbench.solvers import paik_salgado_coefficients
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
    title="Paik & Salgado (2003)",
    reference=references.PAIK_SALGADO,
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
