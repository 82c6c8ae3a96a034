"""The reference wall of Liu et al. (2024), §4, by the finite-element model and by each theory."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from earthbench.solvers.case import Case
from earthbench.solvers.method import Method
from earthbench.solvers.parameters import uniform_case
from earthbench.solvers.result import Result
from earthbench.validation.comparison import result_row
from earthbench.validation.registry import get_method
from earthbench.validation.runner import Job, Runner

HEIGHT, UNIT_WEIGHT = 6.0, 18.0
PHIS = (10, 20, 30, 35, 40)
# Liu et al. (2024), §4: PLAXIS, φ = δ = 30°, dilation not stated. A computed value, kN/m.
PLAXIS_THRUST = 88.07

Walls = dict[tuple[int, int], dict[str, Result]]


def reference_case(phi: float, delta: float, **changes: Any) -> Case:
    """The reference wall with these angles of friction."""
    values = {"height": HEIGHT, "unit_weight": UNIT_WEIGHT, "phi": phi, "delta": delta, **changes}
    return uniform_case(**values)


@dataclass(frozen=True, eq=False)
class Reference:
    """``walls`` holds the results by (φ, δ) and then by method."""

    walls: Walls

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
    """The five rough walls of the paper, and a smooth one whose exact answer is Rankine's."""
    angles = [*((phi, phi) for phi in PHIS), (30, 0)]
    cases = [reference_case(*pair) for pair in angles]
    jobs = [Job(get_method("fem"), case, {"growth": 1.6}) for case in cases]
    solved = runner.solve("Solving the reference wall", jobs)
    return Reference(
        {
            pair: {**{method.name: method.solve(case) for method in theories}, "fem": fem}
            for pair, case, fem in zip(angles, cases, solved, strict=True)
        }
    )
