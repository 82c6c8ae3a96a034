"""What a method returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .case import DEPTH_TOLERANCE
from .notebook import html_card

Array = NDArray[np.float64]
Status = Literal["ok", "not-applicable", "not-converged"]
Side = Literal["below", "above"]

# The single numbers of a result, and their units.
SCALARS = {
    "thrust_horizontal": "kN/m",
    "thrust_vertical": "kN/m",
    "thrust_water": "kN/m",
    "moment": "kN·m/m",
    "height": "m",
    "crack_depth": "m",
    "slip_angle": "°",
}


class NotApplicable(ValueError):
    """The method cannot be computed for this input; the message says why."""


class NotConverged(RuntimeError):
    """An iteration stopped short of its tolerance; the message says where."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Horizontal force per unit of depth, water included, from the top of the wall to its foot.

    Parameters
    ----------
    depth : array_like
        Below the top of the wall, never decreasing; a repeated depth is a jump [m].
    pressure : array_like
        At each depth; compression is positive [kPa].
    exact : callable, optional
        The curve itself, from an array of depths to their pressures; it must be picklable. By
        default the pressure is linear between the points.
    error : array_like, optional
        At each depth, by how much a numerical method's pressure may be out either way [kPa].
    """

    depth: Array
    pressure: Array
    exact: Callable[[Array], Array] | None = None
    error: Array | None = None

    def __post_init__(self) -> None:
        for name in ("depth", "pressure"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=float))
        if self.error is not None:
            object.__setattr__(self, "error", np.asarray(self.error, dtype=float))

    def __repr__(self) -> str:
        return f"<Profile of {self.depth.size} points>"

    def at(self, depths: ArrayLike, side: Side = "below") -> Array:
        """Give the pressure at depths on the wall.

        Parameters
        ----------
        depths : array_like
            Below the top of the wall [m].
        side : {'below', 'above'}
            Which side of a jump to take.

        Returns
        -------
        numpy.ndarray
            With at least one dimension; infinite where a theory is singular [kPa].

        Raises
        ------
        ValueError
            If a depth is not on the wall.
        """
        z = np.atleast_1d(np.asarray(depths, dtype=float))
        foot = self.depth[-1]
        slack = DEPTH_TOLERANCE * foot
        if not ((z >= -slack) & (z <= foot + slack)).all():
            raise ValueError(f"depths must lie on the wall, from 0 to {foot:g} m")
        z = np.minimum(np.maximum(z, 0.0), foot)
        if self.exact is not None:
            return self.exact(z)
        # The slack lets 3.8 find a boundary that the thicknesses put at 3.8000000000000003.
        nudged = z + slack if side == "below" else z - slack
        upper = self.depth[1:-1].searchsorted(nudged) + 1
        z0, z1 = self.depth[upper - 1], self.depth[upper]
        share = (z - z0) / np.where(z1 > z0, z1 - z0, 1.0)
        share = np.minimum(np.maximum(share, 0.0), 1.0)
        return np.asarray((1 - share) * self.pressure[upper - 1] + share * self.pressure[upper])


@dataclass(frozen=True, eq=False)
class Result:
    """One method's answer for one case, per metre of wall.

    What the method does not predict is None. Forces include water, with tension cut off.

    Parameters
    ----------
    method : str
        The method's name.
    status : {'ok', 'not-applicable', 'not-converged'}
        Only a result that is ``ok`` has numbers.
    reason : str, optional
        Why it has none.
    warnings : tuple of str
        What to know before trusting it, such as an assumption that the case breaks.
    thrust_horizontal : float, optional
        Positive when the soil pushes on the wall [kN/m].
    thrust_vertical : float, optional
        Positive downwards on the wall [kN/m].
    thrust_water : float, optional
        The water's part of the horizontal thrust [kN/m].
    moment : float, optional
        Of the whole force about the foot of the back face; positive overturns [kN·m/m].
    height : float, optional
        Where the resultant meets the face, above the foot [m].
    crack_depth : float, optional
        How far down from the top the soil puts no pressure on the wall [m].
    slip_angle : float, optional
        From the horizontal; positive when the surface rises away from the wall [°].
    profile : Profile, optional
        The horizontal pressure down the wall.
    details : mapping
        Further plain values, such as a residual.
    solution : object, optional
        The method's own picklable record, such as a `earthbench.fem.Solution`.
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

    def _repr_html_(self) -> str:
        rows = [(name, getattr(self, name), unit) for name, unit in SCALARS.items()]
        rows += [(name, value, "") for name, value in self.details.items()]
        return html_card(
            f"Result of {self.method}: {self.status}",
            ("quantity", "value", "unit"),
            (row for row in rows if row[1] is not None),
            [self.reason] if self.reason else self.warnings,
        )

    def to_dict(self, depths: ArrayLike | None = None) -> dict[str, Any]:
        """Give the result as strict JSON data.

        Parameters
        ----------
        depths : array_like, optional
            Where to give the profile; by default at its own points [m].

        Returns
        -------
        dict
            Every field but `solution`. An infinite pressure is None, and only a profile that has
            an ``error`` lists one.

        Raises
        ------
        ValueError
            If a depth is not on the wall.
        """
        profile = None
        if self.profile is not None:
            depth, pressure = self.profile.depth, self.profile.pressure
            if depths is not None:
                depth, pressure = np.atleast_1d(np.asarray(depths, float)), self.profile.at(depths)
            profile = {
                "depth": depth.tolist(),
                "pressure": [float(p) if np.isfinite(p) else None for p in pressure],
            }
            if (error := self.profile.error) is not None:
                band = error if depths is None else Profile(self.profile.depth, error).at(depths)
                profile["error"] = band.tolist()
        return {
            "method": self.method,
            "status": self.status,
            "reason": self.reason,
            "warnings": list(self.warnings),
            **{name: getattr(self, name) for name in SCALARS},
            "profile": profile,
            "details": dict(self.details),
        }
