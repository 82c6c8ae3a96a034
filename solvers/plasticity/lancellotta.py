"""A statically admissible field for a rough wall, in closed form."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, LimitState
from ..common import layered
from ..common.diagram import from_diagram
from ..common.preconditions import frictions, obliquity, sign
from ..domain import NO_ARCHING, Domain
from ..method import Method
from ..result import Array, Result


def lancellotta_coefficient(
    phi: ArrayLike, delta: ArrayLike = 0.0, *, state: LimitState = "active"
) -> Array:
    """The horizontal K = cos δ (cos δ ∓ r)/(1 ± sin φ) · exp(∓(Δ ∓ δ) tan φ); upper signs active.

    r = √(sin²φ − sin²δ) and Δ = asin(sin δ/sin φ). Degrees, 0 ≤ δ ≤ φ. Lancellotta (2002).

    >>> print(f"{lancellotta_coefficient(30, 20, state='passive'):.3f}")
    4.633
    """
    soil, wall = frictions(phi, delta)
    way, turn = sign(state), obliquity(wall, soil)
    stress = (np.cos(wall) - way * np.sin(soil) * np.cos(turn)) / (1 + way * np.sin(soil))
    return np.asarray(np.cos(wall) * stress * np.exp((wall - way * turn) * np.tan(soil)))


def _solve(case: Case) -> Result:
    delta, state = case.wall.delta, case.limit_state
    depth, horizontal = layered.diagram(
        case, lambda soil, sv: lancellotta_coefficient(soil.phi, delta, state=state) * sv
    )
    vertical = sign(state) * math.tan(math.radians(delta)) * horizontal
    return from_diagram(case, depth, horizontal, vertical)


LANCELLOTTA = Method(
    name="lancellotta",
    function=_solve,
    summary="A fan of stress discontinuities: a closed form that errs on the safe side",
    source="Lancellotta, R. (2002); the formula is known here second-hand",
    domain=Domain(
        states=("active", "passive"),
        covers=("wall friction", "surcharge", "rotation about the base"),
        tolerates={**layered.BY_LAYER, **NO_ARCHING},
    ),
    equations=(
        r"K_h = \cos\delta\;\dfrac{\cos\delta \mp \sqrt{\sin^2\varphi - \sin^2\delta}}"
        r"{1 \pm \sin\varphi}\;e^{\mp(\Delta \mp \delta)\tan\varphi}, \quad "
        r"\Delta = \arcsin\dfrac{\sin\delta}{\sin\varphi}",
    ),
)
