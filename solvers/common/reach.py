"""How far a wall's mechanism reaches, and so which parts of its ground can bear on its load.

This is decided here for every method. ``benchmarks/boxes.py`` checks it against the bounds.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ..case import Case
from ..keys import Feature
from . import surface
from .earthquake import seismic_angle
from .movement import is_at_the_limit
from .plane_wedge import Wedges

FACE, FLOOR = "a fixed face", "a rigid floor"
# These shape the way to a limit state, but not that state.
HISTORY: tuple[Feature, ...] = ("overconsolidation", "stiffness that grows with stress")
# A plane wedge is taken to reach this many times as far, since the true surface is curved.
MARGIN = 1.1
# The soil's weight tightens a passive spiral to this share of a weightless one's growth.
SPIRAL_SHARE = 0.8
# A slip line may leave the foot of the wall so many degrees downwards before a floor matters.
SLIGHT_DIP = 3.0
# At rest, a fill is narrow from this height over Janssen's depth, where it loses 10% of its thrust.
NARROW = 0.33
TRIAL_PLANES = 120


@lru_cache(maxsize=64)
def without(case: Case, features: frozenset[Feature]) -> Case:
    """Return the case less those of these features that have no bearing on the wall's load."""
    changes: dict[str, Any] = {}
    box: dict[str, Any] = {}
    if FACE in features and not _face_bears(case):
        box |= {"length": None, "delta": None}
    if FLOOR in features and not _floor_bears(case):
        box |= {"floor": False}
    if box:
        changes["box"] = case.box.model_copy(update=box)
    if ground := _near_ground(case, features):
        changes["ground"] = case.ground.model_copy(update=ground)
    if features & set(HISTORY) and is_at_the_limit(case):
        changes["layers"] = tuple(_without_history(each, features) for each in case.layers)
    return case.model_copy(update=changes) if changes else case


def hanging(case: Case, k0: float) -> float:
    """Return the wall's height over Janssen's depth, below which a silo's stress stops growing."""
    if case.box.length is None:
        return 0.0
    wall = max(span.delta for span in case.spans)
    friction = math.tan(math.radians(wall)) + math.tan(math.radians(case.face_delta))
    return k0 * friction * case.wall.height / case.box.length


def _without_history(layer: Any, features: frozenset[Feature]) -> Any:
    names = ["ocr", "k0"] if HISTORY[0] in features else []
    names += ["stiffness_exponent"] if HISTORY[1] in features else []
    return layer.model_copy(update={name: type(layer).model_fields[name].default for name in names})


def _near_ground(case: Case, features: frozenset[Feature]) -> dict[str, Any]:
    """Return the keys of the ground that change when its distant loads and breaks are left out."""
    ground, changes = case.ground, dict[str, Any]()
    if not (is_at_the_limit(case) and features & {"strip loads", "line loads", "a broken surface"}):
        return changes
    # A load can draw an active wedge out to itself, but only strengthens a passive one.
    distance = _flattest_plane(case) if case.state == "active" else _mechanism(case)
    if "strip loads" in features and all(each.start > distance for each in ground.strips):
        changes["strips"] = ()
    if "line loads" in features and all(each.start > distance for each in ground.lines):
        changes["lines"] = ()
    if (
        "a broken surface" in features
        and case.state == "active"
        and ground.surface[0][0] > distance
    ):
        changes |= {"surface": (), "slope": math.degrees(math.atan(surface.gradients(case)[0]))}
    return changes


def _face_bears(case: Case) -> bool:
    face = surface.box_face(case)
    if case.state == "at-rest":
        k0 = max(1 - math.sin(math.radians(span.layer.phi)) for span in case.spans)
        return hanging(case, k0) > NARROW or bool(case.ground.strips or case.ground.lines)
    if case.state == "active" and face > _flattest_plane(case):
        return False
    return face < _mechanism(case)


def _floor_bears(case: Case) -> bool:
    """Tell whether the mechanism would go below the foot of the wall."""
    if case.state == "at-rest":
        return False
    if case.state == "passive" and case.pivot is not None and case.pivot <= 0:
        return True  # a foot that kicks out pushes the soil down before it
    return min(_angle_at_the_foot(case), _critical_plane(case)[0]) < -SLIGHT_DIP


def _turn(case: Case) -> float:
    return float(seismic_angle(case.seismic.kh, case.seismic.kv, case.limit_state))


def _roughness(case: Case) -> tuple[float, float, float]:
    """Return φ and δ at the foot, and Δ with sin Δ the share of the soil's strength on the wall."""
    span = case.spans[-1]
    phi, delta, cohesion = span.layer.phi, span.delta, span.layer.cohesion
    of_friction = math.sin(math.radians(delta)) / math.sin(math.radians(phi)) if phi else 0.0
    of_cohesion = span.adhesion / cohesion if cohesion else 0.0
    return phi, delta, math.degrees(math.asin(min(max(of_friction, of_cohesion), 1.0)))


def _angle_at_the_foot(case: Case) -> float:
    """Return the angle above the horizontal at which the slip line leaves the wall, in degrees."""
    phi, delta, big_delta = _roughness(case)
    if case.state == "active":
        return 45 + phi / 2 - (big_delta - delta) / 2 + case.wall.batter
    return 45 - phi / 2 - (big_delta + delta) / 2 + case.wall.batter


def _flattest_plane(case: Case) -> float:
    """Return the distance in m beyond which no active wedge needs holding, whatever its load."""
    angle = math.radians(case.weakest_phi - _turn(case))
    distance = _planes(case, np.array([angle]))[0] if angle > 0 else math.inf
    return float(np.nan_to_num(distance, nan=math.inf))


def _planes(case: Case, angles: Any) -> Any:
    """Return the distances from the wall's top at which planes from its foot meet the ground."""
    reach, depth = Wedges(case, 0.0).exit(np.array([[case.wall.height]]), angles[None])
    return (reach + depth * math.tan(math.radians(case.wall.batter)))[0]


@lru_cache(maxsize=4)
def _critical_plane(case: Case) -> tuple[float, float]:
    """Return the angle and the reach of the critical wedge; a passive wall is taken as smooth."""
    endless = case.model_copy(update={"box": type(case.box)()})
    wedges, foot = Wedges(endless, 0.0), np.array([[case.wall.height]])
    lowest = float(np.arctan(surface.gradients(case)).min())
    angles = np.linspace(lowest, np.pi / 2 + wedges.batter, TRIAL_PLANES)[1:-1]
    delta = math.radians(case.spans[-1].delta) if case.state == "active" else 0.0
    with np.errstate(all="ignore"):  # some planes never meet the ground
        needed = wedges.way * wedges.force(foot, angles[None], delta, np.zeros((1, 1)))[0]
    if np.isnan(needed).all():
        return -90.0, math.inf
    best = angles[[np.nanargmax(needed)]]
    return math.degrees(best[0]), float(_planes(endless, best)[0])


def _mechanism(case: Case) -> float:
    """Return the distance in m from the top of the wall to the far edge of the moving soil."""
    foot = case.wall.height * math.tan(math.radians(case.wall.batter))
    distance = MARGIN * max(_critical_plane(case)[1], foot)
    if case.state == "active":
        return distance
    # Friction on the wall turns the slip line down, and it comes round again through a spiral.
    phi, delta, big_delta = _roughness(case)
    fan = math.radians(big_delta + delta) / 2
    wider = math.cos(math.radians(45 - phi / 2) - fan) / math.cos(math.radians(45 - phi / 2))
    return distance * max(wider, 1.0) * math.exp(SPIRAL_SHARE * fan * math.tan(math.radians(phi)))
