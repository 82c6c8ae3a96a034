"""Pressure on a wall that does not move."""

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..common import layered
from ..common.diagram import from_diagram
from ..common.preconditions import friction
from ..domain import SMOOTH_WALL, Domain
from ..method import Method
from ..result import Array, Result
from ..sources import LECTURE_NOTES


def at_rest_coefficient(phi: ArrayLike) -> Array:
    """Compute K0, for normally consolidated soil behind a wall that does not move.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].

    Returns
    -------
    numpy.ndarray
        Horizontal over vertical effective stress [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    ::

        K0 = 1 - sin(phi)

    References
    ----------
    .. [1] Liu Yongjian, lecture notes on soil mechanics, chapter 6 (in Chinese).

    Examples
    --------
    >>> from earthbench.solvers import at_rest_coefficient
    >>> print(f"{at_rest_coefficient(30):.3f}")
    0.500
    """
    return 1 - np.sin(friction(phi))


def _solve(case: Case) -> Result:
    depth, pressure = layered.diagram(case, lambda soil, sv: at_rest_coefficient(soil.phi) * sv)
    return from_diagram(case, depth, pressure)


AT_REST = Method(
    name="at-rest",
    function=_solve,
    summary="Normally consolidated soil behind a wall that does not move",
    source=LECTURE_NOTES,
    domain=Domain(
        states=("at-rest",),
        covers=("layers", "water", "surcharge"),
        tolerates={**SMOOTH_WALL, "cohesion": "K0 = 1 − sin φ takes no account of cohesion"},
    ),
    equations=(r"\sigma_h = (1 - \sin\varphi)\,\sigma_v' + u",),
)
