"""The part of a report that needs no dataset: known answers, the model, and the papers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from ..solvers.case import Case
from ..solvers.method import Method
from ..solvers.result import Result
from .papers import chen, lecture, liu, meng
from .papers.arching import ArchingWall, arching_table, plan_arching
from .papers.records import Paper
from .runs import registry
from .runs.runner import Runner
from .runs.schedule import Schedule
from .verification.check import Check, check_table
from .verification.exact_solution import against_exact, coefficients
from .verification.reference_wall import Reference, reference_case, reference_study
from .verification.solver_checks import plan_checks
from .verification.variations import against_variations


@dataclass(frozen=True, eq=False)
class Mechanics:
    """``reference`` is ``None``, and ``arching`` empty, without the model."""

    papers: list[Paper]
    checks: list[Check]
    exact: pd.DataFrame
    coefficients: pd.DataFrame
    variations: pd.DataFrame
    nets: dict[str, tuple[Case, Result]]
    reference: Reference | None
    arching: list[ArchingWall]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The CSV files, by name."""
        return {
            "verification.csv": check_table(self.checks),
            "exact.csv": self.exact,
            "coefficients.csv": self.coefficients,
            "variations.csv": self.variations,
            "arching.csv": arching_table(self.arching),
        }

    @property
    def solves(self) -> Iterator[tuple[str, Result]]:
        """Each solve of the model, with a name for its wall."""
        for wall in self.arching:
            yield from ((wall.name, r) for r in (*wall.models, *wall.controls))
        if self.reference:
            yield from ((f"the reference wall ({k})", r) for k, r in self.reference.solves.items())

    @property
    def failures(self) -> Iterator[str]:
        """The walls that were left without a judge, and the checks that failed."""
        if self.reference:
            for name in self.variations.loc[self.variations["judge"] == "", "variation"].unique():
                yield f"the bounds did not converge as the {name} varied"
        for wall in self.arching:
            for theory, (lower, _) in wall.supports.items():
                if math.isnan(lower):
                    yield f"the support factor of {theory} did not converge on {wall.name}'s wall"
        yield from (f"a check failed: {c.group}: {c.name}" for c in self.checks if not c.passed)


def plan_mechanics(
    schedule: Schedule, theories: Sequence[Method], fem: bool
) -> Callable[[], Mechanics]:
    """Add the steps to a schedule, the longest first, and return what collects them afterwards."""
    arching = plan_arching(schedule) if fem else list[ArchingWall]
    reference = schedule.add(partial(reference_study, theories), seconds=35) if fem else None
    variations = schedule.add(partial(against_variations, theories, fem), seconds=12 if fem else 1)
    tables = schedule.add(partial(_tables, theories), seconds=3)
    checks = plan_checks(schedule, reference)

    def mechanics() -> Mechanics:
        walls = reference.result() if reference else None
        states = ("active", "passive")
        rough = {f"{state}, φ = δ = 30°": reference_case(30, 30, state=state) for state in states}
        exact, table = tables.result()
        return Mechanics(
            papers=[lecture.check(), chen.check(), meng.check(), liu.check(walls)],
            checks=checks(),
            exact=exact,
            coefficients=table,
            variations=variations.result(),
            nets={name: (case, registry.solve(case, "slip-line")) for name, case in rough.items()},
            reference=walls,
            arching=arching(),
        )

    return mechanics


def _tables(theories: Sequence[Method], runner: Runner) -> list[pd.DataFrame]:
    """Tabulate the theories' errors against the exact thrust, and their coefficients."""
    tasks = [partial(against_exact, theories), partial(coefficients, theories)]
    is_cached = all(map(registry.is_ours, theories))
    return list(runner.map("Tabulating the theories", tasks, is_cached))
