"""The options of ``fem``, and its warning when it falls short of them."""

from dataclasses import dataclass, replace

from ...solvers.result import Result
from .bracket import shortfall

NEEDS_A_FLOOR = (
    "short of the limit state, an earthquake's pressure grows with the depth of soil that is "
    "shaken; give box.floor"
)


@dataclass(frozen=True)
class Request:
    """``refine`` is false if the mesh is to stay at ``elements``, whatever its error."""

    elements: int
    refine: bool
    passes: int
    growth: float | None
    tolerance: float
    accuracy: float | None
    averaging: float


def with_error(result: Result, error: float, accuracy: float) -> Result:
    """The result with its load's relative error, and a warning if that is more than was asked."""
    return replace(
        result,
        warnings=(*shortfall("its load may be out by", error, accuracy), *result.warnings),
        details={**result.details, "mesh_error": error},
    )
