"""The source papers, checked."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from ...solvers.sources import LIU_2024
from ...validation.mechanics import Mechanics
from ...validation.papers.records import Paper, Printed
from ...validation.verifying.reference import HEIGHT, Reference
from ...validation.verifying.verification import PUBLISHED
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

_TONES = {"agrees": "good", "differs, explained": "poor", "differs": "bad"}


def sections(study: Mechanics) -> Iterator[Block]:
    verdicts = Counter(number.verdict for paper in study.papers for number in paper.numbers)
    claims = [claim for paper in study.papers for claim in paper.claims]
    yield Paragraph(
        f"Of {verdicts.total()} printed numbers, {verdicts['agrees']} agree to one unit of "
        "their last "
        f"digit, {verdicts['differs, explained']} differ in a way that following the explanation "
        f"reproduces, and {verdicts['differs']} differ otherwise. Of {len(claims)} claims, "
        f"{sum(claim.holds for claim in claims)} hold; they were picked for being in doubt. "
        "The papers were read as extracted text "
        "without their figures, so a misprint may be the extraction's and not the journal's, "
        "and the "
        "figures here follow the papers' descriptions of them."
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
        rows: list[list[Line]] = [
            [
                c.statement,
                Shaded("holds", "good") if c.holds else Shaded("fails", "bad"),
                c.evidence,
            ]
            for c in paper.claims
        ]
        yield Table(["claim", "verdict", "computed"], rows, align="l")
    header = ["number", "printed", "recomputed", "verdict", "explanation", "which gives"]
    yield Table(header, [_number(each) for each in paper.numbers], align="lrrllr")
    for each in paper.charts:
        yield Figure(f"papers/{each.name}", partial(chart, each), each.caption)


def _number(number: Printed) -> list[Line]:
    decimals = len(number.printed.partition(".")[2])
    return [
        number.what,
        number.printed.replace("-", "−"),
        words.fixed(number.recomputed, min(decimals + 1, 4)),
        Shaded(number.verdict, _TONES[number.verdict]),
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
            "papers/liu-10", partial(fem.load_curves, curves, HEIGHT), "Fig. 10 from our model."
        )
        yield Figure(
            "papers/liu-11", partial(fem.plastic_zones, found, HEIGHT), "Fig. 11 from our model."
        )
