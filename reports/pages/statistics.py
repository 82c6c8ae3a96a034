"""Rankings, and the bias and scatter of each method."""

from collections.abc import Iterator
from typing import Any

from ...datasets.model import QUANTITIES
from ...validation.comparing.ranking import SIGNIFICANCE, Ranking
from ...validation.comparing.statistics import KINDS
from ...validation.fitting.calibration import CALIBRATED, LEFT_OUT, SHIFTS
from ...validation.study import Study
from .. import words
from ..document import Block, Details, Heading, Line, Paragraph, Table
from .joint import joined_rows
from .tables import WARNED_NOTE, folded, mark, shaded

_KINDS = {
    KINDS["independent"]: (
        "Predicted from independent parameters",
        "No parameter was fitted to these tests.",
    ),
    CALIBRATED: (
        "Calibrated",
        "For each dataset with two or more tests, every φ is shifted by one angle of up to "
        f"{SHIFTS[-1]:g}°, "
        "with δ/φ held, to fit the loads. The errors are those of the fit itself, and flatter the "
        "method. A shift at a limit, of the search or of the method's domain, is no best fit. The "
        "numerical methods are not calibrated.",
    ),
    LEFT_OUT: (
        "Leave one test out",
        "The same shift is fitted to the dataset's other tests and then predicts this one.",
    ),
    KINDS["calibrated"]: (
        "Calibrated by the source",
        "The source fitted the parameters to these tests.",
    ),
    KINDS["unstated"]: ("Parameters of unstated origin", "These may or may not be predictions."),
}


def sections(study: Study) -> Iterator[Block]:
    yield Heading("Ranking, by class of wall", anchor="ranking")
    yield Paragraph(
        "Methods are ranked on loads, and only where they cover every test of the class. A test "
        "counts once, however many points it has. The error is the mean over the tests of "
        "|predicted − measured|/measured; for a profile, of its RMSE over the root mean square of "
        "its points. p is the chance of trailing the best so far in that same mean by luck, from "
        "flipping the signs of the tests' differences. It allows for the number of methods, and "
        "for the best having been chosen from these data. Tests of one source share its faults, so "
        "the intervals and p on this page are if anything too hopeful."
    )
    for ranking in study.rankings:
        yield from _ranking(ranking)
    yield Paragraph(WARNED_NOTE, "note")
    for kind, (title, meaning) in _KINDS.items():
        rows = study.statistics[study.statistics["kind"] == kind]
        if rows.empty:
            continue
        yield Heading(title, anchor=kind.replace(" ", "-"))
        yield Paragraph(meaning)
        for quantity, group in rows.groupby("quantity", sort=False):
            header = ["method", "n", "bias factor", "scatter", "share unsafe", "zero or negative"]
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
        "deviation of its logarithm; 95% intervals are in brackets. A zero or negative value "
        "has no "
        "logarithm: it is counted in the last column and in the unsafe share only. Rows with "
        "different n rest on different tests and do not rank the methods.",
        "note",
    )


def _ranking(ranking: Ranking) -> Iterator[Block]:
    yield Heading(ranking.walls.capitalize(), 3)
    text = (
        f"{words.count(ranking.tests, 'test')} from {words.listing(ranking.datasets)}: "
        f"{KINDS[ranking.basis]}."
    )
    if ranking.too_few:
        text += " The data are too few to tell any two methods apart."
    if ranking.unranked:
        text += f" Not ranked, for covering only part: {words.listing(ranking.unranked, 30)}."
    yield Paragraph(text)
    rows: list[list[Line]] = [
        [
            row["method"],
            shaded(
                words.percent(row["error"], 1, "") + mark(row["method"], row["warned"]),
                row["error"],
            ),
            words.fixed(row["bias"], 2),
            words.fixed(row["p"], 3),
            _against_best(row["p"]),
        ]
        for row in joined_rows(ranking.table, [], ["error", "bias"], "warned").to_dict("records")
    ]
    if rows:
        header = [
            "method",
            "mean error",
            "bias factor",
            "p",
            f"against {ranking.table['method'][0]}",
        ]
        shown = 3 if ranking.tests == 1 else 5  # one test gives no p
        yield from folded(Table(header[:shown], [row[:shown] for row in rows], align="lrrrl"))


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
        with_interval("bias", lambda value: words.fixed(value, 2)),
        with_interval("scatter", lambda value: words.fixed(value, 2)),
        with_interval("unsafe", lambda value: words.percent(value, sign="")),
        str(row["not_positive"]),
    ]
