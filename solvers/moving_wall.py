"""Closed forms for a wall on its way from rest to the limit state.

``mobilised`` joins those two states by a straight line in displacement. ``hyperbolic`` is Duncan
and Mokwa's hyperbola, for the passive thrust.
"""

import math
from functools import lru_cache, partial

from . import references
from .case import Case
from .classical.at_rest import PARALLEL
from .common.diagram import on_one_grid
from .common.geostatic import overburden
from .common.movement import MEDIUM_SAND, displaced, modulus, resting
from .common.preconditions import require
from .domain import DISPLACEMENT, ROTATIONS, SMOOTH_WALL, Domain
from .method import Method, Option
from .parameters import FEATURES
from .result import Array, NotApplicable, NotConverged, Profile, Result
from .theories import THEORIES

_BY_NAME = {method.name: method for method in THEORIES}
AT_REST = _BY_NAME["at-rest"]
LIMIT_THEORIES = tuple(name for name in _BY_NAME if name != AT_REST.name)
NEEDS_A_DISPLACEMENT = {DISPLACEMENT: "needs wall.displacement; at the limit it is another theory"}
FORCES = ("thrust_horizontal", "thrust_vertical", "thrust_water", "moment")
# UFC 3-220-20's failure ratio, and the displacement over H at which the thrust is fully mobilised.
FAILURE_RATIO, REACH = 0.85, 0.04
TOO_SOFT = "so soft a soil would not reach its strength within the reach, even if it stayed elastic"


def _share_of_height(case: Case) -> float:
    """Return the wall's displacement over its height."""
    assert case.wall.displacement is not None
    return case.wall.displacement / case.wall.height


def _at_limit(case: Case, theory: str) -> Result:
    return _required(theory, displaced(case, None))


def _at_rest(case: Case) -> tuple[Result, tuple[str, ...]]:
    """Solve the wall at rest, and keep the warnings that matter before it slips."""
    found = _required("at-rest", resting(case))
    return found, tuple(each for each in found.warnings if each not in SMOOTH_WALL.values())


@lru_cache(maxsize=32)
def _solved(name: str, case: Case) -> Result:
    """Solve a wall at rest or at its limit once, for all its stages."""
    return _BY_NAME[name].solve(case)


def _required(name: str, case: Case) -> Result:
    """Return a theory's result, or fail as it does."""
    result = _solved(name, case)
    if result.status == "ok":
        return result
    failure = NotApplicable if result.status == "not-applicable" else NotConverged
    raise failure(f"{name}, on which it rests, gives no answer: {result.reason}")


def _solve_mobilised(case: Case, theory: str | None, reach: float | None) -> Result:
    needed = reach or MEDIUM_SAND[case.state]
    share = min(_share_of_height(case) / needed, 1.0)
    # trial-wedge is Coulomb's wedge too; it is slower, but takes any ground.
    if not theory:
        is_covered = _solved("coulomb", displaced(case, None)).status == "ok"
        theory = "coulomb" if is_covered else "trial-wedge"
    limit, (rest, cautions) = _at_limit(case, theory), _at_rest(case)

    def between(name: str) -> float | None:
        start, end = getattr(rest, name), getattr(limit, name)
        return None if end is None else float(start + share * (end - start))

    horizontal, vertical, water, moment = map(between, FORCES)
    force = (horizontal or 0.0) + (vertical or 0.0) * math.tan(math.radians(case.wall.batter))
    return Result(
        warnings=tuple(dict.fromkeys((*limit.warnings, *cautions))),
        thrust_horizontal=horizontal,
        thrust_vertical=vertical,
        thrust_water=water,
        moment=moment,
        height=moment / force if moment is not None and force > 0 else None,
        crack_depth=(limit if share == 1 else rest).crack_depth,
        slip_angle=limit.slip_angle if share == 1 else None,
        profile=_profile(rest.profile, limit.profile, share),
        details={"theory": theory, "reach": needed, "mobilised": share},
    )


def _profile(rest: Profile | None, limit: Profile | None, share: float) -> Profile | None:
    if rest is None or limit is None:
        return None
    if share in (0, 1):
        return limit if share else rest
    depth, start, end = on_one_grid(rest, limit)
    exact = partial(_pressure, rest, limit, share) if limit.exact else None
    return Profile(depth, (1 - share) * start + share * end, exact)


def _pressure(rest: Profile, limit: Profile, share: float, depth: Array) -> Array:
    return (1 - share) * rest.at(depth) + share * limit.at(depth)


MOBILISED = Method(
    name="mobilised",
    title="Linear mobilisation",
    function=_solve_mobilised,
    summary="A straight line from the pressure at rest to a limit theory's, as the wall moves",
    source=(
        "The linear rule of EN 1997-1, Annex C.3, known here only in summary; the default "
        "movements are those for medium sand in Caltrans' Trenching and Shoring Manual, Table 4-1"
    ),
    domain=Domain(
        states=("active", "passive"),
        # It takes what its start takes, and passes on the limit theory's refusals and warnings.
        covers=(
            *AT_REST.domain.covers,
            *AT_REST.domain.tolerates,
            *ROTATIONS,
            DISPLACEMENT,
        ),
        requires=NEEDS_A_DISPLACEMENT,
    ),
    departures=PARALLEL,
    options=(
        Option(
            "theory",
            None,
            "the limit theory; by default Coulomb's wedge, as coulomb or trial-wedge",
            choices=LIMIT_THEORIES,
        ),
        Option(
            "reach",
            None,
            "the displacement over H that reaches the limit; 0.002 if active, 0.02 if passive",
            low=1e-5,
            high=0.5,
        ),
    ),
    equations=(r"p = p_0 + (p_\mathrm{limit} - p_0)\,\min(S/S_\mathrm{limit},\;1)",),
)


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


def _solve_hyperbolic(
    case: Case, theory: str, reach: float, width: float | None, start: str
) -> Result:
    height, moved = case.wall.height, _share_of_height(case) * case.wall.height
    limit = _at_limit(case, theory)
    water, warnings = limit.thrust_water or 0.0, limit.warnings
    first = water
    if start == "rest":
        rest, cautions = _at_rest(case)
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
    function=_solve_hyperbolic,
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
        requires=NEEDS_A_DISPLACEMENT,
    ),
    options=(
        Option("theory", "log-spiral", "the limit theory", choices=LIMIT_THEORIES),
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
