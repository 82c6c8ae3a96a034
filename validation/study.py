"""Everything that a report shows, computed."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from ..datasets.catalogue import Catalogue
from ..datasets.model import WallTest
from ..solvers.result import Result
from .comparing.assumed_dilation import Assumed, assumed_results
from .comparing.comparison import Comparison, compare
from .comparing.computed import is_computed
from .comparing.ranking import Ranking, rankings
from .comparing.scoring import scores, scores_of, summary
from .comparing.statistics import KINDS, error_statistics
from .experiments import Experiment, experiments
from .fitting.angles import Fitted, fit_angles
from .fitting.calibration import calibrate
from .fitting.requested import Requested, fit_requested
from .running.registry import is_ours
from .running.runner import Runner
from .studies.request import Request
from .verifying.theory import CHECKS, Outcome, verify_all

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
    named: set[str]
    outcomes: list[Outcome]

    def at_limit(self, dataset: str, test: WallTest) -> list[Result]:
        """Return every method's limit state, and the model's at an assumed dilation.

        A method that follows the wall gives its state at the displacement that is named as the
        limit.
        """
        key, found = (dataset, test.id), []
        for name, result in self.comparison.results[key].items():
            dated = self.comparison.stages[key][name]
            found.append(dated.get(test.limit, result) if test.limit else result)
        if assumed := self.assumed.get(key):
            found.append(assumed.get(test.limit, assumed[None]))
        return found

    @property
    def plugins(self) -> list[str]:
        """The names of the user's own methods, and of the programs whose results are stored."""
        return [method.name for method in self.comparison.methods if not is_ours(method)]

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
        built_in = [method.name for method in self.comparison.methods if is_ours(method)]
        found += [
            f"{each.method} fails a check against mechanics: {CHECKS[each.check]}"
            for each in self.outcomes
            if each.verdict == "fails" and each.method in built_in
        ]
        return [*dict.fromkeys(found), *(self.mechanics.failures if self.mechanics else ())]


def run_study(request: Request, runner: Runner) -> Study:
    """Run the methods on every test, and the studies that go with that."""
    catalogue, methods = request.catalogue, request.methods
    datasets, theories = catalogue.datasets, [m for m in methods if not m.numerical]
    fem = any(method.name == "fem" for method in methods)
    comparison = compare(datasets, methods, runner=runner)
    scored = scores(comparison)
    limit_scores = scores_of(comparison, comparison.table["limit"])
    calibration = calibrate(datasets, theories, runner)
    as_stated = scored.assign(kind=scored["basis"].map(KINDS))
    mechanics = None
    if request.is_full:
        from .mechanics import run_mechanics  # slow to import, and a focused report is quick

        mechanics = run_mechanics(theories, fem, runner)
    examined = [each for each in theories if request.is_full or not is_ours(each)]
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
        named=request.named | {each.name for each in comparison.methods if is_computed(each)},
        outcomes=verify_all(examined, request.fem, runner),
    )
