"""The most critical plane wedge in any ground, found by search.

The thrust on the top z of the wall is the best over the plane's angle, and the pressure is its
derivative with z.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .. import references
from ..case import Case, Span
from ..common import surface
from ..common.critical_angle import argmin
from ..common.diagram import from_diagram, on_face
from ..common.earthquake import seismic_angle
from ..common.plane_wedge import Wedges, crack_depth
from ..common.preconditions import ANGLE_TOLERANCE, require
from ..domain import NO_ARCHING, WEDGE, Domain
from ..method import Method, Option
from ..parameters import features
from ..result import Array, Result
from .coulomb import RIGHT_ANGLE

# The wall is cut into so many cells, closest at the top, wherever the pressure may be curved.
CELLS = 40
# Without these, the thrust is a quadratic in z, and the search has one peak.
_CURVING = {"cohesion", "layers", "water", "strip loads", "line loads", "a broken surface"}
# With any of these, intact soil leaves the wall at another depth than Rankine's.
_OTHER_CRACK = {"batter", "wall adhesion", "a broken surface", "seismic load"}
# Trial angles before the search closes in, where it may have several peaks.
SURVEY = 120
# A plane this much, in radians, to either side of a load's edge carries it or misses it.
ASIDE = 1e-9
# Larger ground than this would take minutes.
MOST_LAYERS, MOST_BREAKS, MOST_LOADS = 300, 20_000, 300

SLIDES = "the ground itself slides, on a plane that no wall could hold"
CRACKED = "takes the tension crack as already open, so it may pass the bounds for intact soil"
SLICED = "cuts the wedge at each layer and assumes the force across the cut, so it is no bound"
SHAKEN_WATER = "shakes the pore water with the soil, and adds no hydrodynamic pressure"
CONCENTRATED = "a line load so near the wall acts on it as a force, spread here over one cell"


def _solve(case: Case, crack: str) -> Result:
    height, cracked = case.wall.height, crack_depth(case) if crack == "rankine" else 0.0
    _require_a_fair_size(case)
    _require_a_wedge(case)
    wedges = Wedges(case, cracked)
    if wedges.top >= height:
        return from_diagram(case, [0.0, height], 0.0)
    top = max(wedges.top, 0.0)
    curved = bool(_CURVING & set(features(case)))
    nodes = top + (height - top) * np.linspace(0, 1, CELLS + 1 if curved else 2) ** 1.5
    depth, normal, shear = ([np.array(row)] if top else [] for row in ([0, top], [0, 0], [0, 0]))
    held = 0.0
    for span in (span for span in case.spans if span.bottom > top):
        start = max(span.top, top)
        # A sliver of a cell would leave its pressure to rounding.
        sliver = 1e-6 * (span.bottom - start)
        inner = [each for each in (*nodes, case.water_depth) if sliver < each - start]
        edges = np.unique([start, *(each for each in inner if each < span.bottom), span.bottom])
        edges = np.r_[edges[:-1][np.diff(edges) > sliver], span.bottom]
        z = np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)
        adhesion = held + span.adhesion * (z - start) / math.cos(wedges.batter)
        thrust, alpha = _critical(wedges, z, span, adhesion)
        if start == top:
            thrust[0] = 0.0
        delta = math.radians(span.delta)
        stress = _derivative(edges, thrust) * math.cos(delta) * math.cos(wedges.batter)
        depth.append(np.repeat(edges, 2)[1:-1])
        normal.append(stress)
        shear.append(wedges.way * (stress * math.tan(delta) + span.adhesion))
        held = adhesion[-1]
    pushes = normal[-1][-1] > 0 and any(s.layer.phi or s.layer.cohesion for s in case.spans)
    z, across, along = _joined(*map(np.concatenate, (depth, normal, shear)))
    slip = math.degrees(alpha[-1]) if pushes else None
    result = from_diagram(case, z, *on_face(case, across, along), slip_angle=slip)
    return replace(result, warnings=_cautions(case))


def _require_a_fair_size(case: Case) -> None:
    ground = case.ground
    for count, most, what in (
        (len(case.layers), MOST_LAYERS, "layers"),
        (len(ground.surface), MOST_BREAKS, "points of the surface"),
        (len(ground.strips) + len(ground.lines), MOST_LOADS, "strip and line loads"),
    ):
        require(count <= most, f"takes at most {most:,} {what}, not {count:,}")


def _require_a_wedge(case: Case) -> None:
    soil, height, batter = case.layers[0], case.wall.height, math.radians(case.wall.batter)
    turn = float(seismic_angle(case.seismic.kh, case.seismic.kv, case.limit_state))
    slopes = np.degrees(np.arctan(surface.gradients(case)))
    excess = np.sin(np.radians(np.abs(slopes + turn) - soil.phi - ANGLE_TOLERANCE))
    # The endless stretch must stand to the depth of the wall; the others, only at the surface.
    cover = height * (1 + math.tan(batter) * surface.gradients(case)[-1])
    load = (soil.unit_weight * cover + case.ground.surcharge) * math.cos(math.radians(slopes[-1]))
    load *= math.hypot(case.seismic.kh, 1 - case.seismic.kv)
    stands = load * excess[-1] <= soil.cohesion * math.cos(math.radians(soil.phi))
    require(
        stands and (soil.cohesion > 0 or excess.max() <= 0),
        SLIDES if turn else "the slope is too steep to stand to the depth of the wall",
    )
    for span in case.spans if case.state == "active" else ():
        lean = batter + math.radians(turn)
        require(
            math.radians(span.delta) + lean < RIGHT_ANGLE,
            "δ + batter reaches 90°: no wedge slides on the wall",
        )
        require(
            math.radians(span.layer.phi) - lean < RIGHT_ANGLE,
            "the face overhangs so far that the soil stands alone",
        )


def _critical(wedges: Wedges, depths: Array, span: Span, adhesion: Array) -> tuple[Array, Array]:
    """Return the thrust down to each depth, and the angle of its plane in radians."""
    case, way, delta = wedges.case, wedges.way, math.radians(span.delta)
    # Just inside its own layer, a plane from a boundary starts in the right soil.
    nudge = 1e-11 * case.wall.height
    z = np.maximum(depths, depths[0] + nudge)[:, None]
    lean = way * (math.radians(span.layer.phi) + delta) + wedges.batter
    low = max(float(np.arctan(surface.gradients(case)).min()), lean - np.pi / 2)
    high = np.pi / 2 + min(lean, wedges.batter)
    immobile = "φ + δ + slope − batter reaches 90°: no plane wedge can move"
    require(high - low > 1e-6, immobile)

    def cost(alpha: Array) -> Array:
        with np.errstate(over="ignore", invalid="ignore"):  # planes that never meet the ground
            force = wedges.force(z, alpha, delta, adhesion[:, None])
        return np.where(np.isnan(force) | (alpha <= low) | (alpha >= high), np.inf, -way * force)

    # If ever longer wedges need ever more holding, a layer slides whatever the wall does.
    longest, long = cost(np.tile(low + np.array([1e-5, 1e-4]), (len(z), 1))).T
    require(not np.any((longest < 0) & (longest < 3 * long) & np.isfinite(long)), SLIDES)
    alpha = argmin(cost, low, high, len(z))
    if (marks := _marks(case)).size or len(case.spans) > 1:
        through = wedges.angles_to(z, marks)
        survey = np.broadcast_to(np.linspace(low, high, SURVEY), (len(z), SURVEY))
        trials = np.hstack([survey, through - ASIDE, through + ASIDE, alpha])
        best, step = _least(cost, trials), (high - low) / (SURVEY - 1)
        near = best + argmin(lambda offset: cost(best + offset), -step, step, len(z))
        alpha = _least(cost, np.hstack([best, near]))
    least = cost(alpha)
    require(np.isfinite(least).all(), immobile)
    return -way * least.ravel(), alpha.ravel()


def _least(cost: Callable[[Array], Array], trials: Array) -> Array:
    return np.take_along_axis(trials, cost(trials).argmin(axis=1)[:, None], axis=1)


def _marks(case: Case) -> Array:
    """Return the distances at which the surface or its load changes."""
    ground = case.ground
    edges = (each for strip in ground.strips for each in (strip.start, strip.start + strip.width))
    return np.array([*edges, *(n.start for n in ground.lines), *(x for x, _ in ground.surface)])


def _derivative(edges: Array, thrust: Array) -> Array:
    """Find the pressure at both ends of each cell from the thrust at its ends and middle, keeping
    each cell's force.

    Across a kink a parabola overshoots, so a cell's ends stay within its neighbours' means.
    """
    start, middle, end, size = thrust[:-2:2], thrust[1::2], thrust[2::2], np.diff(edges)
    mean, half = (end - start) / size, 2 * (start - 2 * middle + end) / size
    if len(mean) > 1:
        steps = np.abs(np.diff(mean))
        room = np.minimum(np.r_[steps[0], steps], np.r_[steps, steps[-1]])
        half = np.where(np.abs(half) > 2 * room, np.sign(half) * room, half)
        # Nor does a cell pull on the wall, unless it or a neighbour does on average.
        pushing = np.convolve(mean < -1e-9 * np.abs(mean).max(), np.ones(3))[1:-1] == 0
        half = np.where(pushing, np.clip(half, -np.abs(mean), np.abs(mean)), half)
    return np.column_stack([mean - half, mean + half]).ravel()


def _joined(depth: Array, normal: Array, shear: Array) -> tuple[Array, Array, Array]:
    """Remove the jumps that are only rounding."""
    noise = 1e-7 * np.abs(normal).max()
    same = (np.diff(depth) == 0) & (np.abs(np.diff(normal)) + np.abs(np.diff(shear)) <= noise)
    kept = np.r_[True, ~same]
    return depth[kept], np.where(np.abs(normal) <= noise, 0.0, normal)[kept], shear[kept]


def _cautions(case: Case) -> tuple[str, ...]:
    found, present = [], features(case)
    rankines_own = case.wall.movement == "rotation-base" and _OTHER_CRACK.isdisjoint(present)
    if crack_depth(case) > 0 and not rankines_own:
        found.append(CRACKED)
    if len({(s.layer.phi, s.layer.cohesion, s.delta) for s in case.spans}) > 1:
        found.append(SLICED)
    if "water" in present and "seismic load" in present:
        found.append(SHAKEN_WATER)
    if any(line.load and line.start < case.wall.height / CELLS**1.5 for line in case.ground.lines):
        found.append(CONCENTRATED)
    return tuple(found)


TRIAL_WEDGE = Method(
    name="trial-wedge",
    title="Trial wedge",
    reference=references.COULOMB,
    function=_solve,
    summary="Coulomb's wedge in any ground, with cohesion, adhesion, loads and an earthquake",
    source="Coulomb (1776); his construction, derived here from the wedge's polygon of forces",
    domain=Domain(
        states=("active", "passive"),
        covers=(
            *WEDGE,
            "cohesion",
            "layers",
            "water",
            "strip loads",
            "line loads",
            "seismic load",
            "wall adhesion",
            "wall friction by layer",
            "a broken surface",
            "a rigid floor",
        ),
        tolerates=NO_ARCHING,
    ),
    options=(
        Option(
            "crack",
            "rankine",
            "a crack of Rankine's depth across the fill, or none (the wall still takes no tension)",
            choices=("rankine", "none"),
        ),
    ),
    equations=(
        r"P(z) = \mathrm{ext}_\alpha\;\dfrac{W\left[(1 - k_v)\sin(\alpha \mp \varphi) \pm "
        r"k_h\cos(\alpha \mp \varphi)\right] \mp cL\cos\varphi \mp A\sin(\alpha \mp \varphi - b)}"
        r"{\cos(\alpha \mp \varphi \mp \delta - b)}, \quad "
        r"\sigma_n = \dfrac{dP}{dz}\cos\delta\cos b",
    ),
)
