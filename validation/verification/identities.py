"""What any answer must satisfy. Each function returns by what share of the load it does not."""

import math
from collections.abc import Callable

import numpy as np

from ...solvers.case import Case
from ...solvers.common.diagram import from_diagram, working_load
from ...solvers.common.geostatic import overburden, soil_weight
from ...solvers.common.preconditions import sign
from ...solvers.result import Array, Profile, Result

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
# A line is first cut into so many steps, and the most suspect one is halved at most so often.
STEPS, HALVINGS = 10, 30


def share_of_load(case: Case, difference: float, load: float) -> float:
    """Return a difference over a load, or over a thousandth of a fluid's if that is more."""
    least = 1e-3 * float(overburden(case, case.wall.height)) * case.wall.height / 2
    return difference / max(abs(load), least)


def stated_error(result: Result) -> float:
    """Return the relative error that a numerical method states of its load; otherwise zero."""
    errors = [result.details.get(key) for key in ("mesh_error", "gap")]
    return sum(error for error in errors if isinstance(error, float))


def _quadrature(profile: Profile) -> tuple[Array, Array]:
    """Return depths and weights, closest near the foot, where a theory may be singular."""
    height = profile.depth[-1]
    edges = np.union1d(profile.depth, height * (1 - 0.7 ** np.arange(80)))
    middle, half = (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
    return (middle[:, None] + np.outer(half, _NODES)).ravel(), np.outer(half, _WEIGHTS).ravel()


def rankine_error(case: Case, result: Result, rankine: Result) -> float | None:
    """Compare the load on a smooth wall with Rankine's.

    His stresses are exact for a wall that translates or rotates about its base. About its top they
    are only safe, so there the moment may be less than his if active, and more if passive.
    """
    if result.thrust_horizontal is None or case.box.length is not None:
        return None
    if case.wall.movement != "rotation-top":
        return result.thrust_horizontal / (rankine.thrust_horizontal or math.nan) - 1
    own, known = working_load(case, result), working_load(case, rankine)
    if own is None or not known:
        return None
    return max(own / known - 1, 0.0) if case.state == "active" else min(own / known - 1, 0.0)


def bare_share(case: Case, result: Result) -> float:
    """Return the share of a vertical wall on which soil with no cohesion puts no pressure."""
    is_cohesive = any(span.layer.cohesion for span in case.spans)
    if result.profile is None or case.wall.batter or is_cohesive:
        return 0.0
    is_zero = result.profile.pressure == 0
    lengths = np.diff(result.profile.depth)[is_zero[:-1] & is_zero[1:]]
    return float(lengths.sum() / case.wall.height)


def area_error(case: Case, result: Result) -> float | None:
    """Compare the profile's area with the thrust, and on a vertical wall its moment too."""
    if result.profile is None or result.thrust_horizontal is None:
        return None
    depth, weight = _quadrature(result.profile)
    force = np.nan_to_num(result.profile.at(depth), posinf=0.0) * weight
    thrust, height = result.thrust_horizontal, case.wall.height
    differences = [force.sum() - thrust]
    if case.wall.batter == 0:
        moment = force @ (height - depth)
        stated = (result.moment, result.height and result.height * thrust)
        differences += [3 * (moment - each) / height for each in stated if each is not None]
    return share_of_load(case, float(np.abs(differences).max()), thrust)


def shear_error(case: Case, result: Result) -> float | None:
    """Measure the shear beyond the wall's strength, or against the sense of the soil's slip."""
    if result.thrust_horizontal is None or result.thrust_vertical is None:
        return None
    water = from_diagram(case, [0.0, case.wall.height], 0.0)
    across = result.thrust_horizontal - (water.thrust_horizontal or 0.0)
    down = result.thrust_vertical - (water.thrust_vertical or 0.0)
    batter = math.radians(case.wall.batter)
    normal = across * math.cos(batter) + down * math.sin(batter)
    shear = down * math.cos(batter) - across * math.sin(batter)
    friction = math.tan(math.radians(max(span.delta for span in case.spans)))
    adhesion = sum(span.adhesion * (span.bottom - span.top) for span in case.spans)
    excess = abs(shear) - max(normal, 0.0) * friction - adhesion / math.cos(batter)
    # Only a vertical wall at the limit, behind ground that does not fall, must slip one way.
    ground = case.ground
    has_a_sense = not (batter or ground.slope or ground.surface or case.seismic.kh)
    if has_a_sense and case.state != "at-rest":
        excess = max(excess, -sign(case.state) * shear)
    return share_of_load(case, max(excess, 0.0), normal)


def tension_error(case: Case, result: Result) -> float | None:
    """Measure the greatest pull on a wall that does not overhang, over the greatest pressure."""
    if result.profile is None or case.wall.batter:
        return None
    pressure = result.profile.pressure[np.isfinite(result.profile.pressure)]
    return float(max(-pressure.min(), 0.0) / max(np.abs(pressure).max(), 1e-3 * soil_weight(case)))


def largest_jump(
    load_at: Callable[[float], Array], low: float, high: float, small: float
) -> tuple[float, float] | None:
    """Return a jump in some loads along a line, as a share of them, and where it is.

    The step that is least like its neighbours is halved until it is ``small``, if it can be.
    """
    places = np.linspace(low, high, STEPS + 1)
    loads = np.array([load_at(place) for place in places.tolist()])
    size = np.abs(loads[1:]) + np.abs(loads[:-1])
    steps = 2 * np.diff(loads, axis=0) / np.where(size > 0, size, np.inf)
    if np.isnan(steps).all():
        return None
    beside = np.pad(steps, ((1, 1), (0, 0)), mode="reflect")
    oddness = np.nan_to_num(np.abs(steps - (beside[:-2] + beside[2:]) / 2), nan=-1.0).max(axis=1)
    index = int(np.where(np.isnan(steps).all(axis=1), -2.0, oddness).argmax())
    ends = [(places[index], loads[index]), (places[index + 1], loads[index + 1])]
    scale = np.where(size[index] > 0, size[index] / 2, np.inf)

    def step(first: Array, second: Array) -> float:
        return float(np.nan_to_num(np.abs(first - second) / scale).max())

    for _ in range(HALVINGS):
        (start, before), (end, after) = ends
        if step(before, after) <= small:
            break
        middle = (start + end) / 2, load_at((start + end) / 2)
        is_early = step(before, middle[1]) >= step(middle[1], after)
        ends = [ends[0], middle] if is_early else [middle, ends[1]]
    return step(ends[0][1], ends[1][1]), float(ends[1][0])
