"""Passive resistance on a logarithmic spiral that runs into a Rankine zone.

Points are complex, x + iz, from the top of the wall with z downwards. The spiral leaves the
foot, and its centre lies on the Rankine slip line through the top. Friction on the spiral has no
moment about the centre, so one equation gives the thrust.
"""

import math

import numpy as np

from ..case import Case
from ..common.critical_angle import argmin
from ..common.diagram import from_diagram, inclined
from ..common.preconditions import require
from ..domain import NO_ARCHING, Domain
from ..method import Method, Option
from ..result import Array, Result

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def _forces(case: Case, sweep: Array, split: bool) -> tuple[Array, Array]:
    """Return the thrust that acts at H/3 above the foot, and that which acts at H/2."""
    soil, height, q = case.layers[0], case.wall.height, case.ground.surcharge
    phi, delta = math.radians(soil.phi), math.radians(case.wall.delta)
    dip, rate = np.pi / 4 - phi / 2, complex(math.tan(phi), -1)
    ratio = math.tan(dip) ** -2
    radius = height * math.cos(dip) / np.sin(sweep) * np.exp(1j * (dip + sweep))
    centre = 1j * height - radius
    # expm1 keeps the points exact as the centre recedes and the spiral becomes Rankine's plane.
    angle = sweep[..., None] * (1 + _NODES) / 2
    arm = radius[..., None] * np.exp(rate * angle)
    depth = height + (radius[..., None] * np.expm1(rate * angle)).imag
    end = 1j * height + radius * np.expm1(rate * sweep)

    def along(values: Array) -> Array:
        return np.asarray(sweep / 2 * (values @ _WEIGHTS))

    weight = along(depth * arm.real * (rate * arm).real)
    weight += ratio * end.imag**2 / 2 * (2 * end.imag / 3 - centre.imag)
    uniform = soil.cohesion * along(np.abs(arm) ** 2) + q * end.real * (end.real / 2 - centre.real)
    thrust = (2 * soil.cohesion * math.sqrt(ratio) + q * ratio) * end.imag
    uniform += thrust * (end.imag / 2 - centre.imag)

    def over_lever(moment: Array, at: float) -> Array:
        lever = math.cos(delta) * (at - centre.imag) + math.sin(delta) * centre.real
        return np.asarray(
            np.divide(moment, lever, out=np.full_like(moment, np.inf), where=lever > 0)
        )

    weight *= soil.unit_weight
    if not split:
        return over_lever(weight + uniform, 2 * height / 3), np.zeros_like(sweep)
    return over_lever(weight, 2 * height / 3), over_lever(uniform, height / 2)


def _solve(case: Case, resultant: str) -> Result:
    split = resultant == "split"
    widest = math.radians(75 + case.layers[0].phi / 2)
    sweep = argmin(lambda trial: np.add(*_forces(case, trial, split)), 1e-7, widest)
    weight, uniform = (force.item() for force in _forces(case, sweep, split))
    require(math.isfinite(weight + uniform), "no spiral can turn under this wall friction")
    height = case.wall.height
    force = np.array([uniform, uniform + 2 * weight]) / height
    return from_diagram(case, [0.0, height], *inclined(case, force))


LOG_SPIRAL = Method(
    name="log-spiral",
    title="Log spiral",
    function=_solve,
    summary="Moment equilibrium on the critical log spiral, with no wall adhesion",
    source=(
        "Terzaghi's log-spiral method; not read in the original, checked against Mokwa (1999), "
        "Appendix F, as quoted in the tests of pypassive"
    ),
    domain=Domain(
        states=("passive",),
        covers=("wall friction", "cohesion", "surcharge", "rotation about the base"),
        tolerates=NO_ARCHING,
    ),
    options=(
        Option(
            "resultant",
            "split",
            "split: the parts due to c and q act at H/2; third: all acts at H/3, which gives "
            "Mokwa's example but misses Rankine on a smooth wall",
            choices=("split", "third"),
        ),
    ),
    equations=(
        r"r = r_0\,e^{\theta\tan\varphi}, \quad "
        r"P = \min\left[\dfrac{M_\gamma}{l_{H/3}} + \dfrac{M_c + M_q}{l_{H/2}}\right]",
    ),
)
