"""Rankings, and the bias and scatter of each method."""

from collections.abc import Iterator
from functools import partial

from ...datasets.quantities import QUANTITIES
from ...validation.back_analysis.calibration import CALIBRATED, GROUP_LEFT_OUT, LEFT_OUT, SHIFTS
from ...validation.comparison.ranking import (
    ALL_WALLS,
    EVERY_STAGE,
    LEAST_GROUPS,
    SIGNIFICANCE,
    Ranking,
)
from ...validation.comparison.scores import dimensionless_loads
from ...validation.comparison.statistics import KINDS
from ...validation.report_results import ReportResults
from .. import labels, words
from ..document import Block, Details, Figure, Heading, Line, Link, Paragraph, Table
from ..figures.errors import agreement, on_log_axes
from . import experiments, subgroups, theories
from .coinciding import is_always_outside, is_numerical, joined_rows
from .tables import coverage, shaded

_KINDS = {
    KINDS["independent"]: (
        "Predicted from independent parameters",
        "No parameter or option was fitted to the test on which it is scored.",
    ),
    CALIBRATED: (
        "Calibrated",
        "For each group with two or more measured loads, every φ is shifted by one angle of up to "
        f"{SHIFTS[-1]:g}°, "
        "with δ/φ held, to fit the loads. The errors are those of the fit itself, and flatter the "
        "method. A shift at the end of its range is no best fit. The "
        "numerical methods are not calibrated.",
    ),
    LEFT_OUT: (
        "Leave one test out",
        "The same shift is fitted to the group's other tests, and then predicts this one. Those "
        "share its sand and its rig, so this too flatters the method.",
    ),
    GROUP_LEFT_OUT: (
        "Leave one group out",
        "The shift is fitted to the other groups, and then predicts this one. This is what to "
        "expect of a calibrated method on a new sand and a new rig.",
    ),
    KINDS["calibrated"]: (
        "Calibrated beforehand",
        "The soil's parameters, or a method's options, were fitted to these same tests.",
    ),
    KINDS["unstated"]: ("Parameters of unstated origin", "These may or may not be predictions."),
}


# Predicted is drawn against measured for the best known of each family, and for the user's own.
DRAWN = ("rankine", "coulomb", "liu", "slip-line", "mobilised", "fem")
_RANKING_NOTE = (
    "The mean error, the bias factor (predicted/measured) and the log error are over each method's "
    "own tests. How far it is behind the first, in log error, is over what both predict."
)
_CHANCE_NOTE = "p is the chance of being so far behind by luck, allowing for the number of methods."


def _agreement(study: ReportResults) -> Iterator[Block]:
    loads = dimensionless_loads(study.limit_scores, study.comparison.datasets)
    is_named = loads["method"].isin(study.named)
    is_inside = ~loads["warned"].astype(bool) | loads["method"].map(is_numerical).astype(bool)
    loads = loads[is_named | (is_inside & loads["method"].isin(DRAWN))]
    loads = joined_rows(loads, ["dataset", "test", "quantity"], ["predicted"])
    positive = on_log_axes(loads)
    caption = (
        "Predicted against measured at the limit state, for some of the methods: pressure over γH, "
        "thrust over γH²/2 or moment over γH³/6. Hollow points are not independent predictions."
    )
    if hidden := len(loads) - len(positive):
        caption += f" {words.count(hidden, 'value')} of zero or less cannot be drawn."
    if len(positive):
        yield Figure("predicted-against-measured", partial(agreement, positive), caption)


def sections(study: ReportResults) -> Iterator[Block]:
    yield from subgroups.sections(study.subgroups, study.named)
    yield from _agreement(study)
    yield from theories.options(study.comparison.methods)
    yield Heading("Ranking", anchor="ranking")
    yield Paragraph(
        "Tests in one sand or one rig share their errors, so each such group counts once. Every "
        "two methods are compared on the values that both predict. The measure is the log error, "
        "|ln(predicted/measured)|, which treats too high and too low alike. A method comes before "
        "those that it beats. Each state is ranked by itself."
    )
    for ranking in (each for each in study.rankings if each.state):
        basis = experiments.BASES[ranking.basis]
        if ranking.scope in (ALL_WALLS, EVERY_STAGE):
            yield Heading(f"{ranking.scope.capitalize()}: {ranking.state}, {basis}", 3)
            yield from _ranking(ranking)
        elif not ranking.too_few:
            title = f"{ranking.walls.capitalize()}: {words.count(ranking.tests, 'test')}, {basis}"
            yield Details(title, list(_ranking(ranking)))
    pairs, classes = (Link(name, name) for name in ("head_to_head.csv", "rankings.csv"))
    yield Paragraph((pairs, " has every pair, and ", classes, " every class of wall."), "note")
    yield from experiments.sections(study.experiments)
    of_states = study.subgroups[study.subgroups["by"] == ""]
    for kind, (title, meaning) in _KINDS.items():
        rows = of_states[of_states["kind"] == kind]
        if rows.empty:
            continue
        yield Heading(title, anchor=kind.replace(" ", "-"))
        yield Paragraph(meaning)
        for (state, quantity), own in rows.groupby(["state", "quantity"], sort=False):
            labelled = subgroups.labelled(own, []).to_dict("records")
            body = [[row["method"], *subgroups.cells(row)] for row in labelled]
            label = f"{QUANTITIES[str(quantity)].label.capitalize()}, {state}"
            header, caption = ["method", *subgroups.HEADER], f"{label}: {title.lower()}"
            table = Table(header, body, caption, notes=[subgroups.NOTE], folds=True)
            yield Details(f"{label}: {words.count(own['n'].max(), 'test')}", [table], True)


def _ranking(ranking: Ranking) -> Iterator[Block]:
    text = (
        f"{words.count(ranking.tests, 'test')} in {words.count(ranking.groups, 'group')}, from "
        f"{words.listing(ranking.datasets)}."
    )
    if not ranking.firsts:
        text += f" {experiments.no_order(ranking)}"
    elif ranking.too_few:
        text += f" No method can be shown to be better with fewer than {LEAST_GROUPS} groups."
    yield Paragraph(text)
    table = ranking.table.assign(is_outside=is_always_outside(ranking.table))
    numbers = ["log_error", "bias", "tests_covered", "tests_warned"]
    joint = joined_rows(table, [], numbers, "is_outside").to_dict("records")
    rows: list[list[Line]] = [
        [
            row["method"],
            coverage(row, ranking.tests),
            shaded(words.percent(row["error"], 1, ""), row["error"]),
            words.fixed(row["bias"], 2),
            words.fixed(row["log_error"], 3),
            words.fixed(row["behind"], 3),
            words.fixed(row["p"], 3),
            _against_best(row["p"]),
        ]
        for row in joint
    ]
    first = labels.shown(ranking.table["method"][0])
    header = ["method", "tests", "mean error", "bias factor", "log error", f"behind {first}"]
    header += ["p", "verdict"]
    shown, notes, caption = 5, [], f"Errors on {ranking.walls}"
    if ranking.firsts:
        shown, notes, caption = 6, [_RANKING_NOTE], f"Ranking on {ranking.walls}"
    if ranking.firsts and not ranking.too_few:
        shown, notes = 8, [_RANKING_NOTE, _CHANCE_NOTE]
    body = [row[:shown] for row in rows]
    yield Table(header[:shown], body, caption, "lrrrrrrl", notes=notes, folds=True)


def _against_best(chance: float) -> str:
    if words.absent(chance):
        return ""
    return "worse" if chance < SIGNIFICANCE else "cannot be told apart"
