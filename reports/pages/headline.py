"""The first screen: which method for which wall, how far off it is, and on what evidence."""

from collections.abc import Iterator
from functools import partial

from ...validation.comparing.ranking import SIGNIFICANCE, Ranking
from ...validation.comparing.scoring import dimensionless_loads
from ...validation.study import Study
from ...validation.verifying.exact import exact_summary
from .. import words
from ..document import (
    Beside,
    Block,
    Bullets,
    Figure,
    Line,
    Link,
    Paragraph,
    Strong,
)
from ..figures.agreement import agreement, on_log_axes

MOST_CLASSES = 4
ALWAYS_DRAWN = ("rankine", "coulomb", "liu", "fem")


def first_screen(study: Study) -> Iterator[Block]:
    rankings = [each for each in study.rankings if len(each.table)]
    shown = rankings[:MOST_CLASSES]
    loads = dimensionless_loads(study.scores, study.comparison.datasets)
    drawn = loads[
        loads["method"].isin([*ALWAYS_DRAWN, *(each.table["method"][0] for each in shown)])
    ]
    positive = on_log_axes(drawn)
    hidden = len(drawn) - len(positive)
    text: list[Block] = [
        Paragraph(_evidence(study, rankings)),
        Bullets([*map(_verdict, shown), *_mechanics(study)]),
    ]
    if more := len(rankings) - len(shown):
        text.append(Paragraph(Link(f"{more} more classes of wall are ranked.", "statistics.html")))
    caption = (
        "A point for each test: pressure over γH, thrust over ½γH², moment over γH³/6, or the "
        "overturning ratio. Hollow points are not independent predictions."
    )
    if hidden:
        caption += f" {words.count(hidden, 'value')} of zero or less cannot be drawn."
    figure = Figure("predicted-against-measured", partial(agreement, positive), caption)
    yield Beside(text, [figure] if len(positive) else [])


def _evidence(study: Study, rankings: list[Ranking]) -> Line:
    measured = [(d.id, t) for d in study.comparison.datasets for t in d.tests if t.observations]
    sources = words.count(len({name for name, _ in measured}), "source")
    decided = any((each.table["p"] < SIGNIFICANCE).any() for each in rankings)
    return (
        Strong(f"The evidence is {words.count(len(measured), 'measured test')} from {sources}"),
        "." if decided else ": too few to show that any method is better than another.",
        " The closest to each class of wall (",
        Link("statistics", "statistics.html"),
        "):",
    )


def _verdict(ranking: Ranking) -> Line:
    best = ranking.table.iloc[0]
    equals = ranking.table[(ranking.table["error"] - best["error"]).abs() < 2e-4]["method"]
    beaten = int((ranking.table["p"] < SIGNIFICANCE).sum())
    off = f"too {best['side']}" if best["side"] else "off"
    remarks = ""
    if len(equals) > 1:
        remarks += f" (tied with {words.listing(equals[1:], 3)})"
    if len(ranking.table) == 1:
        remarks += " (the only method ranked)"
    remarks += f", {words.percent(best['error'], sign='')} {off}"
    remarks += (
        f" on {'average over ' if ranking.tests > 1 else ''}{words.count(ranking.tests, 'test')}"
    )
    if best["warned"]:
        remarks += ", though outside its assumptions"
    if ranking.basis == "calibrated":
        remarks += "; a calibration, not a prediction"
    elif ranking.basis == "unstated":
        remarks += "; parameters of unstated origin"
    if beaten:
        remarks += f"; significantly better than {words.count(beaten, 'other')}"
    return f"{ranking.walls.capitalize()}: ", Strong(best["method"]), remarks + "."


def _mechanics(study: Study) -> Iterator[Line]:
    summary = exact_summary(study.exact)
    for state in ("active", "passive"):
        rows = summary[summary["state"] == state]
        best, safe = rows.iloc[0], rows[rows["unsafe"] == 0].head(1).to_dict("records")
        phi = study.exact.loc[study.exact["state"] == state, "phi"]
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
