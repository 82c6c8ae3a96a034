"""The model at a realistic dilation, for sand whose source gives none. It is drawn, never
scored."""

from collections.abc import Sequence
from dataclasses import replace

from ...datasets.model import Dataset
from ...solvers.case import Case
from ...solvers.common.stages import displaced
from ...solvers.parameters import with_values
from ...solvers.result import Result
from ..running.registry import get_method
from ..running.runner import Job, Runner

# The rule of thumb that is assumed: sand dilates by as much as its φ exceeds this, in degrees.
NO_DILATION_PHI = 30.0
# Fewer than the default, since there is one such solve for every test. Its band shows the cost.
ELEMENTS = 500

# By dataset and test, and then by displacement; None is the limit state.
Assumed = dict[tuple[str, str], dict[float | None, Result]]


def with_assumed_dilation(case: Case) -> Case | None:
    """Give an assumed dilation to sand that has none stated, if its wall moves; otherwise return
    ``None``.
    """
    layers = dict(enumerate(case.layers, start=1))
    sands = {n: soil for n, soil in layers.items() if soil.phi and not soil.cohesion}
    unstated = {n: soil for n, soil in sands.items() if soil.dilation is None}
    if case.state == "at-rest" or not any(n <= len(case.spans) for n in unstated):
        return None
    angles = {f"dilation.{n}": max(s.phi - NO_DILATION_PHI, 0.0) for n, s in unstated.items()}
    return with_values(case, angles)


def assumed_results(datasets: Sequence[Dataset], runner: Runner) -> Assumed:
    """Solve each such test at the limit and at every stage.

    Each result's ``method`` says what was assumed.
    """
    fem, wanted = get_method("fem"), []
    for dataset in datasets:
        for test in dataset.tests:
            if case := with_assumed_dilation(test.case):
                stages = dict.fromkeys([*test.stages, None])
                wanted += [((dataset.id, test.id), stage, case) for stage in stages]
    jobs = [Job(fem, displaced(c, stage), {"elements": ELEMENTS}, True) for _, stage, c in wanted]
    found: Assumed = {}
    for (key, stage, case), result in zip(
        wanted, runner.solve("Assuming a dilation", jobs), strict=True
    ):
        angles = dict.fromkeys(s.layer.dilation for s in case.spans if s.layer.dilation is not None)
        label = f"fem, ψ = {'/'.join(f'{angle:.0f}' for angle in angles)}° assumed"
        found.setdefault(key, {})[stage] = replace(result, method=label)
    return found
