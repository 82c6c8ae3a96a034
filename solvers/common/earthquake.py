"""A pseudo-static earthquake as gravity turned, which leaves a static problem."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..case import Case, LimitState, Seismic
from ..result import Array
from .preconditions import ANGLE_TOLERANCE, require, sign

GROUND_SLIDES = "the slope and the seismic angle together exceed φ, so the ground itself slides"


def seismic_angle(kh: ArrayLike, kv: ArrayLike, state: LimitState) -> Array:
    """Return the angle by which gravity turns towards the wall, in degrees."""
    across, down = np.asarray(kh, dtype=float), 1 - np.asarray(kv, dtype=float)
    require((across >= 0) & (down > 0), "kh must not be negative and kv must be below 1")
    return np.asarray(sign(state) * np.degrees(np.arctan2(across, down)))


def turned(case: Case) -> Case:
    """Return the static case that has the same stresses on a face of the same length, for one dry
    soil.

    The surcharge has inertia, as the soil has. A box or a pivot is not turned and means nothing in
    the new case, so that is not checked as a user's would be.
    """
    kh, kv, soil = case.seismic.kh, case.seismic.kv, case.layers[0]
    if kh == kv == 0:
        return case
    turn, gravity = float(seismic_angle(kh, kv, case.limit_state)), math.hypot(kh, 1 - kv)
    batter, slope = case.wall.batter + turn, case.ground.slope + turn
    require(soil.cohesion > 0 or abs(slope) <= soil.phi + ANGLE_TOLERANCE, GROUND_SLIDES)
    require(
        max(abs(batter), abs(slope)) < 89.9,
        "the earthquake turns gravity past the face of the wall or the surface",
    )

    def cos(degrees: float) -> float:
        return math.cos(math.radians(degrees))

    wall = {"batter": batter, "height": case.wall.height * cos(batter) / cos(case.wall.batter)}
    surcharge = case.ground.surcharge * gravity * cos(case.ground.slope) / cos(slope)
    heavier = {"unit_weight": soil.unit_weight * gravity, "thickness": None}
    ground = {"slope": slope, "surcharge": surcharge, "water_depth": None}
    return case.model_copy(
        update={
            "wall": case.wall.model_copy(update=wall),
            "layers": (soil.model_copy(update=heavier),),
            "ground": case.ground.model_copy(update=ground),
            "seismic": Seismic(),
        }
    )
