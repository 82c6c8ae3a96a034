"""What the arching theories share: their domain, and the power law that most of them reach."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case
from ..common.preconditions import obliquity
from ..domain import Domain
from ..result import Array, Profile, Result

_TRANSLATION_ONLY = "assumes a translating wall, but this one rotates"
TRANSLATING_WALL = Domain(
    states=("active",),
    covers=("wall friction", "surcharge"),
    tolerates={
        "rotation about the base": _TRANSLATION_ONLY,
        "rotation about the top": _TRANSLATION_ONLY,
        "rotation about a pivot": _TRANSLATION_ONLY,
    },
)

POWER_LAW = (
    r"\sigma_h = K\left[q\,u^n + w\,\gamma H\,\dfrac{u^n - u}{1 - n}\right], \quad u = 1 - z/H"
)
WALL_ANGLE = r"\theta = 90^\circ - \frac{1}{2}\left[\arcsin(\sin\delta/\sin\varphi) - \delta\right]"

_GRADED = 1 - np.linspace(1, 0, 101) ** 3


class PowerLaw(NamedTuple):
    """σ = k [q uⁿ + w γH (uⁿ − u)/(1 − n)], where u = 1 − z/H."""

    k: Array
    n: Array
    w: Array

    def thrust(self, height: ArrayLike, unit_weight: ArrayLike, surcharge: ArrayLike = 0) -> Array:
        """Integrate the pressure over the wall.

        Parameters
        ----------
        height : array_like
            Of the wall [m].
        unit_weight : array_like
            Of the soil [kN/m³].
        surcharge : array_like, default 0
            A downward load on the whole surface [kPa].

        Returns
        -------
        numpy.ndarray
            The horizontal thrust [kN/m].
        """
        h = np.asarray(height, dtype=float)
        return np.asarray(self.k * h * (self.w * h * unit_weight / 2 + surcharge) / (1 + self.n))

    def moment(self, height: ArrayLike, unit_weight: ArrayLike, surcharge: ArrayLike = 0) -> Array:
        """Integrate the pressure's moment about the foot of the wall.

        Parameters
        ----------
        height : array_like
            Of the wall [m].
        unit_weight : array_like
            Of the soil [kN/m³].
        surcharge : array_like, default 0
            A downward load on the whole surface [kPa].

        Returns
        -------
        numpy.ndarray
            Positive when it overturns the wall [kN·m/m].
        """
        h = np.asarray(height, dtype=float)
        return np.asarray(self.k * h**2 * (self.w * h * unit_weight / 3 + surcharge) / (2 + self.n))


@dataclass(frozen=True)
class _Curve:
    law: PowerLaw
    case: Case

    def __call__(self, depth: Array) -> Array:
        k, n, w = map(float, self.law)
        height, q = self.case.wall.height, self.case.ground.surcharge
        weight = w * self.case.layers[0].unit_weight * height
        u = 1 - depth / height
        log = np.log(np.where(u > 0, u, 1.0))
        shape = -u * log if n == 1 else u * np.expm1((n - 1) * log) / (1 - n)
        foot = k * (q + weight) if n == 0 else 0.0 if n > 0 else np.inf
        return np.where(u > 0, k * (q * np.exp(n * log) + weight * shape), foot)


def wall_angle(phi: Array, delta: Array) -> Array:
    """θD of Liu's (8), from the vertical to the minor principal stress at the wall; radians."""
    return np.asarray(np.pi / 2 - (obliquity(delta, phi) - delta) / 2)


def flow_ratio(phi: Array) -> Array:
    """J = σ3/σ1 at the Mohr-Coulomb limit; radians."""
    sine = np.sin(phi)
    return np.asarray((1 - sine) / (1 + sine))


def graded_depths(height: float) -> Array:
    """Return depths for drawing a curve that turns sharply at the foot."""
    return height * _GRADED


def curved_result(
    case: Case, profile: Profile, thrust: float, moment: float, slip_angle: float
) -> Result:
    """Return the result for a dry, vertical wall whose thrust and moment are known exactly."""
    singular = "the pressure is infinite at the foot, though the thrust is finite"
    return Result(
        warnings=(singular,) if np.isinf(profile.pressure[-1]) else (),
        thrust_horizontal=thrust,
        thrust_vertical=thrust * math.tan(math.radians(case.wall.delta)),
        thrust_water=0.0,
        moment=moment,
        height=moment / thrust,
        crack_depth=0.0,
        slip_angle=slip_angle,
        profile=profile,
    )


def from_power_law(case: Case, law: PowerLaw, slip_angle: float) -> Result:
    """Return the result of a power law, from its integrals in closed form."""
    # On a smooth wall n is zero but for rounding, whose sign would decide the foot's pressure.
    if abs(law.n) < 1e-12:
        law = law._replace(n=np.zeros(()))
    loads = (case.wall.height, case.layers[0].unit_weight, case.ground.surcharge)
    curve, depth = _Curve(law, case), graded_depths(case.wall.height)
    profile = Profile(depth, curve(depth), curve)
    thrust, moment = float(law.thrust(*loads)), float(law.moment(*loads))
    return curved_result(case, profile, thrust, moment, slip_angle)
