"""What a report finds, as data. Each kind of finding has one fixed sentence in the report."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from statistics import median
from typing import Any

import pandas as pd

from ..datasets.model import Dataset, WallTest
from ..datasets.quantities import QUANTITIES
from ..datasets.resultant import resultant
from ..solvers.parameters import values_of
from .back_analysis.angle_ranges import determined
from .comparison.ranking import ALL_WALLS, LEAST_GROUPS, SIGNIFICANCE, Ranking
from .comparison.scores import counted
from .experiments import Experiment
from .papers.arching import ArchingWall
from .papers.records import Paper
from .report_results import ReportResults
from .side_friction import ASSUMED_SIDE_DELTAS, side_friction_of

# A method that comes first in this share of the draws does so whatever the stated uncertainties.
ROBUST = 0.95
# What weakens a test as evidence.
WEAKNESSES: dict[str, Callable[[WallTest], bool]] = {
    "calibrated": lambda test: test.basis == "calibrated",
    "angle of repose": lambda test: any(
        "angle of repose" in each.note.casefold() for each in test.parameters.values()
    ),
    "small walls": lambda test: test.case.wall.height * test.case.gravity < 0.5,
    "no uncertainty": lambda test: all(each.uncertainty is None for each in test.observations),
}


class Finding:
    """The ``kind`` of a finding, and the ``facts`` that fill its sentence."""

    def __init__(self, kind: str, **facts: Any) -> None:
        self.kind, self.facts = kind, facts


def standing(results: ReportResults) -> Iterator[Finding]:
    """Say what has been verified against mechanics, and what against measurements."""
    known = results.known_answers
    if known:
        passed = sum(check.passed for check in known.checks)
        kind = "verified" if known.reference else "verified without the model"
        yield Finding(kind, passed=passed, checks=len(known.checks))
    else:
        yield Finding("not verified")
    scores = counted(results.scores)
    names = set(zip(scores["dataset"], scores["test"], strict=True))
    scored = [
        (dataset, test) for dataset, test in results.evidence if (dataset.id, test.id) in names
    ]
    if scored:
        yield Finding(
            "made up" if all(dataset.made_up for dataset, _ in scored) else "validated",
            tests=len(scored),
            sources=len({dataset.source_of(test) for dataset, test in scored}),
            quantities=[QUANTITIES[name].label for name in scores["quantity"].unique()],
        )
    else:
        yield Finding("no tests")
    if count := len(results.evidence) - len(scored):
        yield Finding("unpredicted", count=count)


def main_rankings(results: ReportResults) -> list[Ranking]:
    """Return each state's ranking on the most tests, and any other that a user's method needs."""
    overall = [each for each in results.rankings if each.scope == ALL_WALLS and each.state]
    overall.sort(key=lambda each: (each.state, -each.tests, each.basis != "independent"))
    found: list[Ranking] = []
    for ranking in overall:
        earlier = [each for each in found if each.state == ranking.state]
        unranked = set(results.plugins).difference(*(each.table["method"] for each in earlier))
        if not earlier or unranked & set(ranking.table["method"]):
            found.append(ranking)
    return found


def of_ranking(ranking: Ranking) -> Finding:
    """Name a method as better only if the tests can show that."""
    facts = {"tests": ranking.tests, "state": ranking.state, "groups": ranking.groups}
    facts["basis"] = ranking.basis
    first = ranking.table.iloc[0]
    if not ranking.firsts:
        return Finding("one method" if len(ranking.table) == 1 else "no order", **facts)
    if beaten := int((ranking.table["p"] < SIGNIFICANCE).sum()):
        facts |= {"method": first["method"], "beaten": beaten, "others": len(ranking.table) - 1}
        return Finding("better", covered=first["tests_covered"], error=first["error"], **facts)
    return Finding("too few" if ranking.too_few else "no winner", least=LEAST_GROUPS, **facts)


def of_a_theory(results: ReportResults, method: str) -> Iterator[Finding]:
    """Give a user's method its error and its place in each state, and its checks."""
    by_state: dict[str, Ranking] = {}
    for ranking in main_rankings(results):
        if method in set(ranking.table["method"]):
            by_state.setdefault(ranking.state, ranking)
    if not by_state:
        yield Finding("unscored", method=method)
    for state, ranking in by_state.items():
        row = ranking.table.set_index("method").loc[method].to_dict()
        tests = row["tests_covered"]
        yield Finding("error", method=method, error=row["error"], tests=tests, state=state)
        if ranking.firsts and pd.notna(row["place"]):
            yield Finding("place", place=int(row["place"]), of=ranking.table["place"].count())
        if ranking.basis != "independent":
            yield Finding(f"{ranking.basis} error")
    verdicts = Counter(each.verdict for each in results.outcomes if each.method == method)
    if checks := verdicts["passes"] + verdicts["fails"]:
        fails = verdicts["fails"]
        yield Finding("fails" if fails else "passes", checks=checks, fails=fails)


def of_experiment(experiment: Experiment) -> Iterator[Finding]:
    """Say which method is first as stated, how firmly, and which is after a shift of φ."""
    stated, calibrated = experiment.stated, experiment.calibrated
    if not stated.firsts:
        yield of_ranking(stated)
        return
    yield Finding("first as stated", methods=stated.firsts)
    if unmet := stated.unmet_by(stated.firsts[0]):
        yield Finding("unmet", method=stated.firsts[0], methods=unmet)
    if experiment.varied:
        share = experiment.table["first"].iloc[0]
        yield Finding("firm" if share >= ROBUST else "not firm", share=share)
    else:
        yield Finding("nothing varied")
    if calibrated and calibrated.firsts:
        yield Finding("first when shifted", methods=calibrated.firsts)


def of_back_analyses(results: ReportResults) -> Iterator[Finding]:
    """Say how far the fitted φ is from the stated one, and on how many tests δ can be fitted."""
    shifts, separated = [], 0
    for dataset, test in results.evidence:
        fits = determined(results.angles.get((dataset.id, test.id), []))
        # Methods that ask for the same angle count as one.
        own = {
            round((phi.value or 0.0) - values_of(test.case, name)[0], 2)
            for each in fits
            for name, phi in each.phis.items()
        }
        if own:
            shifts.append(median(own))
            separated += any(each.tie is None for each in fits)
    if shifts:
        yield Finding("shift of phi", tests=len(shifts), shifts=(min(shifts), max(shifts)))
        yield Finding("delta fitted" if separated else "delta not fitted", tests=separated)


def against_exact(exact: pd.DataFrame) -> Finding:
    """Give Coulomb's errors, over the angles at which he has an answer for every δ."""
    coulomb = exact[exact["method"] == "coulomb"]
    unanswered = coulomb.loc[coulomb["error"].isna(), "phi"]
    rows = coulomb[~coulomb["phi"].isin(unanswered)]
    errors = rows.groupby("state")["error"]
    active, passive = -errors.min()["active"], 1 + errors.max()["passive"]
    low, high = rows["phi"].min(), rows["phi"].max()
    return Finding("coulomb", low=low, high=high, active=active, passive=passive)


def of_arching(walls: Sequence[ArchingWall]) -> Iterator[Finding]:
    """Say whether the model arches on the walls that it could solve."""
    if solved := [wall for wall in walls if not wall.failure]:
        arched = sum(wall.arches for wall in solved)
        yield Finding("arching" if arched else "no arching", walls=len(solved), arched=arched)


def of_papers(papers: Sequence[Paper]) -> Finding:
    """Count the printed values that we reproduce, and the causes of the other differences."""
    numbers = [number for paper in papers for number in paper.numbers]
    causes = [values[0] for paper in papers for values in paper.differences]
    explained = sum(each.verdict == "differs, explained" for each in causes)
    return Finding(
        "papers",
        values=len(numbers),
        agree=sum(number.verdict == "agrees" for number in numbers),
        explained=explained,
        unexplained=len(causes) - explained,
    )


def limits(results: ReportResults) -> Iterator[Finding]:
    """Yield what this run's measurements cannot show, and what weakens them."""
    tests = [test for _, test in results.evidence]
    if not tests:
        return
    ((work, count),) = Counter(_read_in(*each) for each in results.evidence).most_common(1)
    if len({dataset.source_of(test) for dataset, test in results.evidence}) == 1:
        yield Finding("one source")
    elif 2 * count > len(tests):
        yield Finding("one work", count=count, tests=len(tests), work=work)
    if not any(resultant(stage) for test in tests for stage in test.stages.values()):
        yield Finding("no profile")
    states = {test.case.state for test in tests}
    if any(0 in test.stages for test in tests):
        states.add("at-rest")
    if absent := [state for state in ("active", "passive", "at-rest") if state not in states]:
        yield Finding("no state", states=" or ".join(absent))
    for weakness, is_weak in WEAKNESSES.items():
        if count := sum(map(is_weak, tests)):
            yield Finding(weakness, count=count, tests=len(tests))
    yield from _of_side_friction(tests)


def _of_side_friction(tests: list[WallTest]) -> Iterator[Finding]:
    sides, total = side_friction_of(tests), len(tests)
    if sides.scaled_range:
        count = len(sides.scaled)
        yield Finding("side friction", count=count, tests=total, factors=sides.scaled_range)
    if sides.unchecked:
        yield Finding("side friction unchecked", count=len(sides.unchecked))
    if factors := [each for _, own in sides.possible for each in own if each is not None]:
        facts = {"angles": ASSUMED_SIDE_DELTAS, "factors": (min(factors), max(factors))}
        yield Finding("no side friction", count=len(sides.possible), tests=total, **facts)
    if sides.without_width:
        yield Finding("no width", count=len(sides.without_width), tests=total)


def _read_in(dataset: Dataset, test: WallTest) -> str:
    """Name the work in which a test was read, by its citation up to the year."""
    source = test.source or dataset
    return re.split(r"(?<=\d{4}\))", source.through or source.citation)[0]
