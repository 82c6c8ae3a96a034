"""The support factor of a pressure diagram, between two bounds that are refined together."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...solvers.case import Case
from ...solvers.common.preconditions import sign
from ...solvers.result import Array, NotConverged, Profile, Result
from ..bounds.kinematic import kinematic_bound
from ..bounds.problem import Bound
from ..bounds.static import static_bound
from ..bounds.stress_mesh import divided, stress_mesh
from ..elastoplastic.adaptation import Adapted, adapt_to_wall
from ..meshing.sizing import refine
from ..surface_loads import noting_spread
from .limit_analysis import STRESS_SHARE

# The elements of the first mechanism, and what each next one has, as a multiple of that.
ELEMENTS, LEVELS = 600, (1, 1.5, 2.5)
# Soil that all but stands alone has a factor of zero; a gap is relative to at least this.
LEAST_FACTOR = 0.01
# The static bound takes the diagram as quadratic on each edge, so the two may cross by this much.
CROSSING = 2e-3


class Support(NamedTuple):
    """The lower and the upper bound on the factor. One that was not found is 0 or infinite."""

    lower: float
    upper: float
    remarks: tuple[str, ...]

    @property
    def error(self) -> float:
        """The gap between the two, as a share of the lower."""
        return (self.upper - self.lower) / max(self.lower, LEAST_FACTOR)


def supports(case: Case, diagram: Profile) -> Iterator[Support]:
    """Yield ever closer bounds on the factor of a diagram of effective horizontal pressure."""
    rigid = adapt_to_wall(case, ELEMENTS, passes=3)
    guiding, stress = rigid.mesh, rigid.limit.stress
    mechanism = kinematic_bound(case, guiding, diagram)
    mechanisms, fields = [mechanism.work], [np.inf]
    remarks = noting_spread(case, Result(warnings=rigid.warnings)).warnings
    for level in LEVELS:
        elements = int(level * ELEMENTS)
        # The face is free to bend, so the mesh must follow its own mechanism, not a rigid wall's.
        guiding = refine(guiding, _velocity(mechanism), stress, elements, case.state)
        mechanism = kinematic_bound(case, guiding, diagram)
        mechanisms.append(mechanism.work)
        guide = Adapted.on(case, guiding)
        stress = guide.limit.stress
        with suppress(NotConverged):  # a mesh may admit no field under this diagram
            flow = guide.limit._replace(velocity=_velocity(mechanism))
            mesh = stress_mesh(guide.model, flow, int(2 * STRESS_SHARE * elements))
            field = static_bound(case, mesh, diagram)
            fields.append(field.work)
            yield _support(case, max(mechanisms), min(fields), remarks)
            fields.append(static_bound(case, divided(field), diagram).work)
        yield _support(case, max(mechanisms), min(fields), remarks)


def _velocity(mechanism: Bound) -> Array:
    """Return the velocities, scaled as a rigid wall's are: about 1 along the face."""
    velocity, mesh = mechanism.solution.node_fields["velocity"], mechanism.mesh
    on_face = velocity[mesh.edges[mesh.boundary("wall")], 0]
    return np.asarray(velocity.ravel() / (np.quantile(np.abs(on_face), 0.9) or 1.0))


def _support(case: Case, kinematic: float, static: float, remarks: tuple[str, ...]) -> Support:
    lower, upper = sorted(max(sign(case.state) * work, 0.0) for work in (kinematic, static))
    if kinematic > static and upper - lower > CROSSING * max(lower, LEAST_FACTOR):
        raise NotConverged(
            f"the bounds cross, at {lower:.4g} and {upper:.4g}, so neither is trusted"
        )
    return Support(lower, upper, remarks)
