"""Rankine's state under Yu's twin-shear strength theory, after Chen et al. (2005)."""

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case
from ..common.preconditions import friction, require
from ..domain import SMOOTH_LEVEL
from ..method import Method, Option
from ..result import Array, Result
from ..sources import CHEN_2005
from .smooth_wall import STRONGER, from_strength


def twin_shear_coefficients(phi: ArrayLike, m: ArrayLike = 1.0) -> tuple[Array, Array]:
    """Compute the passive coefficients of the twin-shear strength theory.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    m : array_like, default 1
        The intermediate stress over the mean of the other two, from 0 to 1 [-].

    Returns
    -------
    kp : numpy.ndarray
        Of the friction, in σ1 = kp σ3 + 2 c kc [-].
    kc : numpy.ndarray
        Of the cohesion [-].

    Raises
    ------
    NotApplicable
        If `phi` or `m` is outside its range. The message gives the first such index.

    Notes
    -----
    ::

        kp = ((4 - m) + (4 + m) * sin(phi)) / ((m + 2) * (1 - sin(phi)))
        kc = 4 * cos(phi) / ((m + 2) * (1 - sin(phi)))

    The paper's (5) writes kc as the square root of kp, which it is not.

    References
    ----------
    .. [1] Chen, Q., Zhang, Y. & Zhou, X. (2005). Formula of Rankine passive earth pressure in
       triaxial state of stress. Chinese Journal of Rock Mechanics and Engineering 24(5), from
       p. 880.

    Examples
    --------
    >>> from earthbench.solvers import twin_shear_coefficients
    >>> print("{:.3f} {:.3f}".format(*twin_shear_coefficients(20)))
    2.386 1.904
    """
    soil, m = friction(phi), np.asarray(m, dtype=float)
    require((m >= 0) & (m <= 1), "m must lie between 0 and 1")
    below = (m + 2) * (1 - np.sin(soil))
    return (4 - m + (4 + m) * np.sin(soil)) / below, 4 * np.cos(soil) / below


def _solve(case: Case, m: float) -> Result:
    def strength(phi: float) -> tuple[Array, Array]:
        kp, kc = twin_shear_coefficients(phi, m)
        return kp, 2 * kc

    return from_strength(case, strength)


TWIN_SHEAR = Method(
    name="twin-shear",
    title="Twin shear (Chen et al. 2005)",
    reference=references.CHEN,
    function=_solve,
    summary="Rankine's state with the twin-shear criterion; the source uses the passive form only",
    source=CHEN_2005,
    departures=STRONGER,
    domain=SMOOTH_LEVEL,
    options=(Option("m", 1.0, "intermediate stress, σ2 = m(σ1 + σ3)/2", low=0, high=1),),
    equations=(
        r"\sigma_1 = k_p\sigma_3 + 2c\,k_c, \quad "
        r"k_p = \dfrac{(4-m) + (4+m)\sin\varphi}{(m+2)(1-\sin\varphi)}, \quad "
        r"k_c = \dfrac{4\cos\varphi}{(m+2)(1-\sin\varphi)}",
    ),
)
