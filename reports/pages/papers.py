"""The source papers, checked."""

from collections.abc import Iterator
from functools import partial

from ...datasets.catalogue import SHIPPED
from ...datasets.model import Dataset
from ...validation import findings
from ...validation.known_answers import KnownAnswers
from ...validation.papers import meng
from ...validation.papers.records import Claim, Paper, Printed
from .. import labels, words
from ..document import Block, Figure, Heading, Line, Link, Page, Paragraph, Shaded, Table
from ..figures.charts import chart
from .sentences import said


def page(known: KnownAnswers) -> Page:
    """Return the page: each paper's numbers, claims and figures."""
    limits = (
        " has every value. One is reproduced if ours agrees to one unit of its last digit. We "
        "examined only the claims that we doubted, so they are no sample of the papers. We read "
        "the papers as extracted text, without their figures. A misprint may therefore be the "
        "extraction's and not the journal's, and our figures follow the papers' descriptions."
    )
    finding = said(findings.of_papers(known.papers))
    blocks: list[Block] = [Paragraph((f"{finding} ", Link("papers.csv", "papers.csv"), limits))]
    rows = [[paper.title, *_cause(each)] for paper in known.papers for each in paper.differences]
    header = ["paper", "what differs", "by, at most", "cause"]
    caption = "Where do the printed values differ from ours, and why?"
    blocks.append(Table(header, rows, caption, "llrl", name="differences", source="papers.csv"))
    blocks += [block for paper in known.papers for block in _paper(paper)]
    return Page("papers.html", "The source papers, recomputed", blocks, "Papers")


def _cause(values: list[Printed]) -> list[Line]:
    largest = words.number(100 * max(abs(each.difference) for each in values), 2)
    what = values[0].what if len(values) == 1 else f"{len(values)} values"
    first = values[0]
    cause = first.explanation
    if first.verdict == "differs" and first.replica:
        cause = f"{cause} That gives {words.number(first.replica)}, but {first.printed} is printed."
    elif first.verdict == "differs":
        cause = f"We cannot reproduce it. {cause}".strip()
    return [what, f"{largest}%", cause]


def _paper(paper: Paper) -> Iterator[Block]:
    yield Heading(paper.title)
    agreeing = sum(number.verdict == "agrees" for number in paper.numbers)
    count = f"We reproduce {agreeing} of the {len(paper.numbers)} values."
    yield Paragraph(f"{paper.citation}. {count} {paper.note}".strip(), "note")
    if paper.claims:
        rows = [[each.statement, _verdict(each), each.evidence] for each in paper.claims]
        header, name = ["claim", "verdict", "what we compute"], f"claims-{words.slug(paper.title)}"
        yield Table(header, rows, "Do the claims that we doubted hold?", "l", name=name)
    for each in paper.charts:
        yield Figure(f"papers/{each.name}", partial(chart, each), each.caption)


def _verdict(claim: Claim) -> Line:
    if claim.holds:
        return Shaded("holds", "good")
    return claim.otherwise or Shaded("fails", "bad")


def beside_the_papers(dataset: Dataset) -> Iterator[Block]:
    """Yield, for the page of Xie's reading, the pressures that Meng et al. print beside ours."""
    if not dataset.folder or dataset.folder.resolve() != (SHIPPED / meng.DATASET).resolve():
        return
    rows = []
    for method, printed, ours, measured in meng.at_the_reading():
        cells = (f"{each:.3f} ({words.percent(each / measured - 1)})" for each in (printed, ours))
        rows.append([labels.shown(method), *cells])
    header = ["criterion", "Meng et al.'s Table 2 (kPa)", "their equations (kPa)"]
    caption = "Why do our errors differ from those that Meng et al. print?"
    yield Table(header, rows, caption, notes=[meng.OTHER_FORM], name="beside-meng")
