"""Rankine's state under strength criteria that count the intermediate principal stress.

They are Yu's twin-shear theory, after Chen et al. (2005), and the four three-dimensional criteria
of Meng et al. (2022).
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case, Layer
from ..common.diagram import from_diagram, layered_diagram
from ..common.preconditions import friction, require
from ..domain import SMOOTH_LEVEL
from ..method import Method, Option
from ..result import Array, Result
from .rankine import strip_warnings

STRONGER = {"rankine": "the criterion is stronger than Mohr-Coulomb's"}
TITLES = {
    "smp": "Matsuoka-Nakai",
    "lade-duncan": "Lade-Duncan",
    "mises": "Generalised Mises",
    "ac-smp": "AC-SMP",
}


def _from_strength(case: Case, strength: Callable[[float], tuple[Array, Array]]) -> Result:
    """Return the result where ``strength(φ)`` gives R and C of σ1 = R σ3 + C c."""

    def law(soil: Layer, sv: Array) -> Array:
        ratio, factor = strength(soil.phi)
        if case.state == "active":
            return (sv - factor * soil.cohesion) / ratio
        return ratio * sv + factor * soil.cohesion

    return replace(from_diagram(case, *layered_diagram(case, law)), warnings=strip_warnings(case))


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


def _solve_twin_shear(case: Case, m: float) -> Result:
    def strength(phi: float) -> tuple[Array, Array]:
        kp, kc = twin_shear_coefficients(phi, m)
        return kp, 2 * kc

    return _from_strength(case, strength)


TWIN_SHEAR = Method(
    name="twin-shear",
    title="Twin shear (Chen et al. 2005)",
    reference=references.CHEN,
    function=_solve_twin_shear,
    summary="Rankine's state with the twin-shear criterion; the source uses the passive form only",
    source=references.CHEN_2005,
    departures=STRONGER,
    domain=SMOOTH_LEVEL,
    options=(Option("m", 1.0, "intermediate stress, σ2 = m(σ1 + σ3)/2", low=0, high=1),),
    equations=(
        r"\sigma_1 = k_p\sigma_3 + 2c\,k_c, \quad "
        r"k_p = \dfrac{(4-m) + (4+m)\sin\varphi}{(m+2)(1-\sin\varphi)}, \quad "
        r"k_c = \dfrac{4\cos\varphi}{(m+2)(1-\sin\varphi)}",
    ),
)


def _ac_smp(s: Array) -> Array:
    n = (1 + s) / (1 - s)
    g = 2 * np.sqrt(2) / (3 * (1 + s))
    return np.asarray(g * (1 + 2 * n) / (np.sqrt(5 + n) + g * s * (n - 1)))


_GAIN: dict[str, Callable[[Array], Array]] = {
    "smp": lambda s: 2 / np.sqrt(3 + s**2),
    "lade-duncan": lambda s: 2 * np.sqrt((9 - 7 * s) / (3 - s) ** 3),
    "mises": lambda s: 2 * np.sqrt(3) / (3 - s),
    "ac-smp": _ac_smp,
}


def stress_ratio(phi: ArrayLike, criterion: str) -> Array:
    """Compute σ1/σ3 at failure in plane strain, with σ2 midway between them.

    Parameters
    ----------
    phi : array_like
        The angle of friction in triaxial compression, from 0 to below 90 [°].
    criterion : {'smp', 'lade-duncan', 'mises', 'ac-smp'}
        The strength criterion.

    Returns
    -------
    numpy.ndarray
        R, which is Kp and 1/Ka for a smooth wall [-].

    Raises
    ------
    NotApplicable
        If the criterion is unknown or has no root: ``mises`` from 42.22°, ``ac-smp`` from 47.17°.

    Notes
    -----
    With s = sin(phi) and N = (1 + s) / (1 - s), the roots of the paper's (2)-(6) are::

        R = (1 + f*s) / (1 - f*s)

        smp          f = 2 / sqrt(3 + s**2)
        lade-duncan  f = 2 * sqrt((9 - 7*s) / (3 - s)**3)
        mises        f = 2 * sqrt(3) / (3 - s)
        ac-smp       f = g * (1 + 2*N) / (sqrt(5 + N) + g*s*(N - 1)),  g = sqrt(8) / (3 + 3*s)

    References
    ----------
    .. [1] Meng, T. et al. (2022). Earth pressure attributes and applicability under plane
       strain condition based on principal stress condition in Lade-Duncan strength criterion.
       doi:10.11835/j.issn.2096-6717.2020.186

    Examples
    --------
    >>> from earthbench.solvers import stress_ratio
    >>> print(f"{stress_ratio(30, 'ac-smp'):.4f}")
    4.5000
    """
    return _strength(phi, criterion, "shift")[0]


def _strength(phi: ArrayLike, criterion: str, cohesion: str) -> tuple[Array, Array]:
    """Return R and C of σ1 = R σ3 + C c.

    With σ2 = (σ1 + σ3)/2 the stresses are in the proportion 1 + t, 1, 1 − t, and each criterion
    gives t = f(s)·s, where s = sin φ. Working with f keeps φ = 0 and Meng's 0/0 at 30° regular.
    """
    require(criterion in _GAIN, f"the criterion must be one of {', '.join(_GAIN)}")
    soil = friction(phi)
    gain = _GAIN[criterion](np.sin(soil))
    t = gain * np.sin(soil)
    require(t < 1, f"φ is so high that {criterion} has no failure state with σ3 in compression")
    ratio = (1 + t) / (1 - t)
    if cohesion == "rankine":
        return ratio, 2 * np.sqrt(ratio)
    return ratio, 2 * gain * np.cos(soil) / (1 - t)  # (R − 1) cot φ


def _solve_plane_strain(criterion: str, case: Case, cohesion: str) -> Result:
    return _from_strength(case, lambda phi: _strength(phi, criterion, cohesion))


def _method(name: str, title: str, criterion: str, recommended: float | None = None) -> Method:
    return Method(
        name=name,
        function=partial(_solve_plane_strain, name),
        summary=f"Rankine's state with the {title} criterion and σ2 midway",
        source=references.MENG_2022,
        title=TITLES[name],
        reference=references.MENG,
        departures=STRONGER,
        domain=replace(SMOOTH_LEVEL, recommended_phi=recommended),
        options=(
            Option(
                "cohesion",
                "shift",
                "shift stresses by c·cot φ (the paper's equations) or use 2c√R (its Table 1)",
                choices=("shift", "rankine"),
            ),
        ),
        equations=(
            criterion + r", \quad N = \tan^2(45^\circ + \varphi/2)",
            r"\sigma_2 = (\sigma_1 + \sigma_3)/2 \;\Rightarrow\; "
            r"\sigma_1 = R\,\sigma_3 + (R - 1)\,c\cot\varphi",
        ),
    )


SMP = _method("smp", "Matsuoka-Nakai (SMP)", r"\dfrac{I_1 I_2}{I_3} = \dfrac{(2N+1)(N+2)}{N}")
LADE_DUNCAN = _method("lade-duncan", "Lade-Duncan", r"\dfrac{I_1^3}{I_3} = \dfrac{(N+2)^3}{N}")
MISES = _method(
    "mises", "generalised Mises", r"\dfrac{6J_2}{I_1^2} = \dfrac{2(N-1)^2}{(N+2)^2}", 30
)
AC_SMP = _method(
    "ac-smp",
    "axisymmetric-compression SMP",
    r"\dfrac{(\sigma_1-\sigma_2)^2 + (\sigma_1-\sigma_3)^2 + N(\sigma_2-\sigma_3)^2}"
    r"{(\sigma_1 + N\sigma_2 + N\sigma_3)^2} = \dfrac{2(N-1)^2}{9N^2}",
    20,
)
