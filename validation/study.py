"""Everything that a report shows, computed."""

from dataclasses import dataclass

import pandas as pd

from earthbench.datasets.catalogue import Catalogue
from earthbench.validation import registry
from earthbench.validation.comparison import Comparison, compare
from earthbench.validation.reference import Reference, reference_study
from earthbench.validation.runner import Runner
from earthbench.validation.scoring import scores, summary


@dataclass(frozen=True, eq=False)
class Study:
    """The parts that need the numerical methods are ``None`` when those were left out."""

    catalogue: Catalogue
    comparison: Comparison
    scores: pd.DataFrame
    summary: pd.DataFrame
    reference: Reference | None

    @property
    def failures(self) -> list[str]:
        """The solves that did not converge."""
        solves = {"/".join(key): each for key, each in self.comparison.results.items()}
        if self.reference:
            walls = self.reference.walls.items()
            solves |= {f"the reference wall, φ = {p}°, δ = {d}°": each for (p, d), each in walls}
        return [
            f"{result.method} did not converge on {name}: {result.reason}"
            for name, results in solves.items()
            for result in results.values()
            if result.status == "not-converged"
        ]


def run_study(catalogue: Catalogue, fem: bool, runner: Runner) -> Study:
    """Run every method on every test, and the studies that go with that."""
    comparison = compare(catalogue.datasets, registry.methods(numerical=fem), runner=runner)
    scored = scores(comparison)
    reference = reference_study(registry.methods(numerical=False), runner) if fem else None
    return Study(catalogue, comparison, scored, summary(scored), reference)
