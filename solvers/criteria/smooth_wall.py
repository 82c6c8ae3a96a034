"""Rankine's state behind a smooth wall, for any straight strength envelope."""

from collections.abc import Callable
from dataclasses import replace

from ..case import Case, Layer
from ..classical.rankine import strip_warnings
from ..common import layered
from ..common.diagram import from_diagram
from ..result import Array, Result

STRONGER = {"rankine": "the criterion is stronger than Mohr-Coulomb's"}


def from_strength(case: Case, strength: Callable[[float], tuple[Array, Array]]) -> Result:
    """Return the result where ``strength(φ)`` gives R and C of σ1 = R σ3 + C c."""

    def law(soil: Layer, sv: Array) -> Array:
        ratio, factor = strength(soil.phi)
        if case.state == "active":
            return (sv - factor * soil.cohesion) / ratio
        return ratio * sv + factor * soil.cohesion

    return replace(from_diagram(case, *layered.diagram(case, law)), warnings=strip_warnings(case))
