"""Strip and line loads in a form that the ground can carry.

Bare sand has no strength at its surface, so it collapses under the edge of any flexible load, and
no soil carries a force on a line. With such a load there is no limit state for the wall to find.
Each load is therefore spread, about its own centre and with its own total, until its edges stand:
it may step up by a share of the bearing capacity that cohesion and surcharge give, and then rise at
a share of the rate that the soil's weight allows.
"""

import math
from dataclasses import dataclass, replace
from itertools import accumulate, compress

import numpy as np

from ..solvers.case import Case, Layer
from ..solvers.common import surface
from ..solvers.common.earthquake import seismic_angle
from ..solvers.common.geostatic import overburden
from ..solvers.common.preconditions import require
from ..solvers.result import Array, Result

# The share of the capacity that is used, so that a mesh of ordinary size can carry the load.
SAFETY = 0.6
# Nor is more friction than this counted on: the stresses would turn too sharply for such a mesh.
STRONGEST = math.radians(33)
# No ramp or load is narrower than the first share of the wall's height. One that must be spread
# by more than the second is no longer the load that was described.
NARROWEST, WIDEST = 0.004, 1.0
CANNOT_CARRY = "the ground is so weak or so steep that it collapses under a strip or line load"


@dataclass(frozen=True)
class Patch:
    """From ``left`` to ``right`` [m], a pressure that steps up by ``step`` and then gains ``rise``
    [kPa] over ``ramp`` [m] at either end. Its edges lie ``spread`` [m] from those of the load."""

    left: float
    right: float
    step: float
    ramp: float = 0.0
    rise: float = 0.0
    spread: float = 0.0

    @property
    def kinks(self) -> list[float]:
        return [self.left, self.left + self.ramp, self.right - self.ramp, self.right]


def pressure_on(case: Case, ends: Array) -> Array:
    """Return the whole load in kPa at the start, end and middle of stretches of the surface that
    have no kink.

    ``ends`` has a row of two distances for each.
    """
    pressure = np.full(ends.shape, case.ground.surcharge)
    middle = ends.mean(axis=1, keepdims=True)
    for patch in patches(case):
        pressure += patch.step * ((middle > patch.left) & (middle < patch.right))
        if patch.rise:
            share = np.minimum(ends - patch.left, patch.right - ends) / patch.ramp
            pressure += patch.rise * np.where(share > 1e-6, np.minimum(share, 1.0), 0.0)
    return np.column_stack([pressure, pressure.mean(axis=1)])


def patches(case: Case) -> tuple[Patch, ...]:
    """Return a patch for each strip and line load.

    Those that overlap share the ground's capacity, in proportion to their totals.
    """
    ground = case.ground
    loads = [(s.start, s.start + s.width, s.pressure * s.width) for s in ground.strips]
    loads += [(line.start, line.start, line.load) for line in ground.lines]
    loads = [load for load in loads if load[2] > 0]
    alone = [_placed(case, *load, 1) for load in loads]
    found = []
    for load, own in zip(loads, alone, strict=True):
        overlaps = [other.left < own.right and other.right > own.left for other in alone]
        together = sum(total for *_, total in compress(loads, overlaps))
        found.append(_placed(case, *load, together / load[2]))
    return tuple(found)


def noting_spread(case: Case, result: Result) -> Result:
    """Return the result, with a warning and the distance if any load was changed."""
    widest = max((patch.spread for patch in patches(case)), default=0.0)
    if not widest:
        return result
    warning = f"the ground cannot carry so sharp a load, so its edges are spread by {widest:.2g} m"
    return replace(
        result,
        warnings=(*result.warnings, warning),
        details={**result.details, "load_spread": widest},
    )


def _placed(case: Case, start: float, end: float, total: float, sharing: float) -> Patch:
    """Place a load.

    One that would spread past the wall or the face of a box is joined to its mirror image.
    """
    face = surface.box_face(case)
    patch = _carried(case, (start, end), start, end, total, sharing)
    moved = 0.0
    if patch.left < 0:
        patch, moved = _carried(case, (start, end), -end, end, 2 * total, sharing), start
    elif patch.right > face:
        patch = _carried(case, (start, end), start, 2 * face - start, 2 * total, sharing)
        moved = face - end
    if patch.left < 0 and patch.right > face:
        return Patch(-face, 2 * face, total / face, spread=max(start, face - end))
    return replace(patch, spread=max(patch.spread, moved))


def _carried(
    case: Case, place: tuple[float, float], start: float, end: float, total: float, sharing: float
) -> Patch:
    """Return the widest patch that is asked for by any soil near enough to the surface at
    ``place``.
    """
    ground = -surface.rise_at(case, np.array(place))
    bottoms = list(accumulate(layer.thickness or 0.0 for layer in case.layers[:-1]))
    levels = sorted({ground.min(), *(z for z in (*bottoms, case.water_depth) if z > ground.min())})
    stretches = np.searchsorted(surface.breaks(case)[:, 0], place, side="right") - 1
    near = surface.gradients(case)[max(stretches[0] - 1, 0) : stretches[1] + 2]
    turn = np.radians(seismic_angle(case.seismic.kh, case.seismic.kv, case.limit_state))
    lean = float(np.abs(np.arctan(near) + turn).max())
    found: list[Patch] = []
    for level in (float(z) for z in levels if math.isfinite(z)):
        soil = case.layers[int(np.searchsorted(bottoms, level, "right"))]
        cover = level - ground.max()
        weight = soil.unit_weight
        if level >= case.water_depth:
            weight = soil.wet_unit_weight - case.ground.water_unit_weight
        above = max(float(overburden(case, level) - overburden(case, ground.max())), 0.0)
        step, gradient = _capacity(soil, weight, case.ground.surcharge + above, lean)
        if found and not (step or gradient):
            continue  # buried, so it is the whole slope that would fail
        patch = _shape(start, end, total, step / sharing, gradient / sharing, case.wall.height)
        if not found or cover < max(patch.spread, patch.ramp):
            found.append(patch)
    widest = max(found, key=lambda patch: patch.spread)
    require(widest.spread <= WIDEST * case.wall.height, CANNOT_CARRY)
    return widest


def _capacity(soil: Layer, weight: float, surcharge: float, lean: float) -> tuple[float, float]:
    """Return the step [kPa] and the gradient [kPa/m] of a load that leans so many radians from the
    normal to the surface.

    The step is Prandtl's fan between two zones of that obliquity. The gradient, γ (Nq − 1) tan φ
    on level ground, is an estimate; whether the ground does carry the patch is for the solvers to
    find.
    """
    phi = min(math.radians(soil.phi), STRONGEST + lean / 2)
    clay = (2 + math.pi) * soil.cohesion * max(1 - lean / (math.pi / 4), 0.1)
    if lean >= phi:
        return SAFETY * clay, 0.0
    sine, turn = math.sin(phi), math.asin(math.sin(lean) / math.sin(phi))
    zones = (1 + sine * math.cos(turn + lean)) / (1 - sine * math.cos(turn - lean))
    gain = zones * math.exp((math.pi - 2 * turn) * math.tan(phi)) - 1
    step = surcharge * gain + max(soil.cohesion * gain / math.tan(phi), clay)
    spare = math.sqrt(math.tan(phi) * (math.tan(phi) - math.tan(lean)))
    return SAFETY * step, SAFETY * weight * gain * spare * math.cos(lean)


def _shape(
    start: float, end: float, total: float, step: float, gradient: float, height: float
) -> Patch:
    """Return the narrowest patch within that step and gradient that nowhere exceeds the load
    itself.
    """
    require(step > 0 or gradient > 0, CANNOT_CARRY)
    centre, width, least = (start + end) / 2, end - start, NARROWEST * height
    if width >= least:
        rise = total / width - step
        if rise <= 0:
            return Patch(start, end, total / width)
        ramp = max(rise / gradient, least) if gradient else math.inf
        spread = ramp * rise * width / (2 * total)
        if 2 * ramp + least < width + 2 * spread:
            return Patch(start - spread, end + spread, step, ramp, rise, spread)
    # It has no flat top: total = 2 half × step + half² × gradient.
    to_stand = total / (step + math.sqrt(step**2 + gradient * total))
    to_stay_under_the_load = width / 2
    if gradient:
        to_stay_under_the_load += math.hypot(width / 2, step / gradient) - step / gradient
    half = max(to_stand, to_stay_under_the_load, least)
    share = total / (2 * half * step + half**2 * gradient)
    rise = share * gradient * half
    return Patch(centre - half, centre + half, share * step, half, rise, half - width / 2)
