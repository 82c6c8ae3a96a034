"""The part of a report that needs no dataset: known answers, the model, and the papers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import pandas as pd

from ..solvers.case import Case
from ..solvers.method import Method
from ..solvers.result import Result
from .papers import chen, lecture, liu, meng
from .papers.arching import ArchingWall, arching_table, arching_walls
from .papers.records import Paper, printed_table
from .runs import registry
from .runs.runner import Runner, steps_of
from .verification.check import Check, check_table
from .verification.exact_solution import against_exact, coefficients
from .verification.reference_wall import Reference, reference_case, reference_study
from .verification.solver_checks import solver_checks
from .verification.variations import against_variations


@dataclass(frozen=True, eq=False)
class KnownAnswers:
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
            "papers.csv": printed_table(self.papers),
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


def known_answers(theories: Sequence[Method], fem: bool, runner: Runner) -> KnownAnswers:
    """Set the methods beside what is known without a dataset."""
    seconds = (100, 35, 12, 3, 18) if fem else (0, 0, 1, 3, 1)
    arching, modelling, varying, tabulating, checking = steps_of(runner, *seconds)
    walls = arching_walls(arching) if fem else []
    reference = reference_study(theories, modelling) if fem else None
    variations = against_variations(theories, fem, varying)
    exact, table = _tables(theories, tabulating)
    nets = {}
    for state in ("active", "passive"):
        case = reference_case(30, 30, state=state)
        nets[f"{state}, φ = δ = 30°"] = case, registry.solve(case, "slip-line")
    return KnownAnswers(
        papers=[lecture.check(), chen.check(), meng.check(), liu.check(reference)],
        checks=solver_checks(reference, checking),
        exact=exact,
        coefficients=table,
        variations=variations,
        nets=nets,
        reference=reference,
        arching=walls,
    )


def _tables(theories: Sequence[Method], runner: Runner) -> list[pd.DataFrame]:
    """Tabulate the theories' errors against the exact thrust, and their coefficients."""
    tasks = [partial(against_exact, theories), partial(coefficients, theories)]
    return list(runner.map("Tabulating the theories", tasks, cached=True))
