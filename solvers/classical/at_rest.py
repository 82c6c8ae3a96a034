"""Pressure on a wall that does not move."""

import math
from dataclasses import replace

import numpy as np

from ..case import Case, Layer
from ..common.diagram import from_diagram, layered_diagram
from ..common.geostatic import overburden
from ..common.k0 import from_history, passive_limit, stress_at_rest
from ..common.preconditions import require
from ..common.reach import HISTORY
from ..domain import SMOOTH_WALL, Domain
from ..method import Method, Option
from ..parameters import features
from ..references import LECTURE_NOTES
from ..result import Array, Result

# Shares of the height at which a curved profile is given; they leave an error below 0.02%.
CURVE = np.linspace(0, 1, 301) ** 2
# The design rule moves a nearer line load out to the first share of the height. The elastic
# pressure of one that is nearer than the second is too sharp a peak for the profile to hold.
NEAR_LINE, NEAREST_LINE = 0.4, 0.002
PARALLEL = {"shear": "at rest under a slope the thrust is parallel to the ground, whatever δ is"}


def history_warnings(case: Case, formula: str = "mayne-kulhawy") -> list[str]:
    """Say where a layer's K0 is held at Kp, or gives stresses that the soil could not bear.

    Cohesion widens the range of K0 least at the foot of a layer, so each is judged there.
    """
    found, slope = [], math.radians(case.ground.slope)
    for span in case.spans:
        soil = span.layer
        if soil.k0 is None and from_history(soil, formula) > passive_limit(soil) * (1 + 1e-9):
            found.append(f"an OCR of {soil.ocr:g} would raise K0 past Kp, so it is held there")
        k0 = stress_at_rest(soil, formula)
        ratio = k0 * (1 + math.sin(slope))
        load = float(overburden(case, span.bottom)) + case.ground.surcharge
        if _is_beyond_strength(soil, load, ratio, slope):
            limit = "passive" if ratio > math.cos(slope) ** 2 else "active"
            where = " under this slope" if slope else ""
            found.append(
                f"K0 = {k0:.3g} is beyond the {limit} limit of soil with φ = {soil.phi:g}°{where}, "
                "so that soil could not be at rest"
            )
    return list(dict.fromkeys(found))


def _is_beyond_strength(soil: Layer, load: float, ratio: float, slope: float) -> bool:
    """Tell whether Mohr's circle crosses the envelope, in an endless slope (in radians) whose
    horizontal stress is ``ratio`` times the overburden, ``load``.
    """
    horizontal = ratio * load
    shear = horizontal * math.tan(slope)
    vertical = load + shear * math.tan(slope)
    centre = (horizontal + vertical) / 2
    radius = math.hypot((horizontal - vertical) / 2, shear)
    phi = math.radians(soil.phi)
    strength = centre * math.sin(phi) + soil.cohesion * math.cos(phi)
    return radius > strength + 1e-9 * centre


def _from_loads(case: Case, depth: Array, lines: str) -> Array:
    """Return the elastic pressure of the strips and lines, doubled for an unyielding wall."""
    pressure, height = np.zeros_like(depth), case.wall.height
    for strip in case.ground.strips:
        near, far = (np.arctan2(x, depth) for x in (strip.start, strip.start + strip.width))
        pressure += (
            2 * strip.pressure / np.pi * (far - near - np.sin(far - near) * np.cos(near + far))
        )
    for line in case.ground.lines:
        distance, depths = line.start / height, depth / height
        if lines == "elastic":
            distance = max(distance, NEAREST_LINE)
            size = 4 / np.pi * distance**2
        elif distance > NEAR_LINE:
            size = 1.28 * distance**2
        else:
            distance, size = NEAR_LINE, 0.20
        pressure += line.load / height * size * depths / (distance**2 + depths**2) ** 2
    return pressure


def _solve(case: Case, formula: str, lines: str) -> Result:
    slope, present = case.ground.slope, set(features(case))
    require(0 <= slope <= case.weakest_phi, "has no K0 for a falling slope, or one steeper than φ")
    loaded = bool(present & {"strip loads", "line loads"})
    bare = case.model_copy(update={"ground": case.ground.model_copy(update={"strips": ()})})
    depth, pressure = layered_diagram(
        bare,
        lambda soil, sv: stress_at_rest(soil, formula) * (1 + math.sin(math.radians(slope))) * sv,
        breaks=case.wall.height * CURVE if loaded else (),
    )
    warnings = history_warnings(case, formula)
    is_sharp = [n.load > 0 and n.start < NEAREST_LINE * case.wall.height for n in case.ground.lines]
    if any(is_sharp) and lines == "elastic":
        warnings.append(f"a line load at the wall is moved out to {NEAREST_LINE:g}H")
    if loaded and slope:
        warnings.append("takes the surface under the strip and line loads as level")
    drag = pressure * math.tan(math.radians(slope))
    result = from_diagram(case, depth, pressure + _from_loads(case, depth, lines), drag)
    return replace(result, warnings=tuple(warnings))


AT_REST = Method(
    name="at-rest",
    title="At rest (K0)",
    function=_solve,
    summary="Soil behind a wall that does not move, with the elastic pressure of surface loads",
    source=(
        f"{LECTURE_NOTES}; for OCR, Mayne & Kulhawy (1982), known here through UFC 3-220-20; for "
        "a slope, EN 1997-1, 9.5.2; for the loads, Caltrans' Trenching and Shoring Manual, 5-1"
    ),
    domain=Domain(
        states=("at-rest",),
        covers=("layers", "water", "surcharge", "slope", "strip loads", "line loads", *HISTORY),
        tolerates={**SMOOTH_WALL, "cohesion": "K0 takes no account of cohesion"},
    ),
    departures=PARALLEL,
    options=(
        Option(
            "formula",
            "mayne-kulhawy",
            "K0 grows as OCR to the power sin φ, or as its square root",
            choices=("mayne-kulhawy", "eurocode"),
        ),
        Option(
            "lines",
            "elastic",
            "a line load's elastic pressure, or the design rule that moves a near one out to 0.4H",
            choices=("elastic", "design-rule"),
        ),
    ),
    equations=(
        r"\sigma_h = (1 - \sin\varphi)\,\mathrm{OCR}^{\sin\varphi}\,(1 + \sin\beta)\,\sigma_v' + u",
        r"\Delta\sigma_h = \dfrac{2q}{\pi}\left[t_2 - t_1 - \sin(t_2 - t_1)\cos(t_1 + t_2)\right], "
        r"\quad \tan t_i = x_i/z",
    ),
)
