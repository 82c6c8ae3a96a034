"""Whether a diagram of pressure can hold the soil, judged by the two bounds of plasticity."""

import warnings

import numpy as np

from ...datasets.model import WallTest
from ...fem.threads import one_thread
from ...solvers.case import Case
from ...solvers.common.geostatic import at_one_g, overburden, water_pressure
from ...solvers.common.movement import displaced
from ...solvers.common.preconditions import require
from ...solvers.parameters import with_values
from ...solvers.result import Array, Profile
from ..runs.registry import get_method

# A pressure that is below the water's by less than this share of the largest is rounding.
ROUNDING = 1e-9


def support_factor(
    case: Case, profile: Profile | WallTest, *, accuracy: float = 0.015
) -> tuple[float, float]:
    """Bound the factor by which a diagram of pressure must be multiplied to hold the soil up.

    The diagram acts on the face, whose shear is free within the wall's friction and adhesion. The
    support factor is the least for which the soil has an admissible field of stress. It assumes
    nothing about how the wall moves. The water's own pressure is not multiplied.

    Parameters
    ----------
    case : Case
        The wall and its ground. If it is passive, the factor is the greatest that the soil bears.
    profile : Profile or WallTest
        A method's horizontal pressure, or measured points: a test's are those of its limit state.
        Where the points do not reach the top or the foot, the effective pressure keeps the ratio
        to the vertical stress that it has at the nearest point, and a warning says so.
    accuracy : float, default 0.015
        The gap between the bounds, over the lower, at which refinement stops [-]. It also stops
        after three meshes, so the two that are returned may lie further apart.

    Returns
    -------
    lower : float
        The lower bound [-]. If it is above 1, an active diagram cannot hold the soil, whatever its
        dilation. In the passive state it is zero where no admissible field is found.
    upper : float
        The upper bound [-]. If it is at most 1, an active diagram holds soil with associated flow.
        In the active state it is infinite where no admissible field is found.

    Raises
    ------
    NotApplicable
        If the bounds do not cover the wall, as in a box with side friction, or the profile is off
        the wall or pulls on it.
    NotConverged
        If no mechanism of collapse is found.

    Examples
    --------
    >>> from earthbench.solvers import uniform_case
    >>> from earthbench.validation import solve, support_factor
    >>> case = uniform_case(height=2, unit_weight=18, phi=34, delta=20)
    >>> lower, upper = support_factor(case, solve(case, "handy").profile, accuracy=0.05)
    >>> 1.15 < lower < upper < 1.25
    True
    """
    from ...fem.refinement.accuracy import Target
    from ...fem.refinement.support import ELEMENTS, supports

    if case.state == "at-rest":
        case = case.model_copy(update={"state": "active"})
    require(
        not case.box.side_delta, "the bounds are of plane strain, and the box has side friction"
    )
    case = with_values(displaced(at_one_g(case), None), {"dilation": None})
    refusal = get_method("static-bound").domain.refusal(case)
    require(refusal is None, f"the bounds {refusal}")
    steepest = abs(case.wall.batter) + max(span.delta for span in case.spans)
    require(steepest < 89, "on so battered a face a horizontal pressure sets no limit to the shear")
    diagram = _effective(case, _measured(profile) if isinstance(profile, WallTest) else profile)
    with one_thread():
        found = Target(ELEMENTS, accuracy, refines=True).first_within(supports(case, diagram))
    for remark in found.remarks:
        warnings.warn(remark, stacklevel=2)
    return float(found.lower), float(found.upper)


def _measured(test: WallTest) -> Profile:
    """Return a test's points at the limit state, with the mean of those at one depth."""
    by_depth: dict[tuple[float, bool], list[float]] = {}
    for point in test.at_limit.points:
        assert point.depth is not None
        by_depth.setdefault((point.depth, point.side == "below"), []).append(point.value)
    require(bool(by_depth), f"test {test.id} has no pressures at its limit state")
    places = sorted(by_depth)
    pressure = [np.mean(by_depth[place]) for place in places]
    return Profile(np.array([depth for depth, _ in places]), np.array(pressure))


def _effective(case: Case, profile: Profile) -> Profile:
    """Return the soil's own pressure, from the top of the wall to its foot."""
    height = case.wall.height
    is_paired = profile.depth.ndim == 1 and profile.depth.shape == profile.pressure.shape
    require(is_paired and profile.depth.size > 0, "the profile needs a pressure for each depth")
    require(case.on_wall(profile.depth), "the profile has a depth that is not on the wall")
    order = np.argsort(profile.depth, kind="stable")
    depth = np.clip(profile.depth[order], 0.0, height)
    pressure = profile.pressure[order] - water_pressure(case, depth)
    body = pressure[:-1] if profile.exact else pressure  # a theory may be singular at the foot
    require(np.isfinite(body), "the profile has a pressure that is not a finite number")
    require(body.max() > 0, "the profile puts no pressure on the soil")
    require(body >= -ROUNDING * body.max(), "the profile pulls on the soil")
    if exact := profile.exact:
        return Profile(depth, pressure, lambda z: np.maximum(exact(z) - water_pressure(case, z), 0))

    def vertical(depths: Array) -> Array:
        return np.asarray(overburden(case, depths) + case.ground.surcharge)

    corners = np.unique([0.0, *(span.bottom for span in case.spans), min(case.water_depth, height)])
    above, below = corners[corners < depth[0]], corners[corners > depth[-1] + ROUNDING * height]
    require(vertical(depth[-1:]) > 0, "the profile has no point below the surface")
    first, last = pressure[[0, -1]] / np.maximum(vertical(depth[[0, -1]]), np.finfo(float).tiny)
    ends = [f"up from {depth[0]:.3g} m"] * bool(above.size)
    ends += [f"down from {depth[-1]:.3g} m"] * bool(below.size)
    if ends:
        warnings.warn(
            f"the profile is extended {' and '.join(ends)}, at the ratio of effective pressure to "
            "vertical stress of its nearest point",
            stacklevel=3,
        )
    extended = np.r_[first * vertical(above), pressure, last * vertical(below)]
    return Profile(np.r_[above, depth, below], np.maximum(extended, 0.0))
