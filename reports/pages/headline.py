"""The first page's answer: what the evidence is, and what it shows."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...datasets.model import LOADS, QUANTITIES, Dataset
from ...validation.comparing.ranking import SIGNIFICANCE, Ranking
from ...validation.comparing.scoring import dimensionless_loads
from ...validation.study import Study
from ...validation.verifying.exact import exact_summary
from .. import words
from ..document import Block, Bullets, Figure, Heading, Line, Link, Paragraph, Strong, Table
from ..figures.agreement import agreement, on_log_axes
from .angles import phi_range
from .joint import is_numerical, joined_rows
from .places import link_to

MOST_CLASSES = 3
# The best known of each family, unless the report has no more methods than this.
DRAWN = ("rankine", "coulomb", "liu", "slip-line", "mobilised", "fem")
_BASES = {"independent": "independent", "calibrated": "fitted to the tests", "unstated": "unstated"}


def evidence(study: Study) -> Iterator[Block]:
    """A row for each dataset, which leads to its page."""
    datasets = study.comparison.datasets
    measured = [d for d in datasets if any(test.observations for test in d.tests)]
    tests = sum(bool(test.observations) for d in measured for test in d.tests)
    yield Heading("The evidence", anchor="datasets")
    said = f"{words.count(tests, 'measured test')} from {words.count(len(measured), 'source')}."
    parts: list[str | Strong | Link] = [Strong(said)]
    if empty := [dataset for dataset in datasets if dataset not in measured]:
        links: list[str | Link] = [part for d in empty for part in (", ", link_to(d.id))]
        parts += [" Set up, but with nothing measured yet: ", *links[1:], "."]
    yield Paragraph(parts)
    if measured:
        header = ["dataset", "tests", "measured", "parameters", "theories' error", "fitted φ"]
        yield Table(header, [_row(study, each) for each in measured], align="lrllr")
        yield Paragraph(
            "The last two columns range over the tests, and over the theories that are within "
            "their assumptions. The error is that of the loads.",
            "note",
        )


def _row(study: Study, dataset: Dataset) -> list[Line]:
    tests = [test for test in dataset.tests if test.observations]
    quantities = dict.fromkeys(each.quantity for test in tests for each in test.observations)
    scores = study.scores[study.scores["dataset"] == dataset.id]
    theories = ~scores["method"].map(is_numerical).astype(bool) & ~scores["warned"].astype(bool)
    errors = scores.loc[theories & scores["quantity"].isin(LOADS), "relative"].dropna()
    ends = (words.percent(each, sign="") for each in (errors.min(), errors.max()))
    phis = phi_range([each for test in tests for each in study.angles[dataset.id, test.id]])
    return [
        link_to(dataset.id),
        str(len(tests)),
        ", ".join(QUANTITIES[name].label for name in quantities),
        ", ".join(dict.fromkeys(_BASES[test.basis] for test in tests)),
        " to ".join(dict.fromkeys(ends)),
        words.degrees(*phis) if phis else words.MISSING,
    ]


def findings(study: Study) -> Iterator[Block]:
    """What the measurements show, and what mechanics does."""
    if found := [*_rankings(study), *_mechanics(study)]:
        yield Heading("What it shows", anchor="findings")
        yield Bullets(found)
    yield from _figure(study)


def _within_assumptions(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that have no warning, and those of the numerical methods whatever theirs."""
    return rows[~rows["warned"].astype(bool) | rows["method"].map(is_numerical).astype(bool)]


def _figure(study: Study) -> Iterator[Block]:
    loads = dimensionless_loads(study.limit_scores, study.comparison.datasets)
    if len(study.comparison.methods) > len(DRAWN):
        loads = loads[loads["method"].isin(DRAWN)]
    loads = joined_rows(_within_assumptions(loads), ["dataset", "test", "quantity"], ["predicted"])
    positive = on_log_axes(loads)
    caption = (
        "Predicted against measured at the limit, with a point for each test on which the method "
        "is within its assumptions. Hollow points are not independent predictions."
    )
    if hidden := len(loads) - len(positive):
        caption += f" {words.count(hidden, 'value')} of zero or less cannot be drawn."
    if len(positive):
        yield Figure("predicted-against-measured", partial(agreement, positive), caption)


def _rankings(study: Study) -> Iterator[Line]:
    compared = [each for each in study.rankings if len(each.table) > 1]
    several = [each for each in compared if each.tests > 1]
    where = Link("statistics", "statistics.html")
    if compared and not any((each.table["p"] < SIGNIFICANCE).any() for each in several):
        yield (
            Strong("The tests do not show any method to be better than another"),
            " (",
            where,
            ").",
        )
    verdicts = [*filter(None, map(_verdict, several))][:MOST_CLASSES]
    yield from verdicts
    if more := len(several) - len(verdicts):
        yield "The ", where, f" rank {more} more {'class' if more == 1 else 'classes'} of wall."
    if single := len(compared) - len(several):
        classes = "1 class of wall has" if single == 1 else f"{single} classes of wall each have"
        yield f"{classes} a single test, which can name no best method."


def _verdict(ranking: Ranking) -> Line:
    """The closest that is within its assumptions, with those that equal it."""
    inside = _within_assumptions(ranking.table)
    if inside.empty:
        return ""
    groups = joined_rows(inside, [], ["error", "bias"])
    best = groups.iloc[0]
    off = f"too {best['side']}" if best["side"] else "off"
    remarks = f", {words.percent(best['error'], sign='')} {off} on average"
    if ranking.basis == "calibrated":
        remarks += "; a calibration, not a prediction"
    elif ranking.basis == "unstated":
        remarks += "; parameters of unstated origin"
    if words.absent(best["p"]) and (beaten := int((inside["p"] < SIGNIFICANCE).sum())):
        remarks += (
            f"; significantly better than {beaten} of {words.count(len(inside) - 1, 'other')}"
        )
    place = "the closest is" if len(groups) > 1 else "within its assumptions on them all is only"
    walls = f"{ranking.walls.capitalize()}, {ranking.tests} tests: {place} "
    return walls, Strong(best["method"]), remarks + "."


def _mechanics(study: Study) -> Iterator[Line]:
    if study.mechanics is None:
        return
    exact = study.mechanics.exact
    summary = exact_summary(exact)
    for state in ("active", "passive"):
        rows = summary[summary["state"] == state]
        best, safe = rows.iloc[0], rows[rows["unsafe"] == 0].head(1).to_dict("records")
        phi = exact.loc[exact["state"] == state, "phi"]
        parts: list[str | Strong | Link] = [
            f"{state.capitalize()} thrust in level sand, φ = {phi.min():g}° to {phi.max():g}°, ",
            "against the ",
            Link("exact solution", "exact.html", f"exact-{state}"),
            ": ",
            Strong(best["method"]),
            f" is within {words.percent(best['worst'], 1, sign='')}",
        ]
        for row in safe:
            parts += [
                "; ",
                Strong(row["method"]),
                f" is never unsafe, and within {words.percent(row['worst'], 1, sign='')}",
            ]
        yield [*parts, "."]
