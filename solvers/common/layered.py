"""Methods in which the wall pressure is a function of the vertical stress at the same depth."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise

import numpy as np

from ..case import Case, Layer
from ..keys import Feature
from ..result import Array
from .geostatic import Strata
from .preconditions import sign

BY_LAYER: Mapping[Feature, str] = {
    "layers": "applies the coefficient of uniform ground to each layer in turn",
    "water": "applies the coefficient of dry ground to the effective stress",
}

Law = Callable[[Layer, Array], Array]


def diagram(
    case: Case, law: Law, *, points: int = 2, breaks: Iterable[float] = (), load_factor: float = 1.0
) -> tuple[Array, Array]:
    """Return depths and ``law(layer, effective vertical stress)``, with both sides of every jump.

    Two ``points`` on each stretch between breaks are exact for a linear law.
    A law may give several rows. ``load_factor`` scales the uniform surcharge.
    """
    bands = [
        (_projection(case, s.start), _projection(case, s.start + s.width), s.pressure)
        for s in case.ground.strips
    ]
    cuts = {case.water_depth, *breaks, *(depth for band in bands for depth in band[:2])}
    depths, pressures, strata = [], [], Strata.of(case)
    for span in case.spans:
        inside = sorted(cut for cut in cuts if span.top < cut < span.bottom)
        for top, bottom in pairwise([span.top, *inside, span.bottom]):
            z = np.linspace(top, bottom, points) if points > 2 else np.array([top, bottom])
            load = load_factor * case.ground.surcharge
            load += sum(q for start, end, q in bands if start < (top + bottom) / 2 < end)
            depths.append(z)
            pressures.append(law(span.layer, strata.stress(z) + load))
    z, pressure = np.concatenate(depths), np.concatenate(pressures, axis=-1)
    if len(depths) == 1:
        return z, pressure
    changes = (np.diff(np.atleast_2d(pressure)) != 0).any(axis=0)
    distinct = np.r_[True, (np.diff(z) != 0) | changes]
    return z[distinct], pressure[..., distinct]


def shared(case: Case, value: Callable[[Layer], float]) -> float | None:
    """Return the value if every layer at the wall gives the same one."""
    values = {value(span.layer) for span in case.spans}
    return values.pop() if len(values) == 1 else None


def _projection(case: Case, distance: float) -> float:
    """Find where a Rankine slip line from the surface meets the wall, bending at each layer."""
    for span in case.spans:
        gradient = math.tan(math.radians(45 + sign(case.state) * span.layer.phi / 2))
        depth = span.top + distance * gradient
        if depth <= span.bottom:
            return depth
        distance -= (span.bottom - span.top) / gradient
    return math.inf
