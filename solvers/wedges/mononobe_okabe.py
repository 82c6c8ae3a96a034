"""Coulomb's wedge under a pseudo-static earthquake: the same wedge with gravity turned."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, LimitState
from ..common.diagram import area, from_diagram, inclined, layered_diagram
from ..common.earthquake import GROUND_SLIDES, seismic_angle
from ..common.preconditions import ANGLE_TOLERANCE, require, sign
from ..domain import ONE_DRY_SOIL, WEDGE
from ..method import Method, Option
from ..result import Array, Result
from .coulomb import (
    coulomb_coefficient,
    coulomb_slip_angle,
    surcharge_factor,
)

# The straight diagram whose centroid is at 0.6H: its top and its foot, over its mean.
TOP_HEAVY = (1.6, 0.4)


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
    turn = seismic_angle(kh, kv, state)
    require(
        sign(state) * (turn + np.asarray(slope)) <= np.asarray(phi) + ANGLE_TOLERANCE,
        GROUND_SLIDES,
    )
    turned = turn + np.asarray(batter)
    static = coulomb_coefficient(phi, delta, turned, turn + np.asarray(slope), state=state)
    height = np.cos(np.radians(turned)) / np.cos(np.radians(batter))
    return np.asarray(static * height**2 / np.cos(np.radians(turn)))


def _solve(case: Case, increment: str) -> Result:
    phi, state, (kh, kv) = case.layers[0].phi, case.limit_state, (case.seismic.kh, case.seismic.kv)
    delta, batter, slope = case.wall.delta, case.wall.batter, case.ground.slope
    k = mononobe_okabe_coefficient(phi, delta, batter, slope, kh=kh, kv=kv, state=state)
    depth, stress = layered_diagram(case, lambda _, sv: sv, load_factor=surcharge_factor(case))
    force = (1 - kv) * k * stress
    if increment == "0.6H":
        require(state == "active", "the increment at 0.6H is a rule for the active state")
        static = coulomb_coefficient(phi, delta, batter, slope) * stress
        mean = area(depth, force - static) / case.wall.height
        require(
            mean >= -1e-9 * static.max(), "the earthquake lowers the thrust: it has no increment"
        )
        force = static + max(mean, 0.0) * np.interp(depth, depth[[0, -1]], TOP_HEAVY)
    turn = seismic_angle(kh, kv, state)
    slip = coulomb_slip_angle(phi, delta, batter + turn, slope + turn, state=state) - turn
    return from_diagram(case, depth, *inclined(case, force), slip_angle=float(slip))


MONONOBE_OKABE = Method(
    name="mononobe-okabe",
    title="Mononobe-Okabe",
    function=_solve,
    summary="Coulomb's wedge with pseudo-static inertia, and the pressure taken as linear in depth",
    source=(
        "Mononobe and Okabe's method; not read in the original, "
        "checked against FHWA-NHI-10-025, Example E7"
    ),
    domain=replace(ONE_DRY_SOIL, covers=(*WEDGE, "seismic load")),
    options=(
        Option(
            "increment",
            "linear",
            "where the excess over Coulomb's thrust acts: like the rest, or at 0.6H as Seed & "
            "Whitman (1970) advise (known here through UFC 3-220-20)",
            choices=("linear", "0.6H"),
        ),
    ),
    equations=(
        r"K = K_{\mathrm{Coulomb}}(\varphi, \delta, b \pm \theta, \beta \pm \theta)\;"
        r"\dfrac{\cos^2(b \pm \theta)}{\cos\theta\,\cos^2 b}, \quad "
        r"\tan\theta = \dfrac{k_h}{1 - k_v}",
    ),
)
