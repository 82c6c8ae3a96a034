"""A statically admissible field for a rough wall, in closed form."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, LimitState
from ..common.diagram import BY_LAYER, from_diagram, layered_diagram
from ..common.preconditions import frictions, sign
from ..domain import NO_ARCHING, Domain
from ..method import Method
from ..result import Array, Result
from .fan import fan_angle, normal_ratio


def lancellotta_coefficient(
    phi: ArrayLike, delta: ArrayLike = 0.0, *, state: LimitState = "active"
) -> Array:
    """Compute Lancellotta's safe coefficient for a rough, vertical wall in level sand.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like, default 0
        The wall's angle of friction, from 0 to `phi` in either state [°].
    state : {'active', 'passive'}
        Whether the wall moves away from the soil or into it.

    Returns
    -------
    numpy.ndarray
        K of the horizontal thrust K γH²/2 [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    With e = +1 when active and -1 when passive, and angles in radians::

        r = sqrt(sin(phi)**2 - sin(delta)**2)
        turn = asin(sin(delta) / sin(phi))
        K = cos(delta) * (cos(delta) - e*r) / (1 + e*sin(phi)) * exp((delta - e*turn) * tan(phi))

    References
    ----------
    .. [1] Lancellotta, R. (2002); the formula is known here second-hand.

    Examples
    --------
    >>> from earthbench.solvers import lancellotta_coefficient
    >>> print(f"{lancellotta_coefficient(30, 20, state='passive'):.3f}")
    4.633
    """
    soil, wall = frictions(phi, delta)
    way, level = sign(state), np.zeros(())
    return normal_ratio(way, soil, wall, level, fan_angle(way, soil, wall, 0.0, 0.0, level))


def _solve(case: Case) -> Result:
    delta, state = case.wall.delta, case.limit_state
    depth, horizontal = layered_diagram(
        case, lambda soil, sv: lancellotta_coefficient(soil.phi, delta, state=state) * sv
    )
    vertical = sign(state) * math.tan(math.radians(delta)) * horizontal
    return from_diagram(case, depth, horizontal, vertical)


LANCELLOTTA = Method(
    name="lancellotta",
    title="Lancellotta (2002)",
    function=_solve,
    summary="A fan of stress discontinuities: a closed form that errs on the safe side",
    source="Lancellotta, R. (2002); the formula is known here second-hand",
    domain=Domain(
        states=("active", "passive"),
        covers=("wall friction", "surcharge", "rotation about the base"),
        tolerates={**BY_LAYER, **NO_ARCHING},
    ),
    equations=(
        r"K_h = \cos\delta\;\dfrac{\cos\delta \mp \sqrt{\sin^2\varphi - \sin^2\delta}}"
        r"{1 \pm \sin\varphi}\;e^{\mp(\Delta \mp \delta)\tan\varphi}, \quad "
        r"\Delta = \arcsin\dfrac{\sin\delta}{\sin\varphi}",
    ),
)
