"""What a limit field puts on the wall."""

from dataclasses import dataclass
from typing import Literal

from ..result import Array


@dataclass(frozen=True, eq=False)
class WallStresses:
    """Stresses in kPa at ``shares`` of the way down the face; shear is positive towards its foot.

    ``lines`` are characteristics, as rows of distance from the top and depth in m. Between the
    wall and Rankine's zone lies a ``fan``, a ``jump``, or a ``fold`` that stands in for a jump; or
    that zone reaches the wall itself.
    ``ray`` is the least angle from the vertical, in radians, at which a fan's rays leave the wall.
    """

    shares: Array
    normal: Array
    shear: Array
    slip_angle: float | None
    lines: list[Array]
    kind: Literal["fan", "jump", "fold", "rankine"]
    ray: float = 0.0
    extrapolated_by: float = 0.0
