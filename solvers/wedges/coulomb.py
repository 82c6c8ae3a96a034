"""Coulomb's plane sliding wedge in cohesionless soil."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case, LimitState
from ..common.diagram import BY_LAYER, common_to_layers, from_diagram, inclined, layered_diagram
from ..common.preconditions import (
    ANGLE_TOLERANCE,
    frictions,
    require,
    sign,
    stable_slope,
)
from ..domain import NO_ARCHING, WEDGE, Domain
from ..method import Method
from ..result import Array, Result

RIGHT_ANGLE = math.radians(90 - ANGLE_TOLERANCE)


def coulomb_coefficient(
    phi: ArrayLike,
    delta: ArrayLike = 0.0,
    batter: ArrayLike = 0.0,
    slope: ArrayLike = 0.0,
    *,
    state: LimitState = "active",
) -> Array:
    """Compute Coulomb's coefficient, from the most critical plane wedge of cohesionless soil.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like, default 0
        The wall's angle of friction, from 0 to `phi` in either state [°].
    batter : array_like, default 0
        Of the back face from the vertical; positive when the soil rests on it [°].
    slope : array_like, default 0
        Of the ground, no steeper than `phi`; positive when it rises away from the wall [°].
    state : {'active', 'passive'}
        Whether the wall moves away from the soil or into it.

    Returns
    -------
    numpy.ndarray
        K of the whole thrust K γH²/2, which leans `delta` from the normal to the back face. Its
        horizontal part is K cos(batter + delta) if active, K cos(batter - delta) if passive [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range, or no wedge can move, as when passive
        with phi + delta + slope - batter at 90° or more.
        The message gives the first such index.

    Notes
    -----
    When active::

        r = sqrt(sin(phi + delta) * sin(phi - slope) / (cos(delta + batter) * cos(batter - slope)))
        K = cos(phi - batter)**2 / (cos(batter)**2 * cos(delta + batter) * (1 + r)**2)

    When passive, `phi`, `delta` and r change sign.

    References
    ----------
    .. [1] Coulomb, C. A. (1776). Essai sur une application des règles des maximis et minimis.
       Mém. Acad. Roy. Paris 7, 343-387; cited as in Liu et al. (2024).

    Examples
    --------
    >>> from earthbench.solvers import coulomb_coefficient
    >>> print(f"{coulomb_coefficient(30, 15):.4f}")
    0.3014
    """
    soil, wall, b, beta = _angles(phi, delta, batter, slope, state)
    face, lean = np.cos(b - beta), np.cos(wall + b)
    root = np.sqrt(np.sin(soil + wall) * np.sin(soil - beta) / (lean * face))
    if state == "active":
        return np.asarray((np.cos(soil - b) / (np.cos(b) * (1 + root))) ** 2 / lean)
    # The usual form, with (1 − root)² below, is 0/0 at φ + b = 90°; this one is the same elsewhere.
    pole = np.cos(soil + wall + b - beta)
    return np.asarray(((1 + root) * face / (np.cos(b) * pole)) ** 2 * lean)


def coulomb_slip_angle(
    phi: ArrayLike,
    delta: ArrayLike = 0.0,
    batter: ArrayLike = 0.0,
    slope: ArrayLike = 0.0,
    *,
    state: LimitState = "active",
) -> Array:
    """Compute the angle of Coulomb's critical plane.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like, default 0
        The wall's angle of friction, from 0 to `phi` in either state [°].
    batter : array_like, default 0
        Of the back face from the vertical; positive when the soil rests on it [°].
    slope : array_like, default 0
        Of the ground, no steeper than `phi`; positive when it rises away from the wall [°].
    state : {'active', 'passive'}
        Whether the wall moves away from the soil or into it.

    Returns
    -------
    numpy.ndarray
        From the horizontal; positive when the plane rises away from the wall [°].

    Raises
    ------
    NotApplicable
        If an angle is outside its range, or no wedge can move.
        The message gives the first such index.

    Notes
    -----
    With `phi` and `delta` negative when passive::

        a = sqrt(abs(sin(phi + delta) * cos(batter - slope)))
        b = sqrt(abs(sin(phi - slope) * cos(delta + batter)))
        tan(angle - phi) = b * cos(phi - batter) / (b * sin(phi - batter) + a)

    References
    ----------
    .. [1] Coulomb, C. A. (1776). Essai sur une application des règles des maximis et minimis.
       Mém. Acad. Roy. Paris 7, 343-387; cited as in Liu et al. (2024).

    Examples
    --------
    >>> from earthbench.solvers import coulomb_slip_angle
    >>> print(f"{coulomb_slip_angle(30):.1f}")
    60.0
    """
    soil, wall, b, beta = _angles(phi, delta, batter, slope, state)
    # Every plane is critical in a soil with no strength; take the limit φ → 0.
    fluid = soil == 0
    above = np.sqrt(np.where(fluid, 1.0, np.abs(np.sin(soil + wall) * np.cos(b - beta))))
    below = np.sqrt(np.where(fluid, 1.0, np.abs(np.sin(soil - beta) * np.cos(wall + b))))
    turn = np.arctan2(np.cos(soil - b) * below, np.sin(soil - b) * below + above)
    return np.asarray(np.degrees(soil + turn % np.pi))


def _angles(
    phi: ArrayLike, delta: ArrayLike, batter: ArrayLike, slope: ArrayLike, state: LimitState
) -> tuple[Array, Array, Array, Array]:
    """Check the four angles and return them in radians; passive frictions are negative."""
    soil, wall = frictions(phi, delta)
    beta, b = stable_slope(slope, soil), np.radians(np.asarray(batter, dtype=float))
    require(
        (np.abs(b) < RIGHT_ANGLE) & (np.abs(b - beta) < RIGHT_ANGLE),
        "the batter must be within 90° of the vertical and of the slope",
    )
    if sign(state) > 0:
        require(wall + b < RIGHT_ANGLE, "δ + batter reaches 90°: no wedge slides on the wall")
        require(soil - b < RIGHT_ANGLE, "the face overhangs so far that the soil stands alone")
        return soil, wall, b, beta
    require(
        soil + wall + beta - b < RIGHT_ANGLE,
        "φ + δ + slope − batter reaches 90°, where no plane wedge can be pushed out",
    )
    return -soil, -wall, b, beta


def surcharge_factor(case: Case) -> float:
    """Return the share of a surcharge that counts as overburden on a wedge under a slope."""
    b, beta = math.radians(case.wall.batter), math.radians(case.ground.slope)
    return math.cos(b) * math.cos(beta) / math.cos(b - beta)


def _solve(case: Case) -> Result:
    angles, state = (case.wall.delta, case.wall.batter, case.ground.slope), case.limit_state
    depth, force = layered_diagram(
        case,
        lambda soil, sv: coulomb_coefficient(soil.phi, *angles, state=state) * sv,
        load_factor=surcharge_factor(case),
    )
    slip = common_to_layers(case, lambda s: float(coulomb_slip_angle(s.phi, *angles, state=state)))
    return from_diagram(case, depth, *inclined(case, force), slip_angle=slip)


COULOMB = Method(
    name="coulomb",
    title="Coulomb (1776)",
    reference=references.COULOMB,
    function=_solve,
    summary="The most critical plane wedge, with the pressure taken as linear in depth",
    source=(
        "Coulomb, C. A. (1776). Essai sur une application des règles des maximis et minimis. "
        "Mém. Acad. Roy. Paris 7, 343-387; cited as in Liu et al. (2024)"
    ),
    domain=Domain(
        states=("active", "passive"),
        covers=WEDGE,
        tolerates={**BY_LAYER, **NO_ARCHING},
    ),
    equations=(
        r"K = \dfrac{\cos^2(\varphi \mp b)}{\cos^2 b\,\cos(\delta \pm b)\,(1 \pm \sqrt{X})^2},"
        r"\quad X = \dfrac{\sin(\varphi+\delta)\,\sin(\varphi \mp \beta)}"
        r"{\cos(\delta \pm b)\,\cos(b - \beta)}",
    ),
)
