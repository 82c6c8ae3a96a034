"""The numerical methods. Their solvers, which are slow to import, load on first use."""

from dataclasses import dataclass, replace
from typing import Any

from ..solvers.case import Case
from ..solvers.common.preconditions import require
from ..solvers.domain import DISPLACEMENT, ROTATIONS, Domain
from ..solvers.method import Method, Option
from ..solvers.result import Result
from .threads import one_thread
from .workspace import Workspace

# Ground of more parts than this is refused before any mesh is made.
MOST_PARTS = 200


@dataclass(frozen=True)
class _Solver:
    """A numerical method's function. Without a workspace, each solve starts afresh."""

    name: str
    workspace: Workspace | None = None

    def __call__(self, case: Case, **options: Any) -> Result:
        ground = case.ground
        count = len(case.spans) + len(ground.surface) + len(ground.strips) + len(ground.lines)
        require(count <= MOST_PARTS, f"takes at most {MOST_PARTS} layers, breaks and loads in all")
        from .refinement import solves

        workspace = self.workspace or Workspace()
        with one_thread():
            if self.name == "fem":
                return solves.solve_model(case, workspace, **options)
            return solves.solve_bound(case, workspace, self.name == "static-bound", **options)


def working_in(workspace: Workspace, method: Method) -> Method:
    """Return the method, made to share its work on a wall if it is one of these three."""
    if not isinstance(method.function, _Solver):
        return method
    return replace(method, function=replace(method.function, workspace=workspace))


GROUND = Domain(
    states=("active", "passive"),
    covers=(
        *("wall friction", "wall friction by layer", "wall adhesion", "batter", *ROTATIONS),
        *("slope", "a broken surface", "surcharge", "strip loads", "line loads", "seismic load"),
        *("cohesion", "layers", "water", "overconsolidation", "stiffness that grows with stress"),
        *("a rigid floor", "a fixed face"),
    ),
)

ELEMENTS = Option(
    "elements",
    None,
    "about how many elements; they are not added to unless accuracy is given too",
    low=200,
    high=100_000,
)
ACCURACY = Option(
    "accuracy",
    None,
    "refine until the relative error of the load is within this; 0.02 if absent, but fem with "
    "ψ < φ then keeps its mesh",
    low=1e-4,
    high=1,
)
SOURCE = "This package; see docs/fem.md"

FEM = Method(
    name="fem",
    title="FEM",
    function=_Solver("fem"),
    summary="Plane-strain elastoplastic Mohr-Coulomb finite elements, from rest to the limit state",
    source=SOURCE,
    domain=Domain((*GROUND.states, "at-rest"), (*GROUND.covers, DISPLACEMENT)),
    options=(
        ELEMENTS,
        Option("passes", 4, "how often the mesh is adapted", low=0, high=12),
        Option(
            "growth",
            None,
            "the displacement grows by this factor a step; 3, or 1.25 at a displacement or with ψ "
            "< φ",
            low=1.1,
            high=3,
        ),
        Option("tolerance", 1e-3, "force residual over the thrust", low=1e-6, high=1e-2),
        ACCURACY,
        Option(
            "averaging",
            0.0,
            "with ψ < φ, average the strains over this share of H; that smooths the profile, but "
            "biases it",
            low=0,
            high=0.2,
        ),
        Option(
            "block",
            None,
            "the size of the ground that is modelled, over 4H by 2H; 1 at the limit state, else 4",
            low=1,
            high=200,
        ),
    ),
    equations=(
        r"f = (\sigma_1 - \sigma_3) - (\sigma_1 + \sigma_3)\sin\varphi - 2c\cos\varphi \leq 0, "
        r"\quad \sigma_3 \geq 0, \quad |\tau_w| \leq a + \sigma_w\tan\delta",
    ),
    numerical=True,
)

STATIC_BOUND = Method(
    name="static-bound",
    title="Static bound",
    function=_Solver("static-bound"),
    summary="Finite-element limit analysis on the safe side: the best admissible stress field",
    source=SOURCE,
    domain=GROUND,
    options=(ELEMENTS, ACCURACY),
    equations=(r"\min_\sigma W \;:\; \nabla\cdot\sigma + \gamma = 0, \quad f(\sigma) \leq 0",),
    numerical=True,
)
KINEMATIC_BOUND = Method(
    name="kinematic-bound",
    title="Kinematic bound",
    function=_Solver("kinematic-bound"),
    summary="Finite-element limit analysis on the unsafe side: the most critical mechanism",
    source=SOURCE,
    domain=GROUND,
    options=(ELEMENTS, ACCURACY),
    equations=(r"W = \max_v \left[\int \gamma\cdot v\;dA - \int D(\dot{\varepsilon})\;dA\right]",),
    numerical=True,
)

NUMERICAL = (FEM, STATIC_BOUND, KINEMATIC_BOUND)
