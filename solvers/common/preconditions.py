"""Domain checks for the coefficient functions, which take arrays."""

import numpy as np
from numpy.typing import ArrayLike

from ..result import Array, NotApplicable

# Angles this close, in degrees, are equal: a slope at the angle of repose survives rounding.
ANGLE_TOLERANCE = 1e-9


def require(holds: ArrayLike, reason: str) -> None:
    """Raise ``NotApplicable`` unless the condition holds for every element."""
    held = np.asarray(holds)
    if held.all():
        return
    if held.size > 1:
        failed = np.flatnonzero(~held)
        reason += f" ({failed.size} of {held.size} cases, the first at index {failed[0]})"
    raise NotApplicable(reason)


def sign(state: str) -> int:
    """+1 for the active state and −1 for the passive, in which friction reverses."""
    require(state in ("active", "passive"), f"state must be active or passive, not {state!r}")
    return 1 if state == "active" else -1


def friction(phi: ArrayLike) -> Array:
    """φ in radians, checked."""
    degrees = np.asarray(phi, dtype=float)
    require((degrees >= 0) & (degrees < 90), "φ must be at least 0° and below 90°")
    return np.asarray(np.radians(degrees))


def frictions(phi: ArrayLike, delta: ArrayLike) -> tuple[Array, Array]:
    """φ and δ in radians, checked."""
    soil, wall = friction(phi), np.radians(np.asarray(delta, dtype=float))
    require((wall >= 0) & (wall <= soil), "δ must lie between 0 and φ")
    return soil, wall


def stable_slope(slope: ArrayLike, phi: Array) -> Array:
    """Return the slope in radians, checked against the angle of repose ``phi`` (radians)."""
    beta = np.radians(np.asarray(slope, dtype=float))
    require(
        np.abs(beta) <= phi + np.radians(ANGLE_TOLERANCE),
        "the slope is steeper than φ, so cohesionless ground cannot stand",
    )
    return np.asarray(np.minimum(np.maximum(beta, -phi), phi))


def obliquity(angle: Array, phi: Array) -> Array:
    """Return Caquot's angle asin(sin angle / sin φ), in radians; zero for a zero angle even at φ =
    0.
    """
    return np.asarray(np.arcsin(np.sin(angle) / np.where(angle == 0, 1.0, np.sin(phi))))
