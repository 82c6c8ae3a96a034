"""A narrow fill that hangs between the wall and a fixed face, as grain does in a silo."""

import math
from dataclasses import replace

import numpy as np

from .. import references
from ..case import Case
from ..classical.at_rest import history_warnings
from ..common.diagram import from_diagram
from ..common.k0 import stress_at_rest
from ..common.reach import HISTORY
from ..domain import ROTATIONS, Domain
from ..method import Method, Option
from ..result import Result

# Shares of the height at which the curve is given; they leave an error below 0.001%.
SHARES = np.linspace(0, 1, 601) ** 2
UNSOURCED = "takes K0 for a wall that moves, since no source gives K; set the option K"


def _solve(case: Case, K: float | None) -> Result:
    soil, width = case.layers[0], case.box.length
    assert width is not None
    ratio = stress_at_rest(soil) if K is None else K
    wall = math.tan(math.radians(case.wall.delta))
    face = math.tan(math.radians(case.face_delta))
    depth = case.wall.height * SHARES
    decay = ratio * (wall + face) / width * depth
    carried = np.divide(-np.expm1(-decay), decay, out=np.ones_like(decay), where=decay > 0)
    vertical = soil.unit_weight * depth * carried + case.ground.surcharge * np.exp(-decay)
    result = from_diagram(case, depth, ratio * vertical, ratio * vertical * wall)
    if K is not None:
        return result
    unsourced = [UNSOURCED] if case.state == "active" else []
    return replace(result, warnings=(*unsourced, *history_warnings(case)))


JANSSEN = Method(
    name="janssen",
    title="Janssen (1895)",
    reference=references.JANSSEN,
    function=_solve,
    summary="Horizontal slices of a narrow fill, with the friction of both faces mobilised",
    source="Janssen (1895); known here only through XC, which cites Kniss et al. (2007)",
    domain=Domain(
        states=("active", "at-rest"),
        covers=("wall friction", "surcharge", "a fixed face", *HISTORY),
        tolerates=dict.fromkeys(ROTATIONS, "takes no account of how the wall moves"),
        requires={"a fixed face": "needs a fixed face behind the fill"},
    ),
    options=(
        Option("K", None, "horizontal over vertical stress; K0 if absent", low=0.01, high=10),
    ),
    equations=(
        r"\sigma_h = K\left[\gamma\lambda\,(1 - e^{-z/\lambda}) + q\,e^{-z/\lambda}\right], \quad "
        r"\lambda = \dfrac{B}{K\,(\tan\delta + \tan\delta_B)}",
    ),
)
