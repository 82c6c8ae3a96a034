"""What a method returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .case import DEPTH_TOLERANCE

Array = NDArray[np.float64]
Status = Literal["ok", "not-applicable", "not-converged"]
Side = Literal["below", "above"]

SCALARS = (
    "thrust_horizontal",
    "thrust_vertical",
    "thrust_water",
    "moment",
    "height",
    "crack_depth",
    "slip_angle",
)


class NotApplicable(ValueError):
    """The method cannot be computed for this input; the message says why."""


class NotConverged(RuntimeError):
    """An iteration stopped short of its tolerance; the message says where."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Horizontal force per unit of depth, water included, from the top of the wall to its foot.

    Depths never decrease, and a repeated depth is a jump. The pressure is linear between the
    points unless ``exact`` gives the curve itself; it must be picklable.
    """

    depth: Array
    pressure: Array
    exact: Callable[[Array], Array] | None = None

    def __post_init__(self) -> None:
        for name in ("depth", "pressure"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=float))

    def at(self, depths: ArrayLike, side: Side = "below") -> Array:
        """The pressure at depths on the wall, taking the given side of any jump.

        The value is infinite where a theory is singular.
        """
        z = np.atleast_1d(np.asarray(depths, dtype=float))
        foot = self.depth[-1]
        slack = DEPTH_TOLERANCE * foot
        if not np.all((z >= -slack) & (z <= foot + slack)):
            raise ValueError(f"depths must lie on the wall, from 0 to {foot:g} m")
        z = np.clip(z, 0.0, foot)
        if self.exact is not None:
            return self.exact(z)
        # The slack lets 3.8 find a boundary that the thicknesses put at 3.8000000000000003.
        nudged = z + slack if side == "below" else z - slack
        upper = np.clip(np.searchsorted(self.depth, nudged), 1, len(self.depth) - 1)
        z0, z1 = self.depth[upper - 1], self.depth[upper]
        share = np.clip((z - z0) / np.where(z1 > z0, z1 - z0, 1.0), 0.0, 1.0)
        return np.asarray((1 - share) * self.pressure[upper - 1] + share * self.pressure[upper])


@dataclass(frozen=True, eq=False)
class Result:
    """One method's answer for one case. What the method does not predict is ``None``.

    Thrusts (kN/m), the moment (kN·m/m) and the profile include water, with tension cut off.
    ``thrust_vertical`` is positive downwards on the wall. The moment is that of the whole force
    about the foot of the back face, and ``height`` is how far above that foot the resultant
    meets the face. ``slip_angle`` is from the horizontal.

    ``details`` holds further plain values, such as a residual. ``solution`` holds a method's
    own picklable record, such as a mesh and its fields.
    """

    method: str = ""
    status: Status = "ok"
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    thrust_horizontal: float | None = None
    thrust_vertical: float | None = None
    thrust_water: float | None = None
    moment: float | None = None
    height: float | None = None
    crack_depth: float | None = None
    slip_angle: float | None = None
    profile: Profile | None = None
    details: Mapping[str, float | int | str | bool | None] = field(default_factory=dict)
    solution: object | None = field(default=None, repr=False)

    def to_dict(self, depths: ArrayLike | None = None) -> dict[str, Any]:
        """The result as strict JSON data, with the profile at ``depths`` if they are given."""
        profile = None
        if self.profile is not None:
            depth, pressure = self.profile.depth, self.profile.pressure
            if depths is not None:
                depth, pressure = np.atleast_1d(np.asarray(depths, float)), self.profile.at(depths)
            profile = {
                "depth": depth.tolist(),
                "pressure": [float(p) if np.isfinite(p) else None for p in pressure],
            }
        return {
            "method": self.method,
            "status": self.status,
            "reason": self.reason,
            "warnings": list(self.warnings),
            **{name: getattr(self, name) for name in SCALARS},
            "profile": profile,
            "details": dict(self.details),
        }
