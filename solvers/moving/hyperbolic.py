"""Duncan and Mokwa's hyperbola, for the passive thrust on a wall that is pushed into the soil."""

import math

from .. import references
from ..case import Case
from ..case_keys import FEATURES
from ..common.geostatic import overburden
from ..common.preconditions import require
from ..common.stages import modulus
from ..domain import ROTATIONS, Domain
from ..method import Method, Option
from ..result import Result
from . import end_states

# UFC 3-220-20's failure ratio, and the displacement over H at which the thrust is fully mobilised.
FAILURE_RATIO, REACH = 0.85, 0.04
TOO_SOFT = "so soft a soil would not reach its strength within the reach, even if it stayed elastic"


def elastic_stiffness(height: float, width: float, young_modulus: float, poisson: float) -> float:
    """Return Douglas and Davis's load on a vertical rectangle whose top is at the surface of a
    half-space, over the mean deflection of its corners.

    In kN/m, for lengths in m and a modulus in kPa.
    """
    t = 2 * height / width
    s, v = math.sqrt(4 + t**2), math.sqrt(1 + t**2)
    a, low, high = t * math.log((2 + s) / t), math.log((t + s) / 2), math.log(t + v)
    f1, f2 = a + 2 * low, a + 2 * (high - low) - t * (s - v)
    f3 = 2 * t * math.log((1 + v) / t) - a + high - low + t * (s - t) / 4 - t * (v - t)
    f5 = a + low - t * (s - t) / 4
    influence = (7 - 8 * poisson) * f1 + f2 + 4 * (1 - 2 * poisson) * (1 - poisson) * (f3 + f5)
    return 32 * math.pi * young_modulus * height * (1 - poisson) / ((1 + poisson) * influence)


def _solve(case: Case, theory: str, reach: float, width: float | None, start: str) -> Result:
    height, moved = case.wall.height, end_states.share_of_height(case) * case.wall.height
    limit = end_states.at_limit(case, theory)
    water, warnings = limit.thrust_water or 0.0, limit.warnings
    first = water
    if start == "rest":
        rest, cautions = end_states.at_rest(case)
        first, warnings = rest.thrust_horizontal or 0.0, (*warnings, *cautions)
    gain = (limit.thrust_horizontal or 0.0) - first
    require(gain > 0, "the limit thrust is no more than the one that it starts from")

    stiffness = gain / ((1 - FAILURE_RATIO) * reach * height)
    if width is not None:
        soil = next(span.layer for span in case.spans if span.bottom > height / 2)
        young = float(modulus(soil, overburden(case, height / 2) + case.ground.surcharge))
        stiffness = elastic_stiffness(height, width, young, soil.poisson) / width
    ratio = 1 - gain / (stiffness * reach * height)
    require(ratio >= 0, TOO_SOFT)
    gained = min(moved / (1 / stiffness + ratio * moved / gain), gain)
    return Result(
        warnings=warnings,
        thrust_horizontal=first + gained,
        thrust_water=water,
        details={"stiffness": stiffness, "failure_ratio": ratio, "mobilised": gained / gain},
    )


HYPERBOLIC = Method(
    name="hyperbolic",
    title="Duncan & Mokwa (2001)",
    reference=references.DUNCAN_MOKWA,
    function=_solve,
    summary="Passive thrust that rises along a hyperbola to a limit theory's; it has no profile",
    source=(
        "Duncan & Mokwa (2001), Journal of Geotechnical and Geoenvironmental Engineering 127, "
        "248-257, with the stiffness of Douglas & Davis (1964), Géotechnique 14, 115-132; both "
        "known here only through UFC 3-220-20 and pypassive"
    ),
    domain=Domain(
        states=("passive",),
        # It passes the whole case to the limit theory, which refuses what it does not take.
        covers=tuple(feature for feature in FEATURES if feature not in ROTATIONS),
        requires=end_states.NEEDS_A_DISPLACEMENT,
    ),
    options=(
        Option("theory", "log-spiral", "the limit theory", choices=end_states.LIMIT_THEORIES),
        Option(
            "reach", REACH, "the displacement over H that reaches the limit", low=1e-4, high=0.5
        ),
        Option(
            "width",
            None,
            "of the wall, in m; with it the first slope is elastic, and without it the UFC's",
            low=1e-3,
            high=1e3,
        ),
        Option(
            "start",
            "zero",
            "from no thrust, as published, or from the thrust at rest",
            choices=("zero", "rest"),
        ),
    ),
    equations=(r"P = \dfrac{S}{1/k + R_f\,S/P_u} \leq P_u, \quad R_f = 1 - \dfrac{P_u}{k\,S_u}",),
)
