"""Methods in which the wall pressure is a function of the vertical stress at the same depth."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..case import Case, Layer
from ..domain import NO_ARCHING, SMOOTH_WALL, Domain, Feature, features
from ..result import Array, Result
from .diagram import area, from_diagram
from .geostatic import overburden
from .preconditions import sign

SMOOTH_LEVEL = Domain(
    states=("active", "passive"),
    covers=("cohesion", "layers", "water", "surcharge", "strip loads", "rotation about the base"),
    tolerates={**SMOOTH_WALL, **NO_ARCHING},
)

BY_LAYER: Mapping[Feature, str] = {
    "layers": "applies the coefficient of uniform ground to each layer in turn",
    "water": "applies the coefficient of dry ground to the effective stress",
}

# A wedge that needs less than this share more thrust than a strip's construction agrees with it.
WEDGE_TOLERANCE = 0.005

Law = Callable[[Layer, Array], Array]


def diagram(
    case: Case, law: Law, *, points: int = 2, breaks: Iterable[float] = (), load_factor: float = 1.0
) -> tuple[Array, Array]:
    """Depths and ``law(layer, effective vertical stress)``, with both sides of every jump.

    Two ``points`` on each stretch between breaks are exact for a linear law.
    A law may give several rows. ``load_factor`` scales the uniform surcharge.
    """
    bands = [
        (_projection(case, s.start), _projection(case, s.start + s.width), s.pressure)
        for s in case.ground.strips
    ]
    cuts = {case.water_depth, *breaks, *(depth for band in bands for depth in band[:2])}
    depths, pressures = [], []
    for span in case.spans:
        inside = sorted(cut for cut in cuts if span.top < cut < span.bottom)
        for top, bottom in pairwise([span.top, *inside, span.bottom]):
            z = np.linspace(top, bottom, points)
            load = load_factor * case.ground.surcharge
            load += sum(q for start, end, q in bands if start < (top + bottom) / 2 < end)
            depths.append(z)
            pressures.append(law(span.layer, overburden(case, z) + load))
    z, pressure = np.concatenate(depths), np.concatenate(pressures, axis=-1)
    changes = (np.diff(np.atleast_2d(pressure)) != 0).any(axis=0)
    distinct = np.r_[True, (np.diff(z) != 0) | changes]
    return z[distinct], pressure[..., distinct]


def from_strength(case: Case, strength: Callable[[float], tuple[Array, Array]]) -> Result:
    """The result on a smooth wall, where ``strength(φ)`` gives R and C of σ1 = R σ3 + C c."""

    def law(soil: Layer, sv: Array) -> Array:
        ratio, factor = strength(soil.phi)
        if case.state == "active":
            return (sv - factor * soil.cohesion) / ratio
        return ratio * sv + factor * soil.cohesion

    return replace(from_diagram(case, *diagram(case, law)), warnings=strip_warnings(case))


def shared(case: Case, value: Callable[[Layer], float]) -> float | None:
    """The value if every layer at the wall gives the same one."""
    values = {value(span.layer) for span in case.spans}
    return values.pop() if len(values) == 1 else None


def strip_warnings(case: Case) -> tuple[str, ...]:
    """The construction for strip loads is a rule of thumb, and the source's is for active soil."""
    if "strip loads" not in features(case):
        return ()
    if case.state == "passive":
        return ("the strip-load construction is an active one, here mirrored to 45° − φ/2",)
    shortfall = _wedge_excess(case)
    if shortfall is None:
        return ("the strip-load construction may be unsafe: a flatter wedge can carry more load",)
    if shortfall > WEDGE_TOLERANCE:
        return (
            "the strip-load construction is unsafe here: in Mohr-Coulomb soil a plane wedge "
            f"needs {shortfall:.0%} more thrust",
        )
    return ()


def _wedge_excess(case: Case) -> float | None:
    """By what share the worst plane wedge behind a smooth wall exceeds the construction's thrust;
    ``None`` unless the soil is one dry sand."""
    if {"layers", "water", "cohesion"} & set(features(case)):
        return None
    soil, height, strips = case.layers[0], case.wall.height, case.ground.strips
    phi = math.radians(soil.phi)
    angles = np.linspace(phi, np.pi / 2, 721)[1:-1]
    # The thrust has a peak where the wedge ends at the far edge of a strip.
    width = np.r_[height / np.tan(angles), [strip.start + strip.width for strip in strips]]
    load = (soil.unit_weight * height / 2 + case.ground.surcharge) * width
    for strip in strips:
        load += strip.pressure * np.clip(width - strip.start, 0.0, strip.width)
    wedge = float(np.max(load * np.tan(np.arctan2(height, width) - phi)))
    ka = math.tan(math.pi / 4 - phi / 2) ** 2
    return wedge / area(*diagram(case, lambda _, stress: ka * stress)) - 1


def _projection(case: Case, distance: float) -> float:
    """Where a Rankine slip line from the surface meets the wall, bending at each layer."""
    for span in case.spans:
        gradient = math.tan(math.radians(45 + sign(case.state) * span.layer.phi / 2))
        depth = span.top + distance * gradient
        if depth <= span.bottom:
            return depth
        distance -= (span.bottom - span.top) / gradient
    return math.inf
