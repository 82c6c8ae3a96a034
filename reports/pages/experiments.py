"""What each group of tests says by itself, and what more data would settle."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...solvers.parameters import symbol
from ...validation.comparison.ranking import LEAST_GROUPS
from ...validation.experiments import Experiment
from .. import labels, words
from ..document import Block, Details, Heading, Line, Paragraph, Table
from .angles import at_a_limit
from .coinciding import is_always_outside, joined_rows
from .tables import coverage

# A method that comes first in this share of the draws does so whatever the stated uncertainties.
ROBUST = 0.95
BASES = {
    "independent": "predicted",
    "calibrated": "calibrated beforehand",
    "unstated": "parameters of unstated origin",
}


def sections(found: Sequence[Experiment]) -> Iterator[Block]:
    """Yield a folded section for each group; it is open if there is only one."""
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
    for each in found:
        title = f"{each.group}: {words.count(each.tests, 'test')}, {BASES[each.basis]}"
        text = Paragraph(" ".join([*findings(each), needs(each)]))
        yield Details(title, [text, _table(each)], unfolded=len(found) == 1)


def findings(experiment: Experiment) -> Iterator[str]:
    """Yield a sentence on the first method as stated, as things vary, and after calibration."""
    table = experiment.table
    best = table.iloc[0]
    yield f"With the stated parameters, {_named(best)} comes first."
    if experiment.varied:
        likeliest = table.iloc[int(table["first"].argmax())]
        sentence = (
            f"With {_varied(experiment)} drawn "
            f"within the stated uncertainty, it comes first in {best['first']:.0%} of draws"
        )
        if likeliest["first"] > best["first"]:
            sentence += f", and {_named(likeliest)} in {likeliest['first']:.0%}"
        yield sentence + "."
    if table["calibrated_rank"].notna().any():
        calibrated = table.iloc[int(table["calibrated_rank"].argmin())]
        yield f"With φ shifted to suit each method, {_named(calibrated)} comes first."


def _varied(experiment: Experiment) -> str:
    parameters = [name for name in experiment.varied if name != "calibration"]
    names = [symbol(name) for name in parameters]
    if "calibration" in experiment.varied:
        names.append("the instrument's gain")
    return words.listing(names)


def _named(row: Any) -> str:
    remark = " (outside its assumptions)" if is_always_outside(row) else ""
    return labels.shown(row["method"]) + remark


def needs(experiment: Experiment) -> str:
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
    is_calibrated = bool(table["calibrated_rank"].notna().any())
    header = ["method", "place", "tests", "mean error"]
    header += ["comes first"] if experiment.varied else []
    header += ["shift of φ", "place after it", "mean error after it"] if is_calibrated else []
    rows: list[list[Line]] = []
    for row in joined_rows(table, [], numbers, "is_outside").to_dict("records"):
        cells: list[Line] = [row["method"], str(row["rank"]), coverage(row, experiment.tests)]
        cells.append(words.percent(row["error"], 1, ""))
        if experiment.varied:
            cells.append(words.percent(row["first"], 0, ""))
        if is_calibrated:
            cells.append(_shift(row))
            cells.append(words.fixed(row["calibrated_rank"], 0))
            cells.append(words.percent(row["calibrated_error"], 1, ""))
        rows.append(cells)
    return Table(header, rows, f"The order of the methods on {experiment.group}", folds=True)


def _shift(row: dict[Any, Any]) -> str:
    if words.absent(row["shift"]):
        return words.MISSING
    return words.signed_degrees(row["shift"]) + at_a_limit(row["on_limit"])
