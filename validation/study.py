"""Everything that a report shows, computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from ..datasets.catalogue import Catalogue
from ..datasets.model import WallTest
from ..solvers.method import Method
from ..solvers.result import Result
from .comparing.assumed_dilation import Assumed, assumed_results
from .comparing.comparison import Comparison, compare
from .comparing.ranking import Ranking, rankings
from .comparing.scoring import scores, scores_of, summary
from .comparing.statistics import KINDS, error_statistics
from .experiments import Experiment, experiments
from .fitting.angles import Fitted, fit_angles
from .fitting.calibration import calibrate
from .fitting.requested import Requested, fit_requested
from .running.runner import Runner

if TYPE_CHECKING:
    from .mechanics import Mechanics


@dataclass(frozen=True, eq=False)
class Study:
    """A study of some datasets or methods alone has no ``mechanics``."""

    catalogue: Catalogue
    comparison: Comparison
    scores: pd.DataFrame
    limit_scores: pd.DataFrame
    summary: pd.DataFrame
    calibration: pd.DataFrame
    statistics: pd.DataFrame
    rankings: list[Ranking]
    angles: Fitted
    requested: list[Requested]
    assumed: Assumed
    mechanics: "Mechanics | None"
    experiments: list[Experiment]

    def at_limit(self, dataset: str, test: WallTest) -> list[Result]:
        """Every method's limit state, and the model's at an assumed dilation. A method that
        follows the wall gives its state at the displacement that is named as the limit."""
        key, found = (dataset, test.id), []
        for name, result in self.comparison.results[key].items():
            dated = self.comparison.stages[key][name]
            found.append(dated.get(test.limit, result) if test.limit else result)
        if assumed := self.assumed.get(key):
            found.append(assumed.get(test.limit, assumed[None]))
        return found

    @property
    def failures(self) -> list[str]:
        """The solves and fits that did not converge, and the checks that failed."""
        solves = [
            ("/".join(k), r) for k, each in self.comparison.results.items() for r in each.values()
        ]
        for key, methods in self.comparison.stages.items():
            solves += [("/".join(key), r) for each in methods.values() for r in each.values()]
        solves += [("/".join(key), r) for key, each in self.assumed.items() for r in each.values()]
        solves += self.mechanics.solves if self.mechanics else ()
        found = [
            f"{r.method} did not converge on {k}: {r.reason}"
            for k, r in solves
            if r.status == "not-converged"
        ]
        found += [
            f"the fit by {fit.method} did not converge on {asked.dataset}/{fit.test}: {fit.reason}"
            for asked in self.requested
            for fit in asked.fits
            if fit.status == "not-converged"
        ]
        return [*dict.fromkeys(found), *(self.mechanics.failures if self.mechanics else ())]


def run_study(
    catalogue: Catalogue, methods: Sequence[Method], with_mechanics: bool, runner: Runner
) -> Study:
    """Run these methods on every test, and the studies that go with that."""
    datasets, theories = catalogue.datasets, [m for m in methods if not m.numerical]
    fem = any(method.name == "fem" for method in methods)
    comparison = compare(datasets, methods, runner=runner)
    scored = scores(comparison)
    limit_scores = scores_of(comparison, comparison.table["limit"])
    calibration = calibrate(datasets, theories, runner)
    as_stated = scored.assign(kind=scored["basis"].map(KINDS))
    mechanics = None
    if with_mechanics:
        from .mechanics import run_mechanics  # slow to import, and a focused report is quick

        mechanics = run_mechanics(theories, fem, runner)
    return Study(
        catalogue=catalogue,
        comparison=comparison,
        scores=scored,
        limit_scores=limit_scores,
        summary=summary(scored),
        calibration=calibration,
        statistics=error_statistics(
            pd.concat([as_stated, calibration]) if len(calibration) else as_stated
        ),
        rankings=rankings(comparison),
        angles=fit_angles(datasets, theories, runner),
        requested=fit_requested(datasets, methods, runner),
        assumed=assumed_results(datasets, runner) if fem else {},
        mechanics=mechanics,
        experiments=experiments(comparison, limit_scores, calibration),
    )
