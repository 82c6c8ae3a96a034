"""The numerical methods. Their solvers, which are slow to import, load on first use."""

from typing import Any

from earthbench.solvers.case import Case
from earthbench.solvers.domain import Domain
from earthbench.solvers.method import Method, Option
from earthbench.solvers.result import Result


def _elastoplastic(case: Case, **options: Any) -> Result:
    from earthbench.fem.elastoplastic import solve

    return solve(case, **options)


FEM = Method(
    name="fem",
    function=_elastoplastic,
    summary="Plane-strain elastoplastic Mohr-Coulomb finite elements, loaded to the plateau",
    source="This package; see docs/fem.md",
    domain=Domain(states=("active", "passive"), covers=("wall friction",)),
    options=(
        Option("elements", None, "elements in the last mesh", low=200, high=100_000),
        Option("passes", None, "how often the mesh is adapted", low=0, high=12),
        Option("growth", 3.0, "the displacement grows by this factor a step", low=1.1, high=3),
        Option("tolerance", 1e-3, "force residual over the thrust", low=1e-6, high=1e-2),
    ),
    numerical=True,
)

NUMERICAL = (FEM,)
