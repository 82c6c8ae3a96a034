"""Verification: the solvers against known answers, and each theory against mechanics."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ...validation.report_results import ReportResults
from ...validation.verification import opengeosys
from ...validation.verification.check import Check
from ...validation.verification.solver_checks import PUBLISHED
from ...validation.verification.theory_checks import CHECKS, TOLERANCE, Outcome
from .. import labels, outcomes, words
from ..document import Block, Figure, Heading, Line, Link, Page, Paragraph, Shaded, Table
from ..figures.fem import against_peer


def page(results: ReportResults) -> Page | None:
    """Return the page, unless nothing was checked."""
    blocks = [*_solvers(results.known_answers.checks)] if results.known_answers else []
    if results.outcomes:
        blocks += _theories(results.outcomes, results.plugins)
    return Page("verification.html", "Verification", blocks, "Verification") if blocks else None


def _solvers(checks: Sequence[Check]) -> Iterator[Block]:
    yield Heading("The solvers against known answers", anchor="solvers")
    yield Paragraph(
        "These checks ask whether each solver solves its own equations, not whether those describe "
        "real soil."
    )
    rows: list[list[Line]] = []
    for group in dict.fromkeys(check.group for check in checks):
        own = [check.passed for check in checks if check.group == group]
        passed = Shaded(f"{sum(own)} of {len(own)}", "good" if all(own) else "bad")
        rows.append([group, passed, PUBLISHED.get(group, "")])
    header, caption = ["checks", "passed", "where they were read"], "Do the solvers pass?"
    yield Table(header, rows, caption, "lrl", name="solver-checks", source="verification.csv")
    for check in (check for check in checks if not check.passed):
        numbers = f"it gives {words.number(check.computed, 5)} for {check.known:.6g}"
        yield Paragraph(f"Failed: {check.group}, {check.name}: {numbers}. {check.note}", "alert")
    if steps := [(each.computed, each.known) for each in checks if each.group == opengeosys.GROUP]:
        ours, theirs = np.array(steps, dtype=float).T
        largest = words.percent(np.abs(ours / theirs - 1).max(), 3, sign="")
        yield Figure(
            "verification/opengeosys",
            partial(against_peer, opengeosys.DISPLACEMENTS, ours, theirs),
            f"Does another code give our thrust? On a smooth wall with ψ = φ = 30°, the two differ "
            f"by {largest} at most. Its values are stored from {opengeosys.stored()['source']}. It "
            "had our mesh and our contact springs, so it checks neither of those.",
        )


def _theories(found: Sequence[Outcome], plugins: Sequence[str]) -> Iterator[Block]:
    """Count the checks of every theory, and list those of the user's own."""
    yield Heading("Each theory against mechanics", anchor="theories")
    identities = [each for each in found if each.verdict in ("passes", "fails")]
    passed = sum(each.verdict == "passes" for each in identities)
    kinds = dict.fromkeys(CHECKS[each.check] for each in identities)
    text = (
        "Each theory is run on seeded walls within the domain that it declares. It must satisfy "
        f"these identities within {TOLERANCE:.1%} of the thrust, unless it departs from one on "
        f"purpose: {'; '.join(kinds)}. The theories pass {passed} of {len(identities)} such "
        "checks. "
    )
    yield Paragraph((text, Link("theories.csv", "theories.csv"), " has each, and the departures."))
    for sentence in outcomes.failure_sentences(found, labels.shown):
        yield Paragraph(sentence, "alert")
    for method in plugins:
        if own := [each for each in found if each.method == method]:
            yield outcomes.outcome_list(own, f"Does {labels.shown(method)} obey mechanics?")
