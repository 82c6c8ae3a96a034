"""Rankine's limit stress state in a half-space, cut by the back face of the wall."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import references
from ..case import Case, Layer, LimitState
from ..common.diagram import common_to_layers, from_diagram, layered_diagram
from ..common.preconditions import ANGLE_TOLERANCE, friction, obliquity, require, sign, stable_slope
from ..domain import NO_ARCHING, SMOOTH_LEVEL, SMOOTH_WALL, Domain
from ..method import Method, Option
from ..parameters import features, with_values
from ..references import LECTURE_NOTES
from ..result import Array, Result
from ..wedges.trial_wedge import TRIAL_WEDGE

# Cohesion under a slope curves the diagram; this many points leave an error below 1e-5.
CURVE_POINTS = 401
# A wedge that needs less than this share more thrust than a strip's construction agrees with it.
WEDGE_TOLERANCE = 0.005


def rankine_coefficient(
    phi: ArrayLike, slope: ArrayLike = 0.0, *, state: LimitState = "active"
) -> Array:
    """Compute Rankine's coefficient for a vertical wall in cohesionless soil.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].
    slope : array_like, default 0
        Of the ground, no steeper than `phi`; positive when it rises away from the wall [°].
    state : {'active', 'passive'}
        Whether the wall moves away from the soil or into it.

    Returns
    -------
    numpy.ndarray
        K of the whole thrust K γH²/2, which acts parallel to the slope [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    With e = +1 when active and -1 when passive::

        r = sqrt(cos(slope)**2 - cos(phi)**2)
        K = cos(slope) * (cos(slope) - e*r) / (cos(slope) + e*r)

    References
    ----------
    .. [1] Rankine, W. (1857). On the stability of loose earth. Phil. Trans. R. Soc. 147, 9-27;
       known here through Liu Yongjian, lecture notes on soil mechanics, chapter 6 (in Chinese).

    Examples
    --------
    >>> from earthbench.solvers import rankine_coefficient
    >>> rankine_coefficient([0, 30], state="passive").round(6).tolist()
    [1.0, 3.0]
    """
    soil = friction(phi)
    beta = stable_slope(slope, soil)
    root = sign(state) * np.sqrt(np.sin(soil + beta) * np.sin(soil - beta))
    return np.asarray(np.cos(beta) * (np.cos(beta) - root) / (np.cos(beta) + root))


def horizontal_stress(case: Case, soil: Layer, sv: Array) -> Array:
    """Find the horizontal stress from the limiting Mohr circle through the stress on a plane
    parallel to the slope.
    """
    phi, c = math.radians(soil.phi), soil.cohesion
    beta = math.radians(case.ground.slope)
    if c == 0:
        beta = float(stable_slope(case.ground.slope, np.asarray(phi)))
    normal = sv * math.cos(beta) ** 2
    # The strength of that plane, less and plus its shear stress, times cos φ.
    spare, total = (
        c * math.cos(phi) + sv * math.cos(beta) * math.sin(phi + side * abs(beta))
        for side in (-1, 1)
    )
    require(np.all(spare >= 0), "the slope is too steep to stand to the depth of the wall")
    centre = normal + c * math.sin(phi) * math.cos(phi) - sign(case.state) * np.sqrt(spare * total)
    return np.asarray((2 * centre / math.cos(phi) ** 2 - sv) * math.cos(beta) ** 2)


def crack_depth(case: Case) -> float:
    """Return the depth to which one uniform soil would be in tension; it is zero in the passive
    state.
    """
    if case.state != "active":
        return 0.0
    soil = case.layers[0]
    return max(_unconfined_strength(soil) - case.ground.surcharge, 0.0) / soil.unit_weight


def _unconfined_strength(soil: Layer) -> float:
    return 2 * soil.cohesion * math.tan(math.radians(45 + soil.phi / 2))


def _slip_angle(case: Case) -> float | None:
    phi = common_to_layers(case, lambda soil: soil.phi)
    if phi is None or {"slope", "cohesion"} <= set(features(case)):
        return None
    soil = friction(phi)
    turn = math.degrees(obliquity(stable_slope(case.ground.slope, soil), soil))
    return 45 + (case.ground.slope + sign(case.state) * (phi - turn)) / 2


def _warnings(case: Case, horizontal: Array, vertical: Array) -> list[str]:
    found, present = [], features(case)
    if "batter" in present:
        lean = math.tan(math.radians(case.wall.batter))
        normal, shear = horizontal + vertical * lean, vertical - horizontal * lean
        friction = math.tan(math.radians(case.wall.delta + ANGLE_TOLERANCE)) * normal
        if np.any((normal > 0) & (np.abs(shear) > friction)):
            found.append("needs more friction on the battered face than this wall has")
    elif not 0 <= sign(case.state) * case.ground.slope <= case.wall.delta:
        found.append("puts the thrust parallel to the slope, which this wall's friction cannot do")
    if "slope" in present and ("layers" in present or "water" in present):
        found.append("takes the layers and the water table as parallel to the slope")
    return found


def strip_warnings(case: Case) -> tuple[str, ...]:
    """Warn of the construction for strip loads, which is a rule of thumb that its source gives for
    active soil.
    """
    if "strip loads" not in features(case):
        return ()
    if case.state == "passive":
        return ("the strip-load construction is an active one, here mirrored to 45° − φ/2",)
    deltas = {f"delta.{number}": None for number in range(1, len(case.layers) + 1)}
    smooth = with_values(case, {**deltas, "delta": 0.0, "adhesion": 0.0, "ocr": 1.0, "k0": None})
    wedge = TRIAL_WEDGE.solve(smooth).thrust_horizontal
    if wedge is None:
        return ("the strip-load construction may be unsafe, and no wedge can check it here",)
    diagram = layered_diagram(case, lambda soil, sv: horizontal_stress(case, soil, sv))
    own = from_diagram(case, *diagram).thrust_horizontal or 0.0
    if wedge <= own * (1 + WEDGE_TOLERANCE):
        return ()
    return (
        f"the strip-load construction is unsafe here: in Mohr-Coulomb soil it gives {own:.4g} "
        f"kN/m, where a plane wedge needs {wedge:.4g}",
    )


def _zero_depths(case: Case) -> list[float]:
    """Find where the active pressure changes sign, which is at σv = 2c tan(45° + φ/2) whatever the
    slope.
    """
    z, sv = layered_diagram(case, lambda _, stress: stress)
    zeros = [_unconfined_strength(span.layer) for span in case.spans]
    return [float(depth) for depth in np.interp(zeros, sv, z)]


def _solve(case: Case, tension: str) -> Result:
    present = features(case)
    require(
        "strip loads" not in present or not {"slope", "batter"} & set(present),
        "does not model strip loads on a slope or at a battered wall",
    )
    curved = "slope" in present and "cohesion" in present
    gradient, lean = (math.tan(math.radians(a)) for a in (case.ground.slope, case.wall.batter))
    cover = 1 + gradient * lean  # the depth of the face below the surface, over that below its top

    def on_wall(soil: Layer, sv: Array) -> Array:
        """Return rows of the horizontal and the downward force per unit of depth."""
        load = cover * sv
        across = horizontal_stress(case, soil, load)
        return np.array([across * cover, across * gradient * cover + load * lean])

    depth, (horizontal, vertical) = layered_diagram(
        case,
        on_wall,
        points=CURVE_POINTS if curved else 2,
        breaks=_zero_depths(case) if curved else (),
        load_factor=1 / cover,
    )
    result = from_diagram(
        case,
        depth,
        horizontal,
        vertical,
        slip_angle=_slip_angle(case),
        cut_tension=tension == "cut",
    )
    warnings = _warnings(case, horizontal, vertical)
    if tension == "keep" and (horizontal + lean * vertical).min() < 0:
        warnings.append("counts tension on the wall, as asked")
    return replace(result, warnings=(*warnings, *strip_warnings(case)))


RANKINE = Method(
    name="rankine",
    title="Rankine (1857)",
    reference=references.RANKINE,
    function=_solve,
    summary="Every point of the fill at the Mohr-Coulomb limit, undisturbed by the wall",
    source=(
        "Rankine, W. (1857). On the stability of loose earth. Phil. Trans. R. Soc. 147, 9-27; "
        f"known here through {LECTURE_NOTES}"
    ),
    domain=Domain(
        states=("active", "passive"),
        covers=(*SMOOTH_LEVEL.covers, "slope", "batter"),
        tolerates={
            **SMOOTH_WALL,
            "wall friction": "assumes a smooth wall (on a slope, a thrust parallel to it), "
            "so the wall friction is ignored",
            **NO_ARCHING,
        },
    ),
    options=(
        Option("tension", "cut", "cut tension off (cracked) or keep it", choices=("cut", "keep")),
    ),
    equations=(
        r"\sigma_h = K\sigma_v' \mp 2c\sqrt{K} + u, \quad K = \tan^2(45^\circ \mp \varphi/2)",
        r"K_\beta = \cos\beta\;\dfrac{\cos\beta \mp \sqrt{\cos^2\beta - \cos^2\varphi}}"
        r"{\cos\beta \pm \sqrt{\cos^2\beta - \cos^2\varphi}}",
    ),
)
