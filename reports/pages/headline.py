"""The first page's answer: what the evidence is, and what it shows."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...datasets.model import LOADS, QUANTITIES, Dataset
from ...validation.comparing.ranking import ALL_WALLS, LEAST_GROUPS, SIGNIFICANCE, Ranking
from ...validation.comparing.scoring import dimensionless_loads
from ...validation.study import Study
from ...validation.verifying.exact import exact_summary
from .. import words
from ..document import Block, Bullets, Figure, Heading, Line, Link, Paragraph, Strong, Table
from ..figures.agreement import agreement, on_log_axes
from . import experiments
from .angles import phi_range
from .joint import is_always_outside, is_numerical, joined_rows
from .places import link_to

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
    overall = [each for each in study.rankings if each.walls.startswith(ALL_WALLS)]
    compared = [each for each in overall if len(each.table) > 1]
    if compared and not any((each.table["p"] < SIGNIFICANCE).any() for each in compared):
        groups = max(each.groups for each in compared)
        why = (
            f": that needs at least {LEAST_GROUPS} independent groups, and they form {groups}"
            if groups < LEAST_GROUPS
            else ""
        )
        yield (
            Strong("The tests do not show any method to be better than another"),
            f"{why} (",
            Link("statistics", "statistics.html"),
            ").",
        )
    yield from filter(None, (_verdict(each) for each in compared if each.tests > 1))
    if compared and len(study.experiments) == 1:
        (only,) = study.experiments
        yield " ".join([*experiments.findings(only), experiments.needs(only)])


def _verdict(ranking: Ranking) -> Line:
    """Name the first method that is within its assumptions on any test, and those that equal it."""
    table = ranking.table
    inside = _within_assumptions(table.assign(warned=is_always_outside(table)))
    if inside.empty:
        return ""
    best = joined_rows(inside, [], ["log_error", "bias", "tests_covered"]).iloc[0]
    off = f"too {best['side']}" if best["side"] else "off"
    own = (
        f"on the {best['tests_covered']} that it covers"
        if best["tests_covered"] < ranking.tests
        else ""
    )
    remarks = f". It is {words.percent(best['error'], sign='')} {off} on average {own}".rstrip()
    methods_beaten = int((inside["p"] < SIGNIFICANCE).sum())
    is_overall_best = best["method"].split()[0] == table["method"][0]
    if is_overall_best and methods_beaten:
        others = words.count(len(inside) - 1, "other")
        remarks += f", and significantly better than {methods_beaten} of {others}"
    if ranking.basis == "calibrated":
        remarks += "; this is a calibration, not a prediction"
    elif ranking.basis == "unstated":
        remarks += "; the parameters are of unstated origin"
    stages = " at every stage" if ranking.walls != ALL_WALLS else ""
    opening = (
        f"Compared head to head on {words.count(ranking.tests, 'test')}{stages}, the closest is "
    )
    return opening, Strong(best["method"]), remarks + "."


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
