"""The source papers, checked."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from ...solvers.references import LIU_2024
from ...validation.known_answers import KnownAnswers
from ...validation.papers.records import Claim, Paper, Printed
from ...validation.verification.reference_wall import HEIGHT, Reference
from ...validation.verification.solver_checks import PUBLISHED
from .. import words
from ..document import (
    Block,
    Details,
    Figure,
    Heading,
    Line,
    Paragraph,
    Shaded,
    Table,
)
from ..figures import fem
from ..figures.charts import chart
from . import verification
from .fem import LEFT_OUT, solutions

# A longer table of values is folded.
MOST_OPEN = 16


def finding(papers: Sequence[Paper]) -> str:
    """Say in a sentence how many of the printed values we reproduce."""
    verdicts = Counter(number.verdict for paper in papers for number in paper.numbers)
    return (
        f"Of {verdicts.total()} values that are printed in {len(papers)} source texts, we "
        f"reproduce {verdicts['agrees']}; we can explain the difference in "
        f"{verdicts['differs, explained']}, and list the other {verdicts['differs']}."
    )


def sections(study: KnownAnswers) -> Iterator[Block]:
    """Yield each paper's claims, numbers and figures, and then the values from other sources."""
    yield Paragraph(
        f"{finding(study.papers)} A value is reproduced if ours agrees to one unit of its last "
        "digit. Each difference is given with its size, and one cause may explain many. "
        "We examined only the claims that we doubted, so they are no sample of the papers."
    )
    yield Paragraph(
        "We read the papers as extracted text, without their figures. A misprint may therefore be "
        "the extraction's and not the journal's, and our figures follow the papers' descriptions."
    )
    for paper in study.papers:
        yield from _paper(paper)
        if paper.citation == LIU_2024:
            yield from _model_figures(study.reference)
    yield Heading("Numbers from other sources", anchor="other-sources")
    for group, source in PUBLISHED.items():
        if checks := [check for check in study.checks if check.group == group]:
            passed = f"{sum(check.passed for check in checks)} of {len(checks)} within tolerance"
            yield Details(
                f"{group}: {passed}", [Paragraph(source, "note"), verification.table(checks)]
            )


def _paper(paper: Paper) -> Iterator[Block]:
    yield Heading(paper.title)
    yield Paragraph(f"{paper.citation}. {paper.note}", "note")
    if paper.claims:
        rows = [[each.statement, _verdict(each), each.evidence] for each in paper.claims]
        yield Table(["claim", "verdict", "what we compute"], rows, "The claims examined", "l")
    differing = [each for each in paper.numbers if each.verdict != "agrees"]
    text = f"We reproduce {len(paper.numbers) - len(differing)} of the {len(paper.numbers)} values."
    if differing:
        sizes = [abs(each.difference) for each in differing]
        ends = dict.fromkeys(f"{words.number(100 * each, 2)}%" for each in (min(sizes), max(sizes)))
        text += f" Elsewhere the difference is {' to '.join(ends)} of the larger value."
    yield Paragraph(text)
    header = [
        "value",
        "printed",
        "recomputed",
        "difference",
        "verdict",
        "explanation",
        "which gives",
    ]
    body = [_number(each) for each in paper.numbers]
    table = Table(header, body, "The printed values, recomputed", "lrrrllr")
    yield Details("Each value", [table], unfolded=len(body) <= MOST_OPEN)
    for each in paper.charts:
        yield Figure(f"papers/{each.name}", partial(chart, each), each.caption)


def _verdict(claim: Claim) -> Line:
    if claim.holds:
        return Shaded("holds", "good")
    return claim.otherwise or Shaded("fails", "bad")


def _number(number: Printed) -> list[Line]:
    decimals = len(number.printed.partition(".")[2])
    return [
        number.what,
        number.printed.replace("-", "−"),
        words.fixed(number.recomputed, min(decimals + 1, 4)),
        "" if number.verdict == "agrees" else words.percent(number.difference, 2),
        Shaded(number.verdict, "good") if number.verdict == "agrees" else number.verdict,
        "" if number.verdict == "agrees" else number.explanation,
        "" if number.verdict == "agrees" else words.fixed(number.replica, decimals),
    ]


def _model_figures(reference: Reference | None) -> Iterator[Block]:
    if reference is None:
        yield LEFT_OUT
        return
    found = solutions({f"φ = δ = {p}°": reference.walls[p, p]["fem"] for p in (10, 20, 30, 40)})
    curves = {k: (each.displacement, each.thrust) for k, each in found.items() if k.endswith("30°")}
    if curves:
        yield Figure(
            "papers/liu-10",
            partial(fem.load_curves, curves, HEIGHT),
            "Their Fig. 10, from our FEM.",
        )
        yield Figure(
            "papers/liu-11",
            partial(fem.plastic_zones, found, HEIGHT),
            "Their Fig. 11, from our FEM.",
        )
