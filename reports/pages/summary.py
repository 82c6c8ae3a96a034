"""The first page: what is verified and validated, the findings, and the evidence for them."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ...datasets.model import Dataset
from ...datasets.quantities import LOADS, QUANTITIES
from ...validation import findings
from ...validation.comparison.scores import counted
from ...validation.report_results import ReportResults
from ...validation.studies.options import set_options
from .. import labels, words
from ..document import Block, Bullets, Figure, Heading, Line, Link, Page, Paragraph, Table
from ..figures.errors import OUTSIDE, errors
from . import exact, methods
from .links import link_to
from .sentences import said
from .tables import is_numerical, joined_rows

_BASES = {"independent": "independent", "calibrated": "fitted to the tests", "unstated": "unstated"}


def page(results: ReportResults, record: Mapping[str, Any]) -> Page:
    """Return the Summary. ``record`` says how the report was made."""
    blocks = [
        *_problems(results),
        Paragraph(said(findings.standing(results))),
        *_main_figure(results),
        Bullets([*_findings(results)]),
        *_evidence(results),
        *_limits(results),
        _made_with(record),
    ]
    against = "measurements and mechanics" if results.known_answers else "measurements"
    return Page("index.html", f"Earth pressure theories against {against}", blocks, "Summary")


def _problems(results: ReportResults) -> Iterator[Block]:
    """Yield whatever went wrong in this run."""
    for failure in results.failures:
        yield Paragraph(failure, "alert")
    for folder, error in results.catalogue.broken.items():
        count = words.count(len(error.faults), "fault")
        yield Paragraph(f"The dataset {folder.name} is left out: it has {count}.", "alert")
        yield Bullets([str(f).replace(str(folder), folder.name) for f in error.faults[:10]])
    for asked in (each for each in results.requested if each.fault):
        text = f"{asked.dataset} asks for a fit that cannot be made: {asked.request.title}."
        yield Paragraph(text, "alert")
    for name in results.catalogue.replaced:
        yield Paragraph(f"Your dataset {name} takes the place of the shipped one.", "note")


def _main_figure(results: ReportResults) -> Iterator[Block]:
    """Yield the errors on the user's own tests if there are any, and else on the exact solution."""
    if results.known_answers and not results.has_own_tests:
        yield exact.error_map(results.known_answers.exact, "active")
        return
    scores = counted(results.limit_scores)
    scores = scores[scores["quantity"].isin(LOADS) & (scores["measured"] != 0)]
    is_outside = scores["warned"].astype(bool) & ~scores["method"].map(is_numerical).astype(bool)
    has_a_row = ~is_outside | scores["method"].isin(results.named)
    is_drawn = scores["method"].isin(scores.loc[has_a_row, "method"]) | (not has_a_row.any())
    scores = scores.assign(is_outside=is_outside)[is_drawn]
    rows = joined_rows(scores, ["dataset", "test", "quantity"], ["predicted", "rmse"], "is_outside")
    if rows.empty:
        return
    error = rows["relative"].where(rows["n"] > 1, rows["bias"] / rows["measured"].abs())
    series = (rows["dataset"] + ", " + rows["state"]).mask(rows["is_outside"], OUTSIDE)
    caption = "How far is each method from the loads at the limit state? Each point is one test."
    if not is_drawn.all():
        caption += " Methods that are outside their assumptions on every test are left out."
    if (rows["n"] > 1).any():
        caption += " A profile's error is its root-mean-square error, which has no sign."
    drawn = rows[["method"]].assign(series=series, error=error)
    yield Figure("errors-at-the-limit", partial(errors, drawn), caption)


def _findings(results: ReportResults) -> Iterator[Line]:
    """Yield the verdict on each of the user's methods, and then three findings at most."""
    statistics, known = Link("Statistics", "statistics.html"), results.known_answers
    found = [(said(findings.of_a_theory(results, name)), statistics) for name in results.plugins]
    by_state = {each.state: each for each in reversed(findings.main_rankings(results))}
    found.append((said(findings.of_ranking(by_state[key]) for key in sorted(by_state)), statistics))
    if known:
        found.append((said(findings.against_exact(known.exact)), Link("Exact", "exact.html")))
    if known and known.arching:
        found.append((said(findings.of_arching(known.arching)), Link("Arching", "arching.html")))
    else:
        found.append((said(findings.of_back_analyses(results)), Link("Back-analyses", "fits.html")))
    for text, link in found:
        if text:
            yield f"{text.removesuffix('.')} (", link, ")."


def _evidence(results: ReportResults) -> Iterator[Block]:
    """Yield a row for each dataset that has measurements, which leads to its page."""
    every = results.comparison.datasets
    measured = [each for each in every if any(test.observations for test in each.tests)]
    yield Heading("The evidence", anchor="datasets")
    if measured:
        header = ["dataset", "tests", "state", "measured", "parameters", "H (m)"]
        rows = [_row(each) for each in measured]
        yield Table(header, rows, "What was measured, and on what?", "lrlllr", name="evidence")
    if empty := [each.id for each in every if each not in measured]:
        yield Paragraph(f"These are set up, but hold no measurement yet: {words.listing(empty)}.")


def _row(dataset: Dataset) -> list[Line]:
    tests = [test for test in dataset.tests if test.observations]
    excluded = sum(bool(test.excluded) for test in tests)
    quantities = dict.fromkeys(each.quantity for test in tests for each in test.observations)
    heights = [test.case.wall.height for test in tests]
    return [
        link_to(dataset.id),
        f"{len(tests)}" + (f" ({excluded} excluded)" if excluded else ""),
        ", ".join(dict.fromkeys(test.case.state for test in tests)),
        ", ".join(QUANTITIES[name].label for name in quantities),
        ", ".join(dict.fromkeys(_BASES[test.basis] for test in tests)),
        " to ".join(dict.fromkeys(words.number(end(heights), 2) for end in (min, max))),
    ]


def _limits(results: ReportResults) -> Iterator[Block]:
    """Yield the questions that this run's datasets leave unanswered."""
    found = [said(each) for each in findings.limits(results)]
    for option in set_options(results.comparison.methods):
        if option["origin"] != "stated":
            subject = f"The option {option['option']} of {labels.shown(option['method'])}"
            found.append(f"{subject} is {methods.origin(option)}.")
    if found:
        yield Heading("The limits of the evidence", anchor="limits")
        yield Bullets(found)


def _made_with(record: Mapping[str, Any]) -> Block:
    """Return what a reader needs to compute the same report, and to take it away."""
    checksum = record["source_sha256"].partition(":")[0][:16]
    text = (
        f"Made by earthbench {record['version']}, revision {record['revision'] or 'unknown'}, "
        f"source checksum {checksum}. "
    )
    made, numbers, whole = (Link(f, f) for f in ("report.json", "results.csv", "report.md"))
    parts = text, made, " has every version and checksum, ", numbers, " every prediction, and "
    return Paragraph((*parts, whole, " the whole report."), "note")
