"""Coulomb's wedge under a pseudo-static earthquake: the same wedge with gravity turned."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, LimitState
from ..common import layered
from ..common.diagram import from_diagram, inclined
from ..common.preconditions import ANGLE_TOLERANCE, require, sign
from ..domain import ONE_DRY_SOIL, WEDGE
from ..method import Method
from ..result import Array, Result
from .coulomb import (
    coulomb_coefficient,
    coulomb_slip_angle,
    surcharge_factor,
)


def mononobe_okabe_coefficient(
    phi: ArrayLike,
    delta: ArrayLike = 0.0,
    batter: ArrayLike = 0.0,
    slope: ArrayLike = 0.0,
    *,
    kh: ArrayLike,
    kv: ArrayLike = 0.0,
    state: LimitState = "active",
) -> Array:
    """Compute the coefficient of Coulomb's wedge under a pseudo-static earthquake.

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
    kh : array_like
        Horizontal acceleration, not negative; it acts in the unfavourable direction [g].
    kv : array_like, default 0
        Vertical acceleration, below 1; positive lightens the soil [g].
    state : {'active', 'passive'}
        Whether the wall moves away from the soil or into it.

    Returns
    -------
    numpy.ndarray
        K of the whole thrust K (1 - kv) γH²/2, which leans `delta` from the face's normal [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range, or the ground itself slides.
        The message gives the first such index.

    Notes
    -----
    Gravity turns by t, which is negative when passive::

        t = atan(kh / (1 - kv))
        turned = coulomb_coefficient(phi, delta, batter + t, slope + t)
        K = turned * cos(batter + t)**2 / (cos(t) * cos(batter)**2)

    References
    ----------
    .. [1] Mononobe and Okabe's method, not read in the original; checked against FHWA-
       NHI-10-025, Example E7.

    Examples
    --------
    >>> from earthbench.solvers import mononobe_okabe_coefficient
    >>> print(f"{mononobe_okabe_coefficient(30, 15, kh=0.2):.3f}")
    0.452
    """
    turn = _turn(kh, kv, state)
    require(
        sign(state) * (turn + np.asarray(slope)) <= np.asarray(phi) + ANGLE_TOLERANCE,
        "the slope and the seismic angle together exceed φ, so the ground itself slides",
    )
    turned = turn + np.asarray(batter)
    static = coulomb_coefficient(phi, delta, turned, turn + np.asarray(slope), state=state)
    height = np.cos(np.radians(turned)) / np.cos(np.radians(batter))
    return np.asarray(static * height**2 / np.cos(np.radians(turn)))


def _turn(kh: ArrayLike, kv: ArrayLike, state: LimitState) -> Array:
    """How far gravity turns towards the wall, in degrees."""
    across, down = np.asarray(kh, dtype=float), 1 - np.asarray(kv, dtype=float)
    require((across >= 0) & (down > 0), "kh must not be negative and kv must be below 1")
    return np.asarray(sign(state) * np.degrees(np.arctan2(across, down)))


def _solve(case: Case) -> Result:
    phi, state, (kh, kv) = case.layers[0].phi, case.limit_state, (case.seismic.kh, case.seismic.kv)
    delta, batter, slope = case.wall.delta, case.wall.batter, case.ground.slope
    k = mononobe_okabe_coefficient(phi, delta, batter, slope, kh=kh, kv=kv, state=state)
    depth, force = layered.diagram(
        case, lambda _, sv: (1 - kv) * k * sv, load_factor=surcharge_factor(case)
    )
    turn = _turn(kh, kv, state)
    slip = coulomb_slip_angle(phi, delta, batter + turn, slope + turn, state=state) - turn
    return from_diagram(case, depth, *inclined(case, force), slip_angle=float(slip))


MONONOBE_OKABE = Method(
    name="mononobe-okabe",
    function=_solve,
    summary="Coulomb's wedge with pseudo-static inertia, and the pressure taken as linear in depth",
    source=(
        "Mononobe and Okabe's method; not read in the original, "
        "checked against FHWA-NHI-10-025, Example E7"
    ),
    domain=replace(ONE_DRY_SOIL, covers=(*WEDGE, "seismic load")),
    equations=(
        r"K = K_{\mathrm{Coulomb}}(\varphi, \delta, b \pm \theta, \beta \pm \theta)\;"
        r"\dfrac{\cos^2(b \pm \theta)}{\cos\theta\,\cos^2 b}, \quad "
        r"\tan\theta = \dfrac{k_h}{1 - k_v}",
    ),
)
