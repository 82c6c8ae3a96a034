"""Rankings, and the bias and scatter of each method."""

from collections.abc import Iterator
from typing import Any

from ...datasets.model import QUANTITIES
from ...validation.comparing.ranking import ALL_WALLS, LEAST_GROUPS, SIGNIFICANCE, Ranking
from ...validation.comparing.statistics import KINDS
from ...validation.fitting.calibration import CALIBRATED, GROUP_LEFT_OUT, LEFT_OUT, SHIFTS
from ...validation.study import Study
from .. import words
from ..document import Block, Details, Heading, Line, Link, Paragraph, Table
from . import experiments
from .joint import is_always_outside, joined_rows
from .tables import WARNED_NOTE, coverage, folded, mark, shaded

_KINDS = {
    KINDS["independent"]: (
        "Predicted from independent parameters",
        "No parameter was fitted to these tests.",
    ),
    CALIBRATED: (
        "Calibrated",
        "For each group with two or more measured loads, every φ is shifted by one angle of up to "
        f"{SHIFTS[-1]:g}°, "
        "with δ/φ held, to fit the loads. The errors are those of the fit itself, and flatter the "
        "method. A shift at a limit, of the search or of the method's domain, is no best fit. The "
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
        "Calibrated by the source",
        "The source fitted the parameters to these tests.",
    ),
    KINDS["unstated"]: ("Parameters of unstated origin", "These may or may not be predictions."),
}


def sections(study: Study) -> Iterator[Block]:
    yield Heading("Ranking", anchor="ranking")
    yield Paragraph(
        "Tests that share a sand or a rig share their errors, so each such group counts once. "
        "Every two methods are compared on the loads of the tests that both cover, by their log "
        "error: the size of ln(predicted/measured), which treats too high and too low alike. They "
        "are in order of how many others they beat. The mean error is a share of the measurement. "
        "It, the bias factor and the log error are over a method's own tests; only how far it is "
        "behind the first is over the same tests. p is the chance of being so far behind by luck, "
        "allowing for the number of methods."
    )
    for ranking in study.rankings:
        if ranking.walls.startswith(ALL_WALLS):
            yield Heading(f"{ranking.walls.capitalize()}: {KINDS[ranking.basis]}", 3)
            yield from _ranking(ranking)
        else:
            tests = words.count(ranking.tests, "test")
            title = f"{ranking.walls.capitalize()}: {tests}, {KINDS[ranking.basis]}"
            yield Details(title, list(_ranking(ranking)))
    yield Paragraph(
        (WARNED_NOTE, " ", Link("head_to_head.csv", "head_to_head.csv"), " has every pair."), "note"
    )
    yield from experiments.sections(study.experiments)
    for kind, (title, meaning) in _KINDS.items():
        rows = study.statistics[study.statistics["kind"] == kind]
        if rows.empty:
            continue
        yield Heading(title, anchor=kind.replace(" ", "-"))
        yield Paragraph(meaning)
        for quantity, group in rows.groupby("quantity", sort=False):
            header = ["method", "tests", "groups", "bias factor", "scatter", "share unsafe"]
            header += ["zero or negative"]
            joint = joined_rows(group, [], ["n", "bias", "scatter", "unsafe"], "warned")
            body = [_statistics(row) for row in joint.to_dict("records")]
            label = QUANTITIES[str(quantity)].label.capitalize()
            yield Details(
                f"{label}: {words.count(group['n'].max(), 'test')}",
                [*folded(Table(header, body))],
                True,
            )
    yield Paragraph(
        "The bias factor is the geometric mean of predicted/measured, and the scatter the standard "
        "deviation of its logarithm; 95% intervals are in brackets. The intervals rest on the "
        "number of groups, and one group gives none for those two. A zero or negative value has no "
        "logarithm: it is counted in the last column and in the unsafe share only. Rows with "
        "different tests do not rank the methods.",
        "note",
    )


def _ranking(ranking: Ranking) -> Iterator[Block]:
    text = (
        f"{words.count(ranking.tests, 'test')} in {words.count(ranking.groups, 'group')}, from "
        f"{words.listing(ranking.datasets)}."
    )
    if ranking.too_few:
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
    first = ranking.table["method"][0]
    header = ["method", "tests", "mean error", "bias factor", "log error", f"behind {first}"]
    header += ["p", "verdict"]
    shown = 6 if ranking.too_few else 8
    yield from folded(Table(header[:shown], [row[:shown] for row in rows], align="lrrrrrrl"))


def _against_best(chance: float) -> str:
    if words.absent(chance):
        return ""
    return "worse" if chance < SIGNIFICANCE else "cannot be told apart"


def _statistics(row: dict[Any, Any]) -> list[Line]:
    def with_interval(name: str, text: Any) -> str:
        low, high = row[f"{name}_low"], row[f"{name}_high"]
        return str(text(row[name])) + (
            "" if words.absent(low) else f" ({text(low)} to {text(high)})"
        )

    return [
        row["method"],
        str(row["n"])
        + (f" ({row['on_limit']} at a limit)" if row["on_limit"] else "")
        + mark(row["method"], row["warned"]),
        str(row["groups"]),
        with_interval("bias", lambda value: words.fixed(value, 2)),
        with_interval("scatter", lambda value: words.fixed(value, 2)),
        with_interval("unsafe", lambda value: words.percent(value, sign="")),
        str(row["not_positive"]),
    ]
