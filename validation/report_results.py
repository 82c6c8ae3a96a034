"""Everything that a report shows, computed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..datasets.catalogue import SHIPPED, Catalogue
from ..datasets.model import Dataset, WallTest
from ..solvers.result import Result
from ..solvers.uniform import uniform_case
from .back_analysis.angles import Fitted, fit_angles
from .back_analysis.calibration import calibrate
from .back_analysis.requested import Requested, fit_requested
from .comparison.assumed_dilation import Assumed, assumed_results
from .comparison.other_programs import is_computed
from .comparison.ranking import Ranking, rankings
from .comparison.scores import scores, scores_of, tags_of
from .comparison.statistics import KINDS, error_statistics, ways_of_grouping
from .comparison.table import Comparison, compare
from .experiments import Experiment, experiments
from .known_answers import KnownAnswers, known_answers
from .runs.registry import is_ours, solve
from .runs.runner import Runner, steps_of
from .studies.study_file import Request
from .trends import Trend, trends
from .verification.theory_checks import CHECKS, Outcome, verify_all


@dataclass(frozen=True, eq=False)
class ReportResults:
    """A report on some datasets or methods alone has no ``known_answers``."""

    catalogue: Catalogue
    comparison: Comparison
    scores: pd.DataFrame
    limit_scores: pd.DataFrame
    calibration: pd.DataFrame
    statistics: pd.DataFrame
    subgroups: pd.DataFrame
    rankings: list[Ranking]
    angles: Fitted
    requested: list[Requested]
    assumed: Assumed
    known_answers: KnownAnswers | None
    experiments: list[Experiment]
    trends: list[Trend]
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
    def evidence(self) -> list[tuple[Dataset, WallTest]]:
        """The tests that have measurements and are not excluded, each with its dataset."""
        tests = [(dataset, test) for dataset in self.comparison.datasets for test in dataset.tests]
        return [
            (dataset, test) for dataset, test in tests if test.observations and not test.excluded
        ]

    @property
    def has_own_tests(self) -> bool:
        """Whether any of the evidence is the user's, and not shipped."""
        folders = (dataset.folder for dataset, _ in self.evidence)
        return any(not each or each.resolve().parent != SHIPPED.resolve() for each in folders)

    @property
    def method_names(self) -> list[str]:
        """The names of the methods, in their usual order."""
        return [method.name for method in self.comparison.methods]

    @property
    def plugins(self) -> list[str]:
        """The names of the user's own methods, and of the programs whose results are stored."""
        return [method.name for method in self.comparison.methods if not is_ours(method)]

    @property
    def failures(self) -> list[str]:
        """The solves and fits that did not converge, and the checks that failed."""
        found = [
            f"{result.method} did not converge on {wall}: {result.reason}"
            for wall, result in self._solves()
            if result.status == "not-converged"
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
        return [*dict.fromkeys(found), *(self.known_answers.failures if self.known_answers else ())]

    def _solves(self) -> Iterator[tuple[str, Result]]:
        """Yield every solve, with a name for its wall."""
        batches: list[tuple[tuple[str, str], Mapping[Any, Result]]] = []
        batches += self.comparison.results.items()
        for key, by_method in self.comparison.stages.items():
            batches += [(key, by_stage) for by_stage in by_method.values()]
        batches += self.assumed.items()
        for key, results in batches:
            for result in results.values():
                yield "/".join(key), result
        if self.known_answers:
            yield from self.known_answers.solves


def has_a_section(test: WallTest) -> bool:
    """Tell whether a test has a profile or stages to draw. Any other is only a row of tables."""
    return len(test.points) > 1 or len(test.at_limit.observations) < len(test.observations)


def report_results(request: Request, runner: Runner) -> ReportResults:
    """Run the methods on every test, and the analyses that go with that."""
    catalogue, methods = request.catalogue, request.methods
    datasets = catalogue.datasets
    by = ways_of_grouping(["state", *request.by], tags_of(datasets))
    theories = [method for method in methods if not method.numerical]
    has_model = any(method.name == "fem" for method in methods)
    examined = [method for method in theories if request.is_full or not is_ours(method)]
    preparing, comparing, dilating, asked, fitting, calibrating, examining, verifying = steps_of(
        runner, *expected_seconds(request)
    )

    if len(theories) < len(methods):
        # Otherwise each worker would compile the kernels for itself.
        preparing.call("Preparing the model", _compile)
    comparison = compare(datasets, methods, runner=comparing)
    drawn = [replace(each, tests=tuple(filter(has_a_section, each.tests))) for each in datasets]
    assumed = assumed_results(drawn, dilating) if has_model else {}
    requested = fit_requested(datasets, methods, asked)
    fitted = datasets if request.fits else ()
    angles = fit_angles(fitted, theories, fitting)
    calibration = calibrate(fitted, theories, calibrating)
    outcomes = verify_all(examined, request.fem, examining)
    known = known_answers(theories, has_model, verifying) if request.is_full else None

    scored = scores(comparison)
    limit_scores = scores_of(comparison, comparison.table["limit"])
    as_stated = scored.assign(kind=scored["basis"].map(KINDS))
    of_every_kind = as_stated
    if len(calibration.scores):
        of_every_kind = pd.concat([as_stated, calibration.scores])
    return ReportResults(
        catalogue=catalogue,
        comparison=comparison,
        scores=scored,
        limit_scores=limit_scores,
        calibration=calibration.scores,
        statistics=error_statistics(of_every_kind),
        subgroups=error_statistics(of_every_kind, by),
        rankings=rankings(comparison),
        angles=angles,
        requested=requested,
        assumed=assumed,
        known_answers=known,
        experiments=experiments(comparison, limit_scores, calibration.limit_scores),
        trends=list(trends(comparison, limit_scores)),
        named=request.named | {each.name for each in comparison.methods if is_computed(each)},
        outcomes=outcomes,
    )


def expected_seconds(request: Request) -> list[float]:
    """Return the rough time of each step of ``report_results``, to estimate the time left."""
    datasets = request.catalogue.datasets
    tests = [test for dataset in datasets for test in dataset.tests]
    numerical = sum(method.numerical for method in request.methods)
    theories = len(request.methods) - numerical
    # A test's stages make its fits slower, but only the methods that follow the wall solve them.
    fits = theories * sum(len(test.stages) ** 0.5 for test in tests if test.observations)
    fits = fits if request.fits else 0
    return [
        20 if numerical else 0,
        1 + 0.4 * numerical * len(tests),
        2.5 * sum(map(has_a_section, tests)) if numerical else 0,
        5 * sum(len(dataset.fits) for dataset in datasets),
        0.07 * fits,
        0.015 * fits,
        theories if request.is_full else 1,
        (168 if numerical else 5) if request.is_full else 0,
    ]


def _compile() -> str:
    """Solve a small wall, which compiles the kernels if they are not on disk already."""
    wall = uniform_case(height=1, unit_weight=18, phi=30, delta=20)
    return solve(wall, "fem", elements=200, passes=1).status
