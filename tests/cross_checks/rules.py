"""What must hold between the methods on any wall, whatever its answer is.

All of it concerns the load that works on the wall's movement, which alone is unique at collapse.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from earthbench.fem.methods import working_in
from earthbench.fem.workspace import Workspace
from earthbench.solvers.case import Case
from earthbench.solvers.common.diagram import working_load
from earthbench.solvers.common.movement import displaced
from earthbench.solvers.common.preconditions import sign
from earthbench.solvers.parameters import similar_wall
from earthbench.solvers.result import Result
from earthbench.validation.runs.registry import methods, solve
from earthbench.validation.verification.identities import share_of_load, stated_error

ORDER = "the bounds are in order"
BETWEEN = "fem lies between the bounds, within its stated error"
ESTIMATE = "fem is within its stated error of the exact load"
WEDGE = "no wedge passes the static bound"
EXACT = "what is called exact lies between the bounds"
SHORT = "fem at a displacement does not pass the kinematic bound"
SCALE = "scaling the wall scales the answer"
RULES = (ORDER, BETWEEN, ESTIMATE, WEDGE, EXACT, SHORT, SCALE)

WEDGES = ("coulomb", "trial-wedge", "mononobe-okabe", "log-spiral")
# The share of the load by which an analytic method may be out: slip-line's own accuracy.
SLACK = 5e-4
FACTOR = 3.0


@dataclass(frozen=True)
class Finding:
    """``excess`` is the share of the load by which a method breaks a rule; zero if it keeps it."""

    rule: str
    method: str
    excess: float
    warned: bool

    @property
    def silent(self) -> bool:
        return self.excess > 0 and not self.warned


def solve_all(case: Case, numerical: bool = True) -> dict[str, Result]:
    shared = Workspace()
    return {method.name: working_in(shared, method).solve(case) for method in methods(numerical)}


def cross_examine(case: Case, scale_numerical: bool) -> tuple[dict[str, Result], list[Finding]]:
    """Return every method's result, and a finding for each rule that can be applied to each."""
    results, larger = solve_all(case), solve_all(similar_wall(case, FACTOR), scale_numerical)
    findings = [*against_bounds(case, results), *scaling(case, results, larger)]
    if case.wall.displacement is not None:
        findings += short_of_the_limit(case, results["fem"])
    return results, findings


def short_of_the_limit(case: Case, model: Result) -> Iterator[Finding]:
    """Soil cannot give less active thrust, or more passive resistance, than it does at collapse."""
    bound = solve(displaced(case, None), "kinematic-bound")
    load, limit = working_load(case, model), working_load(case, bound)
    if load is not None and limit is not None:
        excess = share_of_load(case, sign(case.state) * (limit - load), limit) - stated_error(model)
        yield Finding(SHORT, "fem", max(excess, 0.0), bool(model.warnings))


def against_bounds(case: Case, results: Mapping[str, Result]) -> Iterator[Finding]:
    """Nothing, if the bounds do not cover the wall."""
    loads = {name: working_load(case, result) for name, result in results.items()}
    static, kinematic, way = loads["static-bound"], loads["kinematic-bound"], sign(case.state)
    if static is None or kinematic is None:
        return

    def finding(rule: str, method: str, difference: float, allowed: float) -> Finding:
        excess = share_of_load(case, difference, min(static, kinematic)) - allowed
        # The bounds then warn that they are those of another load than the wedge's.
        spread = rule == WEDGE and "load_spread" in results["static-bound"].details
        return Finding(rule, method, max(excess, 0.0), bool(results[method].warnings) or spread)

    def outside(load: float) -> float:
        return max(way * (load - static), way * (kinematic - load))

    yield finding(ORDER, "static-bound", way * (kinematic - static), 0.0)
    for name in WEDGES:
        if (load := loads[name]) is not None:
            yield finding(WEDGE, name, way * (load - static), SLACK)
    exact, model, error = loads["slip-line"], loads["fem"], stated_error(results["fem"])
    if exact is not None:
        yield finding(EXACT, "slip-line", outside(exact), SLACK)
    if model is not None:
        yield finding(BETWEEN, "fem", outside(model), error)
        if exact is not None and not results["slip-line"].warnings:
            yield finding(ESTIMATE, "fem", abs(model - exact), error + SLACK)


def scaling(
    case: Case, results: Mapping[str, Result], larger: Mapping[str, Result]
) -> Iterator[Finding]:
    """Check that the results scale.

    ``larger`` holds those for the wall enlarged by ``FACTOR``. No warning excuses a breach.
    """
    for name, big in larger.items():
        small = results[name]
        load, scaled = working_load(case, small), working_load(similar_wall(case, FACTOR), big)
        if small.status != big.status:
            yield Finding(SCALE, name, 1.0, False)
        elif load is not None and scaled is not None:
            # Rounding can lead a numerical method to another mesh.
            allowed = stated_error(small) + stated_error(big) + 1e-6
            excess = share_of_load(case, abs(scaled / FACTOR**2 - load), load) - allowed
            yield Finding(SCALE, name, max(excess, 0.0), False)
