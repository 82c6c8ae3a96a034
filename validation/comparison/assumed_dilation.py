"""The model at a realistic dilation, for sand whose source gives none.

It is drawn, and never scored.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...datasets.model import Dataset
from ...solvers.case import Case
from ...solvers.common.movement import displaced
from ...solvers.parameters import similar_wall, with_values
from ...solvers.result import SCALARS, NotApplicable, Profile, Result
from ...solvers.side_friction import in_plane_strain, with_side_friction
from ..runs.registry import get_method
from ..runs.runner import Job, Runner

# The rule of thumb that is assumed: sand dilates by as much as its φ exceeds this, in degrees.
NO_DILATION_PHI = 30.0
# Fewer than the default, since there is one such solve for every test. Its band shows the cost.
ELEMENTS = 500
# The modulus of a standard wall's soil, in kPa. Displacements are in inverse proportion to it.
MODULUS = 13000.0
# The power of a wall's size in proportion to which each unit of a result grows.
_POWERS = {"°": 0, "m": 1, "kN/m": 2, "kN·m/m": 3}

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
    wanted = []
    for dataset in datasets:
        for test in dataset.tests:
            if case := with_assumed_dilation(test.case):
                for stage in dict.fromkeys([*test.stages, None]):
                    standard = _standard(in_plane_strain(displaced(case, stage)))
                    wanted.append(((dataset.id, test.id), stage, case, standard))
    # Similar walls are solved once.
    walls = list(dict.fromkeys(standard for *_, standard in wanted))
    jobs = [Job(get_method("fem"), wall, {"elements": ELEMENTS}, light=True) for wall in walls]
    solved = dict(zip(walls, runner.solve("Assuming a dilation", jobs), strict=True))
    found: Assumed = {}
    for key, stage, case, standard in wanted:
        angles = dict.fromkeys(s.layer.dilation for s in case.spans if s.layer.dilation is not None)
        label = f"fem, ψ = {'/'.join(f'{angle:.0f}' for angle in angles)}° assumed"
        try:
            result = with_side_friction(displaced(case, stage), _to_scale(solved[standard], case))
        except NotApplicable as error:
            result = Result(status="not-applicable", reason=str(error))
        found.setdefault(key, {})[stage] = replace(result, method=label)
    return found


def _standard(case: Case) -> Case:
    """Return the similar wall that is 1 m high, with a standard modulus in its stiffest layer."""
    stiffer = MODULUS * case.wall.height / max(layer.young_modulus for layer in case.layers)
    values: dict[str, float] = {}
    for number, layer in enumerate(case.layers, start=1):
        values[f"young_modulus.{number}"] = stiffer * layer.young_modulus
    if case.wall.displacement:
        values["displacement"] = case.wall.displacement / stiffer
    return similar_wall(with_values(case, values), 1 / case.wall.height)


def _to_scale(result: Result, case: Case) -> Result:
    """Scale the standard wall's result to a case. Its details are left out, as none is shown."""
    size, changes = case.wall.height, dict[str, Any]()
    for name, unit in SCALARS.items():
        if (value := getattr(result, name)) is not None:
            changes[name] = value * size ** _POWERS[unit]
    if profile := result.profile:
        error = None if profile.error is None else size * profile.error
        changes["profile"] = Profile(size * profile.depth, size * profile.pressure, error=error)
    return replace(result, details={}, **changes)
