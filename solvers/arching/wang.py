"""Horizontal slices of Coulomb's wedge, with a chosen ratio of horizontal to vertical stress."""

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case
from ..common.k0 import at_rest_coefficient, stress_at_rest
from ..common.preconditions import frictions, require
from ..method import Method, Option
from ..references import THROUGH_LIU
from ..result import Result
from ..wedges.coulomb import coulomb_slip_angle
from . import power_law
from .power_law import PowerLaw


def wang_coefficients(phi: ArrayLike, delta: ArrayLike, k: ArrayLike | None = None) -> PowerLaw:
    """Compute Wang's active arching law, from horizontal slices of Coulomb's wedge.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like
        The wall's angle of friction, from 0 to `phi` in either state [°].
    k : array_like, optional
        Horizontal over vertical stress, positive; by default 1 - sin(phi) [-].

    Returns
    -------
    PowerLaw
        The arrays ``k``, ``n`` and ``w`` [-] of the horizontal pressure, and its ``thrust`` and
        ``moment``. With u = 1 - z/H, the pressure is k (q uⁿ + w γH (uⁿ - u)/(1 - n)).

    Raises
    ------
    NotApplicable
        If an angle is outside its range, or `k` is not positive.
        The message gives the first such index.

    Notes
    -----
    With alpha = ``coulomb_slip_angle(phi, delta)``::

        a = tan(alpha) * cos(alpha - phi - delta) / (sin(alpha - phi) * cos(delta))
        n = a*k - 1
        w = 1

    The thrust is Coulomb's whatever `k`. Where n < 0 the pressure is infinite at the foot.

    References
    ----------
    .. [1] Wang, Y. Z. (2000). Géotechnique 50(1), 83-88; known here only through Liu et al.
       (2024).

    Examples
    --------
    >>> from earthbench.solvers import wang_coefficients
    >>> print(f"{wang_coefficients(30, 30, k=0.4).thrust(height=8, unit_weight=18):.2f}")
    148.24
    """
    soil, wall = frictions(phi, delta)
    ratio = at_rest_coefficient(phi) if k is None else np.asarray(k, dtype=float)
    require((ratio > 0) & np.isfinite(ratio), "K must be positive")
    alpha = np.radians(coulomb_slip_angle(phi, delta))
    a = np.tan(alpha) * np.cos(alpha - soil - wall) / (np.sin(alpha - soil) * np.cos(wall))
    return PowerLaw(ratio, a * ratio - 1, np.ones_like(a))


def _solve(case: Case, K: float | None) -> Result:
    angles = case.layers[0].phi, case.wall.delta
    law = wang_coefficients(*angles, stress_at_rest(case.layers[0]) if K is None else K)
    return power_law.from_power_law(case, law, float(coulomb_slip_angle(*angles)))


WANG = Method(
    name="wang",
    title="Wang (2000)",
    reference=references.WANG,
    function=_solve,
    summary="Coulomb's thrust, spread over depth by the equilibrium of horizontal slices",
    source=f"Wang, Y. Z. (2000). Géotechnique 50(1), 83-88; {THROUGH_LIU}",
    domain=power_law.TRANSLATING_WALL,
    options=(
        Option("K", None, "horizontal over vertical stress; K0 if absent", low=0.01, high=10),
    ),
    equations=(
        power_law.POWER_LAW,
        r"n = aK - 1, \quad w = 1, \quad "
        r"a = \dfrac{\tan\alpha\,\cos(\alpha-\varphi-\delta)}{\sin(\alpha-\varphi)\,\cos\delta}",
    ),
)
