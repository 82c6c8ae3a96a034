"""Davis's associated soil, which is as strong as a shear band in soil that dilates less."""

import math
from typing import Any

from ...solvers.case import Case
from ...solvers.parameters import with_values
from ..elastoplastic.material import dilation


def davis_case(case: Case) -> Case:
    """Return the associated soil of Davis's estimate: tan φ and c times cos ψ cos φ/(1 − sin ψ sin
    φ).
    """
    values: dict[str, Any] = {"dilation": None}
    for number, layer in enumerate(case.layers, start=1):
        phi, psi = math.radians(layer.phi), math.radians(dilation(layer))
        share = math.cos(psi) * math.cos(phi) / (1 - math.sin(psi) * math.sin(phi))
        values[f"phi.{number}"] = math.degrees(math.atan(share * math.tan(phi)))
        values[f"cohesion.{number}"] = share * layer.cohesion
        if layer.delta is not None:
            values[f"delta.{number}"] = min(layer.delta, values[f"phi.{number}"])
    numbers = range(1, len(case.spans) + 1)
    weakest = min(values[f"phi.{number}"] for number in numbers)
    strongest = max(values[f"cohesion.{number}"] for number in numbers)
    values |= {
        "delta": min(case.wall.delta, weakest),
        "adhesion": min(case.wall.adhesion, strongest),
    }
    if case.box.delta is not None:
        values["box_delta"] = min(case.box.delta, weakest)
    return with_values(case, values)
