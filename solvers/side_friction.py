"""Friction on the two sides of a test box, as one factor on any method's effective pressures.

The factor is the thrust of the critical plane wedge with that friction, over the thrust without
it. The pressure on the sides is an assumption: Ks times σv′, with Ks = √K, where K is the wedge's
horizontal coefficient. ``benchmarks/side_friction.py`` checks the wedge against a limit analysis.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .case import Case
from .common import reach, surface
from .common.critical_angle import argmin
from .common.diagram import from_diagram, on_one_grid, pivot_arm, working_load
from .common.geostatic import at_one_g
from .common.k0 import stress_at_rest
from .common.movement import MEDIUM_SAND, displaced
from .common.plane_wedge import Wedges, crack_depth
from .common.preconditions import require
from .parameters import features
from .result import Array, Profile, Result

FACTOR = "side_factor"
# What the factor assumes, each with the detail that says by how much it would otherwise differ.
ASSUMPTIONS = {
    "the pressure on the box's sides": "side_factor_change_at_k0",
    "the growth of side friction with movement": "side_factor_change_with_reach",
}
# The factor has been checked up to this (H/B) tan δs and δ/φ, for these φ and these features.
CHECKED_FRICTION, CHECKED_ROUGHNESS, CHECKED_PHI = 0.18, 0.67, (30.0, 42.0)
CHECKED_FEATURES: tuple[str, ...] = (
    "wall friction",
    "surcharge",
    "water",
    "a rigid floor",
    "a wall displacement",
)
CHECKED_FEATURES += ("rotation about the base", "rotation about the top")
TRIAL_PLANES = 120
# The details in which a numerical method states its error, and those that are loads.
_ERRORS = ("gap", "mesh_error", "height_error", "fluctuation", "error from ")
_MOMENTS = ("moment_about_top", "moment_about_pivot")

NO_WEDGE = "has no side factor, since no plane wedge gives a thrust on this wall"
HELD_BY_THE_SIDES = "has no side factor, since the box's sides alone would hold the wedge"
SCALED = "is scaled for side friction, so it is no bound, and its stated error is of plane strain"
ON_ITS_WAY = "side friction is assumed to grow in proportion to the wall's movement"


def in_plane_strain(case: Case) -> Case:
    """Return the case without the sides of its box."""
    if case.box.width is None:
        return case
    box = case.box.model_copy(update={"width": None, "side_delta": None})
    return case.model_copy(update={"box": box})


def with_side_friction(case: Case, result: Result, is_numerical: bool = False) -> Result:
    """Apply a case's side factor, if it has one, to a result for plane strain."""
    if case.box.side_delta is None or case.state == "at-rest" or result.status != "ok":
        return result
    if case.box.side_delta == 0 or case.wall.displacement == 0:
        return replace(result, details={**result.details, FACTOR: 1.0})
    at_limit, at_k0 = side_factors(displaced(case, None))
    # The limit may as well be reached in half the assumed movement, or in twice it.
    share, early, late = (_mobilised(case, times) for times in (1, 0.5, 2))
    factor = 1 + share * (at_limit - 1)
    changes = share * (at_k0 - at_limit), (early - late) / 2 * (at_limit - 1)

    result = scaled(case, result, factor)
    details: dict[str, Any] = {}
    for name, value in result.details.items():
        details[f"plane_strain_{name}" if name.startswith(_ERRORS) else name] = value
    details[FACTOR] = factor
    for name, change in zip(ASSUMPTIONS.values(), changes, strict=True):
        if change:
            details[name] = change
    warnings = [*result.warnings, *unchecked(case)]
    if share < 1:
        warnings.append(ON_ITS_WAY)
    if is_numerical:
        warnings.append(SCALED)
    return replace(result, details=details, warnings=tuple(warnings))


def assuming_otherwise(case: Case, result: Result, assumption: str) -> Result:
    """Return a result as it would be were one of the ``ASSUMPTIONS`` out by one deviation."""
    factor, change = result.details.get(FACTOR), result.details.get(ASSUMPTIONS[assumption])
    if not (isinstance(factor, float) and isinstance(change, float)):
        return result
    return scaled(case, result, 1 + change / factor)


def _mobilised(case: Case, times: float) -> float:
    """Return the share of side friction, if it needs so many times medium sand's movement."""
    if case.wall.displacement is None:
        return 1.0
    return min(case.wall.displacement / (times * MEDIUM_SAND[case.state] * case.wall.height), 1.0)


def _friction(case: Case) -> float:
    """Return (H/B) tan δs."""
    assert case.box.width is not None and case.box.side_delta is not None
    return case.wall.height / case.box.width * math.tan(math.radians(case.box.side_delta))


def unchecked(case: Case) -> list[str]:
    """Return a warning if the case is beyond the range in which the factor has been checked."""
    bearing = reach.without(case, frozenset([reach.FACE, *reach.HISTORY]))
    beyond = [each for each in features(bearing) if each not in CHECKED_FEATURES]
    if _friction(case) > CHECKED_FRICTION:
        beyond.append(f"(H/B) tan δs above {CHECKED_FRICTION:g}")
    low, high = CHECKED_PHI
    if not all(low <= span.layer.phi <= high for span in case.spans):
        beyond.append(f"φ outside {low:g}° to {high:g}°")
    is_rough = any(span.delta > CHECKED_ROUGHNESS * span.layer.phi for span in case.spans)
    if is_rough and case.state == "passive":
        beyond.append(
            f"a passive wall with δ above {CHECKED_ROUGHNESS:g}φ (it may be far too large)"
        )
    return [f"the side factor is not checked for {', or '.join(beyond)}"] if beyond else []


@lru_cache(maxsize=64)
def side_factors(case: Case) -> tuple[float, float]:
    """Return the factor at the limit state with Ks = √K, and with Ks = K0.

    It raises ``NotApplicable`` if there is none. The second is zero if the sides hold the wedge.
    """
    case = at_one_g(case)
    height, delta = case.wall.height, math.radians(case.spans[-1].delta)
    wedges, foot = Wedges(case, crack_depth(case)), np.array([[height]])
    require(wedges.top < height, NO_WEDGE)
    adhesion = sum(s.adhesion * max(s.bottom - max(s.top, wedges.top), 0.0) for s in case.spans)
    along_the_face = np.array([[adhesion / math.cos(wedges.batter)]])

    def force(alpha: Array, ks: float = 0.0) -> Array:
        plane = wedges.force(foot, alpha, delta, along_the_face)
        if not ks:
            return plane
        drag = 2 * _friction(case) / height * ks * (1 - case.seismic.kv)
        return np.asarray(plane - wedges.way * drag * wedges.side_force(foot, alpha, delta))

    thrust, alpha = _critical(wedges, force)
    require(thrust > 0, NO_WEDGE)
    horizontal = thrust * math.cos(wedges.way * delta + wedges.batter)
    vertical = height * (1 - case.seismic.kv) * wedges.mean_load(foot, alpha).item()
    require(horizontal > 0 and vertical > 0, NO_WEDGE)
    k0 = sum(stress_at_rest(s.layer) * (s.bottom - s.top) for s in case.spans) / height
    with_sides, _ = _critical(wedges, partial(force, ks=math.sqrt(horizontal / vertical)))
    require(with_sides > 0, HELD_BY_THE_SIDES)
    at_k0, _ = _critical(wedges, partial(force, ks=k0))
    return with_sides / thrust, max(at_k0 / thrust, 0.0)


def _critical(wedges: Wedges, force: Callable[[Array], Array]) -> tuple[float, Array]:
    """Return the critical force and its plane. A survey comes first, as a load makes two peaks."""

    def cost(alpha: Array) -> Array:
        with np.errstate(all="ignore"):  # some planes never meet the ground
            return np.nan_to_num(-wedges.way * force(alpha), nan=np.inf, posinf=np.inf)

    lowest = float(np.arctan(surface.gradients(wedges.case)).min())
    survey = np.linspace(lowest, np.pi / 2 + wedges.batter, TRIAL_PLANES)
    best = 1 + int(cost(survey[None, 1:-1]).argmin())
    alpha = argmin(cost, survey[best - 1], survey[best + 1])
    least = cost(alpha).item()
    # If ever longer wedges are ever more critical, the ground slides whatever the wall does.
    longest, long = cost(lowest + np.array([[1e-5, 1e-4]]))[0]
    slides = math.isfinite(long) and longest < min(3 * long, 0.0)
    require(math.isfinite(least) and not slides, NO_WEDGE)
    return -wedges.way * least, alpha


def scaled(case: Case, result: Result, factor: float) -> Result:
    """Multiply the soil's part of every load in a result, and leave the water's as it is."""
    water = from_diagram(case, [0.0, case.wall.height], 0.0)

    def load(whole: Any, of_water: Any) -> Any:
        return None if whole is None else of_water + factor * (whole - of_water)

    loads = ("thrust_horizontal", "thrust_vertical", "moment")
    changes = {name: load(getattr(result, name), getattr(water, name)) for name in loads}
    if water.thrust_water and result.height is not None:
        before, of_water = (_turning_force(case, each) for each in (result, water))
        moment = load(result.height * before, water.moment)
        changes["height"] = moment / load(before, of_water) if before > 0 else None
    details = dict(result.details)
    for name in details.keys() & _MOMENTS:
        details[name] = load(details[name], (working_load(case, water) or 0.0) * pivot_arm(case))
    if result.profile and water.profile:
        changes["profile"] = _scaled_profile(result.profile, water.profile, factor)
    return replace(result, details=details, **changes)


def _turning_force(case: Case, result: Result) -> float:
    """Return the force whose arm about the foot is a result's height; zero if it gives none."""
    if result.thrust_horizontal is None:
        return 0.0
    lean = math.tan(math.radians(case.wall.batter))
    return result.thrust_horizontal + lean * (result.thrust_vertical or 0.0)


def _scaled_profile(whole: Profile, water: Profile, factor: float) -> Profile:
    """Scale the soil's pressure. A band of error is left out, since it would not cover that."""
    exact = partial(_scaled_pressure, whole, water, factor) if whole.exact else None
    if not water.pressure.any():
        return Profile(whole.depth, factor * whole.pressure, exact)
    depth, pressure, of_water = on_one_grid(whole, water)
    return Profile(depth, of_water + factor * (pressure - of_water), exact)


def _scaled_pressure(whole: Profile, water: Profile, factor: float, depth: Array) -> Array:
    return factor * whole.at(depth) + (1 - factor) * water.at(depth)
