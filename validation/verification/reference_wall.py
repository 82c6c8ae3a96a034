"""The reference wall of Liu et al. (2024), §4, by the finite-element model and by each theory."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd

from ...solvers.case import Case
from ...solvers.method import Method
from ...solvers.result import Result
from ...solvers.uniform import uniform_case
from ..comparison.table import result_row
from ..runs.registry import get_method
from ..runs.runner import Job, Runner

HEIGHT, UNIT_WEIGHT = 6.0, 18.0
PHIS = (10, 20, 30, 35, 40)
MOVED_ANGLES = (30, 20)
# With no dilation only the thrust is shown, with its error, and that needs few elements.
ELEMENTS_WITHOUT_DILATION = 600
# Liu et al. (2024), §4: PLAXIS, φ = δ = 30°, dilation not stated. A computed value, kN/m.
PLAXIS_THRUST = 88.07

Walls = dict[tuple[int, int], dict[str, Result]]


def reference_case(phi: float, delta: float, **changes: Any) -> Case:
    """Return the reference wall with these angles of friction."""
    values = {"height": HEIGHT, "unit_weight": UNIT_WEIGHT, "phi": phi, "delta": delta, **changes}
    return uniform_case(**values)


@dataclass(frozen=True, eq=False)
class Reference:
    """Results by method: for the ``walls`` by (φ, δ), and for one wall by its ``movements``.

    ``dilation`` holds the model's results for ψ = φ and for ψ = 0, by state and δ at φ = 30°.
    """

    walls: Walls
    movements: dict[str, dict[str, Result]]
    dilation: dict[tuple[str, int], tuple[Result, Result]]

    @property
    def solves(self) -> dict[str, Result]:
        """Every finite-element solve, by a name for it."""
        found = {}
        for (phi, delta), results in self.walls.items():
            found[f"φ = {phi}°, δ = {delta}°"] = results["fem"]
        for movement, results in self.movements.items():
            found[movement] = results["fem"]
        for (state, delta), (associated, undilating) in self.dilation.items():
            found[f"{state}, δ = {delta}°, ψ = φ"] = associated
            found[f"{state}, δ = {delta}°, ψ = 0"] = undilating
        return found

    @property
    def table(self) -> pd.DataFrame:
        """A row for each wall and method, with the thrust's difference from the FEM's."""
        rows = [
            {"phi": phi, "delta": delta, **result_row(result), "fem": each["fem"].thrust_horizontal}
            for (phi, delta), each in self.walls.items()
            for result in each.values()
        ]
        table = pd.DataFrame(rows)
        return table.assign(against_fem=table["thrust_horizontal"] / table["fem"].astype(float) - 1)


def reference_study(theories: Sequence[Method], runner: Runner) -> Reference:
    """Solve the paper's five rough walls and a smooth one, and then other movements and soil with
    no dilation.
    """
    fem = get_method("fem")
    angles = [*((phi, phi) for phi in PHIS), (30, 0)]
    moves = ("translation", "rotation-base", "rotation-top")
    keys = list(product(("active", "passive"), (0, 30)))
    jobs = [Job(fem, reference_case(*each), {"growth": 1.6}) for each in angles]
    jobs += [Job(fem, reference_case(*MOVED_ANGLES, movement=each)) for each in moves]
    for state, delta in keys:
        jobs.append(Job(fem, reference_case(30, delta, state=state)))
        undilating = reference_case(30, delta, state=state, dilation=0)
        jobs.append(Job(fem, undilating, {"elements": ELEMENTS_WITHOUT_DILATION}))
    solved = zip(jobs, runner.solve("Solving the reference wall", jobs), strict=True)

    def beside_theories() -> dict[str, Result]:
        job, result = next(solved)
        return {**{method.name: method.solve(job.case) for method in theories}, "fem": result}

    return Reference(
        {each: beside_theories() for each in angles},
        {each: beside_theories() for each in moves},
        {key: (next(solved)[1], next(solved)[1]) for key in keys},
    )
