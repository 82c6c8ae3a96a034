"""What each group of tests says by itself, and what more data would settle."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...solvers.parameters import symbol
from ...validation.comparison.ranking import LEAST_GROUPS, Ranking
from ...validation.experiments import Experiment
from .. import labels, words
from ..document import Block, Details, Heading, Line, Link, Paragraph, Table
from .angles import at_a_limit
from .coinciding import is_always_outside, joined_rows
from .tables import coverage

# A method that comes first in this share of the draws does so whatever the stated uncertainties.
ROBUST = 0.95
# Beyond so many experiments, each has only a row of one table.
MOST_SECTIONS = 3
BASES = {
    "independent": "predicted",
    "calibrated": "calibrated beforehand",
    "unstated": "parameters of unstated origin",
}


def sections(found: Sequence[Experiment]) -> Iterator[Block]:
    """Yield a folded section for each of a few groups, or a row for each of many."""
    if not found:
        return
    yield Heading("Each experiment by itself", anchor="experiments")
    yield Paragraph(
        "One experiment cannot show that a method is better, since an error in its φ or its "
        "instruments moves all its tests together. It can show three things. The first is the "
        "order of the methods. The second is how often each comes first when those shared errors "
        "vary within their stated uncertainties. The third is the order after each method's φ is "
        "adjusted to fit, which compares only the shapes and trends that they predict."
    )
    if len(found) > MOST_SECTIONS:
        yield _first_places(found)
        yield Paragraph((Link("experiments.csv", "experiments.csv"), " has every method."), "note")
        return
    for each in found:
        tests = words.count(each.stated.tests, f"{each.stated.state} test")
        title = f"{each.group}: {tests}, {BASES[each.stated.basis]}"
        text = Paragraph(" ".join(_findings(each)))
        yield Details(title, [text, _table(each)], unfolded=len(found) == 1)


def _first_places(found: Sequence[Experiment]) -> Table:
    """Return a row for each experiment, with the methods that come first on it."""
    rows = []
    for each in found:
        share = each.table["first"].iloc[0] if each.stated.firsts else None
        tests = f"{each.stated.tests} {each.stated.state}, {BASES[each.stated.basis]}"
        shifted = _firsts(each.calibrated) if each.calibrated else words.MISSING
        rows.append([each.group, tests, _firsts(each.stated), words.percent(share, 0, ""), shifted])
    header = ["group", "tests", "first as stated", "in what share of draws", "first with φ shifted"]
    return Table(header, rows, "The method that comes first in each experiment", "lllrl")


def _firsts(ranking: Ranking) -> str:
    rows = ranking.table[ranking.table["method"].isin(ranking.firsts)].to_dict("records")
    return words.listing(map(_named, rows), 3) or "no order"


def no_order(ranking: Ranking) -> str:
    """Say why a ranking has no first method."""
    if len(ranking.table) == 1:
        return "Only one method predicts these values, so there is no order."
    if ranking.pairs.empty:
        return "No two methods predict the same values, so there is no order."
    return "No method is ahead of the others, so there is no order."


def _findings(experiment: Experiment) -> Iterator[str]:
    """Yield a sentence on the first method as stated, as things vary, and after calibration."""
    table = experiment.table
    if not experiment.stated.firsts:
        yield no_order(experiment.stated)
        return
    best = table.iloc[0]
    yield f"With the stated parameters, {_first_place(experiment.stated)}."
    if experiment.varied:
        likeliest = table.iloc[int(table["first"].argmax())]
        sentence = (
            f"With {_varied(experiment)} drawn within the stated uncertainty, "
            f"{labels.shown(best['method'])} is first in {best['first']:.0%} of draws"
        )
        if likeliest["first"] > best["first"]:
            sentence += f", and {_named(likeliest)} in {likeliest['first']:.0%}"
        yield sentence + "."
    if experiment.calibrated and experiment.calibrated.firsts:
        yield f"With φ shifted to suit each method, {_first_place(experiment.calibrated)}."
    yield _needs(experiment)


def _first_place(ranking: Ranking) -> str:
    """Say which methods come first, and with which others the first could not be compared."""
    text = f"{_firsts(ranking)} {'come' if ranking.firsts[1:] else 'comes'} first"
    if unmet := ranking.unmet_by(ranking.firsts[0]):
        others = words.listing(map(labels.shown, unmet))
        text += f", though {labels.shown(ranking.firsts[0])} shares no value with {others}"
    return text


def _varied(experiment: Experiment) -> str:
    parameters = [name for name in experiment.varied if name != "calibration"]
    names = [symbol(name) for name in parameters]
    if "calibration" in experiment.varied:
        names.append("the instrument's gain")
    return words.listing(names)


def _named(row: Any) -> str:
    remark = " (outside its assumptions)" if is_always_outside(row) else ""
    return labels.shown(row["method"]) + remark


def _needs(experiment: Experiment) -> str:
    """Say what would settle the order, within this experiment and beyond it."""
    beyond = f"a verdict on other sands and rigs needs at least {LEAST_GROUPS} groups."
    if not experiment.varied:
        return (
            "No uncertainty of φ, δ, the unit weight or the calibration is stated; stating them "
            f"would show how firm this order is, and {beyond}"
        )
    if experiment.table["first"].iloc[0] >= ROBUST:
        return f"The stated uncertainties cannot change the first place here, but {beyond}"
    return f"Measuring {_varied(experiment)} more closely would settle the order here, and {beyond}"


def _table(experiment: Experiment) -> Table:
    table = experiment.table.assign(is_outside=is_always_outside(experiment.table))
    numbers = ["log_error", "tests_covered", "tests_warned", "calibrated_error"]
    is_ordered = bool(experiment.stated.firsts)
    columns: dict[str, Callable[[Any], Line]] = {"method": lambda row: row["method"]}
    if is_ordered:
        columns["place"] = lambda row: words.fixed(row["place"], 0)
    columns["tests"] = lambda row: coverage(row, experiment.stated.tests)
    columns["mean error"] = lambda row: words.percent(row["error"], 1, "")
    if is_ordered and experiment.varied:
        columns["comes first"] = lambda row: words.percent(row["first"], 0, "")
    if experiment.calibrated:
        columns["shift of φ"] = _shift
        if experiment.calibrated.firsts:
            columns["place after it"] = lambda row: words.fixed(row["calibrated_place"], 0)
        columns["mean error after it"] = lambda row: words.percent(row["calibrated_error"], 1, "")
    joint = joined_rows(table, [], numbers, "is_outside").to_dict("records")
    rows = [[cell(row) for cell in columns.values()] for row in joint]
    tests = f"the {experiment.stated.state} tests of {experiment.group}"
    return Table(list(columns), rows, f"The methods at the limit state on {tests}", folds=True)


def _shift(row: dict[Any, Any]) -> str:
    if words.absent(row["shift"]):
        return words.MISSING
    return words.signed_degrees(row["shift"]) + at_a_limit(row["on_limit"])
