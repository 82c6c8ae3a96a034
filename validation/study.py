"""Everything that a report shows, computed."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from ..datasets.catalogue import Catalogue
from ..solvers.case import Case
from ..solvers.result import Result
from .comparing.assumed_dilation import Assumed, assumed_results
from .comparing.comparison import Comparison, compare
from .comparing.ranking import Ranking, rankings
from .comparing.scoring import scores, scores_of, summary
from .comparing.statistics import KINDS, error_statistics
from .fitting.calibration import calibrate
from .fitting.shipped import BackAnalyses, back_analyses
from .papers import chen, lecture, liu, meng
from .papers.arching import ArchingWall, arching_study
from .papers.records import Paper
from .running import registry
from .running.runner import Runner
from .verifying.check import Check
from .verifying.exact import against_exact
from .verifying.reference import Reference, reference_case, reference_study
from .verifying.variations import against_variations
from .verifying.verification import verify


@dataclass(frozen=True, eq=False)
class Study:
    """The parts that need the numerical methods are ``None`` when those were left out."""

    catalogue: Catalogue
    comparison: Comparison
    scores: pd.DataFrame
    limit_scores: pd.DataFrame
    summary: pd.DataFrame
    calibration: pd.DataFrame
    statistics: pd.DataFrame
    rankings: list[Ranking]
    back_analyses: BackAnalyses
    papers: list[Paper]
    checks: list[Check]
    exact: pd.DataFrame
    variations: pd.DataFrame
    nets: dict[str, tuple[Case, Result]]
    reference: Reference | None
    assumed: Assumed
    arching: list[ArchingWall]

    def at_limit(self, dataset: str, test: str) -> list[Result]:
        """Every method's limit state, and the model's at an assumed dilation."""
        assumed = self.assumed.get((dataset, test), {}).get(None)
        return [*self.comparison.results[dataset, test].values(), *filter(None, [assumed])]

    @property
    def failures(self) -> list[str]:
        """The solves that did not converge and the checks that failed."""
        solves = [
            ("/".join(k), r) for k, each in self.comparison.results.items() for r in each.values()
        ]
        for key, methods in self.comparison.stages.items():
            solves += [("/".join(key), r) for each in methods.values() for r in each.values()]
        solves += [("/".join(key), r) for key, each in self.assumed.items() for r in each.values()]
        for wall in self.arching:
            solves += [(wall.name, r) for each in wall.factors.values() for r in each.values()]
        if self.reference:
            solves += [(f"the reference wall ({k})", r) for k, r in self.reference.solves.items()]
        return [
            *dict.fromkeys(
                f"{r.method} did not converge on {k}: {r.reason}"
                for k, r in solves
                if r.status == "not-converged"
            ),
            *(f"the bounds did not converge as the {name} varied" for name in self._unjudged),
            *(f"a check failed: {c.group}: {c.name}" for c in self.checks if not c.passed),
        ]

    @property
    def _unjudged(self) -> list[str]:
        missing = self.variations[self.variations["judge"] == ""]
        return list(missing["variation"].unique()) if self.reference else []


def run_study(catalogue: Catalogue, fem: bool, runner: Runner) -> Study:
    """Run every method on every test, and the studies that go with that."""
    theories = registry.methods(numerical=False)
    comparison = compare(catalogue.datasets, registry.methods(numerical=fem), runner=runner)
    scored = scores(comparison)
    rough = {f"{s}, φ = δ = 30°": reference_case(30, 30, state=s) for s in ("active", "passive")}
    calibration = calibrate(catalogue.datasets, theories, runner)
    as_stated = scored.assign(kind=scored["basis"].map(KINDS))
    reference = reference_study(theories, runner) if fem else None
    return Study(
        catalogue=catalogue,
        comparison=comparison,
        scores=scored,
        limit_scores=scores_of(comparison, comparison.table["limit"]),
        summary=summary(scored),
        calibration=calibration,
        statistics=error_statistics(
            pd.concat([as_stated, calibration]) if len(calibration) else as_stated
        ),
        rankings=rankings(comparison),
        back_analyses=runner.call("Back-analysing", back_analyses),
        papers=[lecture.check(), chen.check(), meng.check(), liu.check(reference)],
        checks=verify(reference, runner),
        exact=runner.call(
            "Mapping errors", partial(against_exact, theories), all(map(registry.is_ours, theories))
        ),
        variations=against_variations(theories, fem, runner),
        nets={label: (case, registry.solve(case, "slip-line")) for label, case in rough.items()},
        reference=reference,
        assumed=assumed_results(catalogue.datasets, runner) if fem else {},
        arching=arching_study(runner) if fem else [],
    )
