"""Handy's silo formula, with the width of Rankine's wedge at each depth."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case
from ..common.preconditions import frictions
from ..method import Method
from ..references import THROUGH_LIU
from ..result import Array, Profile, Result
from . import power_law

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def handy_coefficient(phi: ArrayLike, delta: ArrayLike) -> Array:
    """Compute Handy's active coefficient at the wall, under a catenary arch.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    delta : array_like
        The wall's angle of friction, from 0 to `phi` in either state [°].

    Returns
    -------
    numpy.ndarray
        Horizontal stress at the wall over the mean vertical stress at that depth [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    ::

        theta = 90° - (asin(sin(delta) / sin(phi)) - delta) / 2
        N = tan(45° + phi/2)**2
        K = 1.06 * (cos(theta)**2 + sin(theta)**2 / N)

    References
    ----------
    .. [1] Handy, R. L. (1985). J. Geotech. Eng. 111(3), 302-318; known here only through Liu et
       al. (2024).

    Examples
    --------
    >>> from earthbench.solvers import handy_coefficient
    >>> print(f"{handy_coefficient(30, 30):.2f}")
    0.53
    """
    soil, wall = frictions(phi, delta)
    theta = power_law.wall_angle(soil, wall)
    return np.asarray(1.06 * (np.cos(theta) ** 2 + power_law.flow_ratio(soil) * np.sin(theta) ** 2))


def _pressure(case: Case, depth: Array) -> Array:
    soil, wall = case.layers[0], case.wall
    k, mu = handy_coefficient(soil.phi, wall.delta), math.tan(math.radians(wall.delta))
    if mu < 1e-12:
        return k * soil.unit_weight * depth
    width = (wall.height - depth) * math.tan(math.radians(45 - soil.phi / 2))
    decay = np.divide(k * mu * depth, width, out=np.zeros_like(depth), where=width > 0)
    return np.asarray(-soil.unit_weight * width / mu * np.expm1(-decay))


def _solve(case: Case) -> Result:
    height, curve = case.wall.height, partial(_pressure, case)
    depth = power_law.graded_depths(height)
    half = np.diff(depth)[:, None] / 2
    z = depth[:-1, None] + half * (1 + _NODES)
    force = curve(z) * half * _WEIGHTS
    thrust, moment = float(force.sum()), float((force * (height - z)).sum())
    profile = Profile(depth, curve(depth), curve)
    return power_law.curved_result(case, profile, thrust, moment, 45 + case.layers[0].phi / 2)


HANDY = Method(
    name="handy",
    title="Handy (1985)",
    reference=references.HANDY,
    function=_solve,
    summary="Arching in Rankine's wedge, by the silo formula under a catenary arch",
    source=f"Handy, R. L. (1985). J. Geotech. Eng. 111(3), 302-318; {THROUGH_LIU}",
    domain=replace(power_law.TRANSLATING_WALL, covers=("wall friction",)),
    departures={"rankine": "its K has a factor of 1.06, which stays on a smooth wall"},
    equations=(
        r"\sigma_h = \dfrac{\gamma B}{\tan\delta}\left[1 - \exp(-Kz\tan\delta/B)\right], \quad "
        r"B = (H - z)/\sqrt{N}, \quad K = 1.06\,(\cos^2\theta + \sin^2\theta/N)",
        power_law.WALL_ANGLE,
    ),
)
