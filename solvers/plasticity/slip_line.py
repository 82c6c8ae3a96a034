"""The limit pressure in associated Mohr-Coulomb soil, and where it is the exact one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..case import Case
from ..classical.rankine import crack_depth
from ..common.diagram import from_diagram, on_face
from ..common.earthquake import turned
from ..common.preconditions import require, sign
from ..domain import ONE_DRY_SOIL
from ..method import Method
from ..result import Array, Result
from .characteristics import NeedsDiscontinuity, WallStresses, continuous_field
from .discontinuity import discontinuous_field

CRACKED = "with a tension crack behind a translating wall its field is safe, but not the exact one"
STICKS = "soil sticks to so rough a wall at this batter, so its field is not the exact one"
# How far beyond the vertical the rays may leave a wall that rotates about its base. No theorem
# gives it: the bounds confirm the field up to here, and refute it well beyond.
ROTATING_RAYS = math.radians(20)
NOT_ASSOCIATED = "assumes associated flow, so it is not exact for soil that dilates less"
JUMPS = "with a stress discontinuity behind a translating wall its field is safe, but not exact"
ADDED = "adds the fields of the weight and of the surcharge, which is safe, but not exact"
FOLDED = "in cohesive soil it stands in for the stress discontinuity by a fan, so it is not exact"
UNMOBILISED = "Rankine's zone reaches this rotating wall, so its field is safe, but not exact"


@dataclass(frozen=True, eq=False)
class SlipLines:
    """Some characteristics, and any discontinuity.

    Attributes
    ----------
    lines : list of array
        Each as rows of distance from the top of the wall and depth, in m.
    """

    lines: list[Array]


def _solve(case: Case) -> Result:
    static, height = turned(case), case.wall.height
    soil, crack = static.layers[0], crack_depth(static)
    require(
        not (crack and static.wall.batter),
        "has no field with a tension crack at a battered wall or in an earthquake",
    )
    if crack >= static.wall.height:
        return from_diagram(case, [0.0, height], 0.0)
    if soil.phi < 1e-3 and not soil.cohesion:
        require(static.ground.slope == 0, "a soil with no strength cannot hold a slope")
        stress = static.ground.surcharge + soil.unit_weight * np.array([0.0, static.wall.height])
        return from_diagram(case, [0.0, height], *on_face(case, stress, np.zeros(2)))
    try:
        found = continuous_field(static)
    except NeedsDiscontinuity:
        found = (
            continuous_field(static, folds=True) if soil.cohesion else discontinuous_field(static)
        )

    turn = static.wall.batter - case.wall.batter
    slip = None if found.slip_angle is None else found.slip_angle - turn
    forces = on_face(case, found.normal, found.shear)
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    return replace(
        from_diagram(case, height * found.shares, *forces, slip_angle=slip),
        warnings=_cautions(case, found, crack, turn),
        details={"extrapolated_by": float(found.extrapolated_by), "field": found.kind},
        solution=SlipLines([line @ [[cos, sin], [-sin, cos]] for line in found.lines]),
    )


def _cautions(case: Case, found: WallStresses, crack: float, turn: float) -> tuple[str, ...]:
    """Why the field, which is always in equilibrium, may not be the exact one."""
    soil, wall, cautions = case.layers[0], case.wall, []
    translating = wall.movement == "translation"
    # The soil at the wall moves at right angles to the rays. It slides along a translating face in
    # the sense that the friction assumes only if they leave it on the soil's side of the vertical.
    limit = math.radians(turn) - 1e-6 if translating else -ROTATING_RAYS
    sticks = wall.delta > 0 and found.kind == "fan" and found.ray < limit
    no_work = abs(wall.batter + sign(case.state) * wall.delta) >= 90 and found.kind != "rankine"
    if sticks or (translating and no_work):
        cautions.append(STICKS)
    if translating and crack:
        cautions.append(CRACKED)
    if translating and found.kind == "jump":
        cautions.append(JUMPS)
    if found.kind == "fold":
        cautions.append(FOLDED)
    if found.kind == "jump" and case.ground.surcharge:
        cautions.append(ADDED)
    if found.kind == "rankine" and not translating:
        cautions.append(UNMOBILISED)
    if soil.dilation is not None and soil.dilation < soil.phi:
        cautions.append(NOT_ASSOCIATED)
    return tuple(cautions)


SLIP_LINE = Method(
    name="slip-line",
    title="Slip-line solution",
    function=_solve,
    summary="The plastic stress field by characteristics; its slip angle is the chord's",
    source="Sokolovskii's method; not read in the original, checked against limit analysis",
    domain=replace(ONE_DRY_SOIL, covers=(*ONE_DRY_SOIL.covers, "seismic load")),
    equations=(
        r"\dfrac{dx}{dz} = \tan(\theta \pm \mu): \quad dp \pm 2(p\tan\varphi + c)\,d\theta = "
        r"\gamma\,(dz \mp \tan\varphi\,dx), \quad \mu = 45^\circ - \varphi/2",
    ),
)
