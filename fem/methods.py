"""The numerical methods. Their solvers, which are slow to import, load on first use."""

from functools import partial
from importlib import import_module
from typing import Any

from ..solvers.case import Case
from ..solvers.domain import DISPLACEMENT, WEDGE, Domain
from ..solvers.method import Method, Option
from ..solvers.result import Result


def _run(module: str, function: str, case: Case, **options: Any) -> Result:
    result: Result = getattr(import_module(f"earthbench.fem.refining.{module}"), function)(
        case, **options
    )
    return result


GROUND = Domain(
    states=("active", "passive"),
    covers=(
        *WEDGE,
        "cohesion",
        "layers",
        "water",
        "strip loads",
        "line loads",
        "seismic load",
        "rotation about the top",
        "rotation about a pivot",
        "wall adhesion",
        "wall friction by layer",
        "a broken surface",
        "overconsolidation",
        "a rigid floor",
        "a fixed face",
        "stiffness that grows with stress",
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
    "refine until the relative error of the load is within this; 0.02 if absent, or 0.1 for fem "
    "with ψ < φ",
    low=1e-4,
    high=1,
)
SOURCE = "This package; see docs/fem.md"

FEM = Method(
    name="fem",
    function=partial(_run, "model_method", "solve"),
    summary="Plane-strain elastoplastic Mohr-Coulomb finite elements, from rest to the plateau",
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
            0.06,
            "with ψ < φ, the length over H that sets the shear bands' thickness; 0 leaves it to "
            "the mesh",
            low=0,
            high=0.2,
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
    function=partial(_run, "bound_methods", "solve_static"),
    summary="Finite-element limit analysis on the safe side: the best admissible stress field",
    source=SOURCE,
    domain=GROUND,
    options=(ELEMENTS, ACCURACY),
    equations=(r"\min_\sigma W \;:\; \nabla\cdot\sigma + \gamma = 0, \quad f(\sigma) \leq 0",),
    numerical=True,
)
KINEMATIC_BOUND = Method(
    name="kinematic-bound",
    function=partial(_run, "bound_methods", "solve_kinematic"),
    summary="Finite-element limit analysis on the unsafe side: the most critical mechanism",
    source=SOURCE,
    domain=GROUND,
    options=(ELEMENTS, ACCURACY),
    equations=(r"W = \max_v \left[\int \gamma\cdot v\;dA - \int D(\dot{\varepsilon})\;dA\right]",),
    numerical=True,
)

NUMERICAL = (FEM, STATIC_BOUND, KINEMATIC_BOUND)
