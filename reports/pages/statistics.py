"""The methods against the measurements: their errors, their order, and their bias and scatter."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from ...datasets.quantities import LOADS, QUANTITIES
from ...validation import findings
from ...validation.back_analysis.calibration import GROUP_LEFT_OUT
from ...validation.comparison.ranking import ALL_WALLS, LEAST_GROUPS, SIGNIFICANCE, Ranking
from ...validation.comparison.scores import counted, dimensionless_loads, mean_errors
from ...validation.comparison.statistics import KINDS
from ...validation.experiments import Experiment
from ...validation.report_results import ReportResults
from .. import words
from ..document import Block, Figure, Heading, Line, Link, Page, Paragraph, Table
from ..figures.errors import agreement, on_log_axes
from ..figures.trends import biases
from ..labels import Label
from .links import link_to
from .sentences import said
from .tables import by_method, joined_rows, partly_outside, shaded

# Predicted against measured opens with the best known of each family, and the user's own.
OPENED = ("rankine", "coulomb", "liu", "slip-line", "fem")
# So many experiments have a table each, and a figure has at most so many sub-groups.
MOST_EXPERIMENTS, MOST_SUBGROUPS = 3, 7
_BASES = {
    "independent": "parameters that were not fitted to them",
    "calibrated": "parameters that were fitted to them",
    "unstated": "parameters of unstated origin",
}
_STAGES_NOTE = (
    "A method that follows the wall is averaged over every stage that it predicts, and any other "
    "over fewer stages. So their rows cannot be compared; the ranking compares them."
)
_BIAS_NOTE = (
    "The bias factor is the geometric mean of predicted/measured, and the scatter is the standard "
    "deviation of its logarithm. Brackets hold 95% intervals, which need several groups. A value "
    "of zero or less has no logarithm, and counts only in the share unsafe."
)


def page(results: ReportResults) -> Page | None:
    """Return the page, unless nothing is scored."""
    if counted(results.scores).empty:
        return None
    blocks = [*_subgroups(results), *_errors(results), *_rankings(results)]
    blocks += [*_experiments(results.experiments), *_bias(results)]
    return Page("statistics.html", "The methods against the measurements", blocks, "Statistics")


def _errors(results: ReportResults) -> Iterator[Block]:
    scores = counted(results.limit_scores)
    if scores.empty:
        return
    yield Heading("Errors at the limit state", anchor="errors")
    loads = dimensionless_loads(scores, results.comparison.datasets)
    loads = joined_rows(loads, ["dataset", "test", "quantity"], ["predicted"], "warned")
    positive = on_log_axes(loads)
    caption = (
        "How close are the predicted loads to the measured ones? Pressure is over γH, thrust over "
        "γH²/2 and moment over γH³/6. Hollow points are not independent predictions."
    )
    if left_out := len(loads) - len(positive):
        caption += f" {words.count(left_out, 'value')} of zero or less cannot be drawn."
    if len(positive):
        every = positive["method"].unique()
        hidden = [each for each in every if not set(each.members) & set(OPENED)]
        hidden = hidden if len(hidden) < len(every) else []
        plot = partial(agreement, positive)
        yield Figure("predicted-against-measured", plot, caption, True, tuple(hidden))

    if scores["relative"].notna().any():
        yield from _mean_errors(scores, results.method_names)


def _mean_errors(every: pd.DataFrame, methods: list[str]) -> Iterator[Block]:
    scores = every[every["relative"].notna()]
    keys, rows = ["dataset", "state", "quantity"], mean_errors(scores)
    rows["column"] = rows.groupby(keys, sort=False).ngroup()
    rows["is_outside"] = rows["tests_warned"] == rows["tests"]
    headers: dict[Any, Line] = {}
    totals = []
    for column, (_, own) in enumerate(scores.groupby(keys, sort=False)):
        dataset, state, quantity = own[keys].iloc[0]
        totals.append(own["test"].nunique())
        tests = words.count(totals[-1], f"{state} test")
        fitted = ", calibrated" if (own["basis"] == "calibrated").all() else ""
        headers[column] = (link_to(dataset), f" {QUANTITIES[quantity].label}, {tests}{fitted}")

    def cell(row: Any) -> Line:
        text = words.percent(row.relative, sign="")
        text += f" on {row.tests}" if row.tests < totals[row.column] else ""
        return shaded(partly_outside(text, row.tests_warned, row.tests, row.method), row.relative)

    rows = joined_rows(rows, ["column"], ["relative", "tests", "tests_warned"], "is_outside")
    caption = "What is each method's mean error on each dataset, at the limit state?"
    note = "Errors on different numbers of tests cannot be compared. The ranking compares them."
    if len(scores) < len(every):
        note += " A measured zero has no relative error, and is left out."
    table = Table([], [], caption, notes=[note], name="mean-errors", source="scores.csv")
    yield from by_method(table, rows, "column", headers, cell, methods)


def _rankings(results: ReportResults) -> Iterator[Block]:
    """Yield each state's ranking, and any other that has groups enough to say something."""
    main = findings.main_rankings(results)
    others = [each for each in results.rankings if each.state and each.scope != ALL_WALLS]
    others = [each for each in others if each.firsts and not each.too_few]
    if not main:
        return
    yield Heading("Ranking", anchor="ranking")
    yield Paragraph(
        "Every two methods are compared on the values that both predict. The measure is the log "
        "error, |ln(predicted/measured)|, which treats too high and too low alike. Tests in one "
        "sand or one rig share their errors, so each such group counts once."
    )
    for ranking in (*main, *others):
        yield Paragraph(said(findings.of_ranking(ranking)))
        if ranking.firsts:
            yield _ranking(ranking)


def _labelled(ranked: pd.DataFrame, numbers: list[str]) -> list[dict[Any, Any]]:
    """Return a ranking's rows under their methods' labels, with those that coincide joined."""
    table = ranked.assign(is_outside=ranked["tests_warned"] == ranked["tests_covered"])
    return joined_rows(table, [], [*numbers, "tests_warned"], "is_outside").to_dict("records")


def _first_cells(row: dict[Any, Any]) -> list[Line]:
    tests = row["tests_covered"]
    covered = partly_outside(str(tests), row["tests_warned"], tests, row["method"])
    error = shaded(words.percent(row["error"], 1, ""), row["error"])
    return [row["method"], words.fixed(row["place"], 0), covered, error]


def _ranking(ranking: Ranking) -> Table:
    header, rows = ["method", "place", "tests", "mean error", "log error behind the first"], []
    notes = ["The mean error is over each method's own tests, so it does not give the order."]
    for row in _labelled(ranking.table, ["log_error", "tests_covered"]):
        rows.append([*_first_cells(row), words.fixed(row["behind"], 3)])
        if not ranking.too_few:
            verdict = ", worse" if row["p"] < SIGNIFICANCE else ""
            rows[-1].append(words.fixed(row["p"], 3) + verdict)
    if not ranking.too_few:
        header.append("p")
        notes.append("p is the chance of trailing so far by luck, among so many methods.")
    tests = words.count(ranking.tests, f"{ranking.state} test")
    scope = "" if ranking.scope == ALL_WALLS else f" ({ranking.scope})"
    caption = f"In what order do the methods come on {tests}{scope}, with {_BASES[ranking.basis]}?"
    name = f"ranking-{ranking.state}-{ranking.basis}"
    return Table(header, rows, caption, "lr", 0, notes, name, "rankings.csv", inside_only=True)


def _experiments(found: list[Experiment]) -> Iterator[Block]:
    if not found:
        return
    yield Heading("Each experiment by itself", anchor="experiments")
    text = (
        "One experiment cannot show that a method is better, since an error in its φ or its "
        "instruments moves all its tests together. "
    )
    yield Paragraph((text, Link("experiments.csv", "experiments.csv"), " has the order on each."))
    for each in found if len(found) <= MOST_EXPERIMENTS else ():
        subject = f"the {each.stated.state} tests of {each.group}"
        yield Heading(f"On {subject}, with {_BASES[each.stated.basis]}", 3)
        yield Paragraph(said(findings.of_experiment(each)))
        if each.stated.firsts:
            yield _experiment(each, subject)


def _experiment(experiment: Experiment, subject: str) -> Table:
    header, rows = ["method", "place", "tests", "mean error", "comes first"], []
    header += ["shift of φ", "place after it", "mean error after it"]
    for row in _labelled(experiment.table, ["log_error", "tests_covered", "calibrated_error"]):
        shift = words.MISSING
        if not words.absent(row["shift"]):
            shift = words.signed_degrees(row["shift"]) + " (at a bound)" * bool(row["on_limit"])
        after = (
            words.fixed(row["calibrated_place"], 0),
            words.percent(row["calibrated_error"], 1, ""),
        )
        rows.append([*_first_cells(row), words.percent(row["first"], 0, ""), shift, *after])
    caption = f"How firm is the order on {subject}, and does it survive a shift of φ?"
    name = f"experiment-{experiment.stated.state}"
    return Table(header, rows, caption, name=name, source="experiments.csv", inside_only=True)


def _bias(results: ReportResults) -> Iterator[Block]:
    """Yield a table for each state: as stated, and calibrated if there are groups enough."""
    rows = results.subgroups[results.subgroups["by"] == ""]
    groups = rows.groupby(["state", "kind", "quantity"])["groups"].transform("max")
    is_telling = (rows["kind"] == GROUP_LEFT_OUT) & (groups >= LEAST_GROUPS)
    rows = rows[rows["kind"].isin(KINDS.values()) | is_telling]
    yield Heading("Bias and scatter", anchor="bias")
    for state, own in rows.groupby("state"):
        if own["n"].max() > 1:
            own = own[own.groupby(["kind", "quantity"])["n"].transform("max") > 1]
        caption = f"How biased and how scattered is each method in the {state} state?"
        yield _bias_table(results, _with_labels(own), caption, f"bias-{state}")


def _with_labels(rows: pd.DataFrame) -> pd.DataFrame:
    """Return rows of statistics under their methods' labels, with a title for what they are of."""
    titles = rows["state"] + " " + rows["quantity"].map(lambda name: QUANTITIES[name].label)
    titles += (", " + rows["kind"]).where(rows["kind"] != KINDS["independent"], "")
    rows = rows.assign(title=titles, is_outside=rows["tests_warned"] == rows["n"])
    numbers = ["n", "tests_warned", "bias", "scatter", "unsafe"]
    rows = joined_rows(rows, ["title", "value"], numbers, "is_outside")
    return rows.sort_values("title", kind="stable")


def _bias_table(results: ReportResults, rows: pd.DataFrame, caption: str, name: str) -> Table:
    def with_interval(row: dict[Any, Any], key: str, text: Callable[[Any], str]) -> str:
        low, high = row[f"{key}_low"], row[f"{key}_high"]
        return text(row[key]) + ("" if words.absent(low) else f" ({text(low)}–{text(high)})")

    body: list[list[Line]] = []
    for row in rows.to_dict("records"):
        tests = partly_outside(str(row["n"]), row["tests_warned"], row["n"], row["method"])
        body.append(
            [
                row["method"],
                ", ".join(filter(None, [row["title"], row["value"]])),
                tests,
                str(row["groups"]),
                with_interval(row, "bias", partial(words.fixed, decimals=2)),
                with_interval(row, "scatter", partial(words.fixed, decimals=2)),
                with_interval(row, "unsafe", partial(words.percent, sign="")),
            ]
        )
    header = ["method", "of", "tests", "groups", "bias factor", "scatter", "share unsafe"]
    notes = [_BIAS_NOTE]
    if counted(results.scores)["n"].sum() > counted(results.limit_scores)["n"].sum():
        notes.append(_STAGES_NOTE)
    return Table(header, body, caption, "llr", 0, notes, name, "subgroups.csv", True)


def _subgroups(results: ReportResults) -> Iterator[Block]:
    """Yield a figure and a table for each way of making sub-groups, with parameters as stated."""
    every = results.subgroups
    as_stated = every[every["kind"].isin(KINDS.values()) & (every["by"] != "")]
    for number, (by, rows) in enumerate(as_stated.groupby("by", sort=False), start=1):
        loads = rows[rows["quantity"].isin(LOADS)]
        rows, name = _with_labels(loads if len(loads) else rows), f"bias-by-{words.slug(str(by))}"
        yield Heading(f"Bias and scatter by {by}", anchor=f"by-{number}")
        groups = rows.groupby(["state", "value"])["groups"].max().reset_index()
        few = groups[groups["groups"] < LEAST_GROUPS].to_dict("records")
        if names := [f"{row['state']} {row['value']} ({row['groups']})" for row in few]:
            yield Paragraph(
                f"With fewer than {LEAST_GROUPS} independent groups of tests, a difference between "
                f"sub-groups may be luck. These have too few groups: {words.listing(names)}.",
                "alert",
            )
        yield from _subgroup_figure(rows, str(by), f"{name}-{number}", results.named)
        caption = f"Do bias, scatter and the share unsafe depend on {by}?"
        yield _bias_table(results, rows, caption, name)


def _subgroup_figure(rows: pd.DataFrame, by: str, name: str, named: set[str]) -> Iterator[Block]:
    def is_drawn(method: Label) -> bool:
        return not method.is_outside or bool(named & set(method.members))

    drawn = rows[rows["method"].map(is_drawn).astype(bool)]
    caption = f"Does a method's bias depend on {by}? The bars are 95% intervals."
    if 0 < len(drawn) < len(rows):
        caption += " Methods that are outside their assumptions on every test are left out."
    drawn = drawn if len(drawn) else rows
    sizes = drawn.groupby("value")["n"].max().sort_values(ascending=False, kind="stable")
    if len(sizes) > MOST_SUBGROUPS:
        caption += f" It shows the {MOST_SUBGROUPS} largest of the {len(sizes)} sub-groups."
    drawn = drawn[drawn["value"].isin(sizes.index[:MOST_SUBGROUPS]) & drawn["bias"].notna()]
    if len(drawn):
        columns = ["method", "title", "value", "bias", "bias_low", "bias_high"]
        yield Figure(name, partial(biases, drawn[columns]), caption)
