"""The methods: their equations, their sources, and the origin of their options."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...solvers.method import Method
from ...validation.report_results import ReportResults
from ...validation.studies.options import NOT_FITTED, set_options
from .. import labels, words
from ..document import Block, Equation, Heading, Link, Page, Paragraph, Strong, Table

_ORIGINS = {
    "stated": "stated beforehand",
    "fitted": "fitted to these tests, so the method's errors are a calibration",
    "unstated": "not stated, so the method's errors may or may not be predictions",
    NOT_FITTED: "not fitted, since the method predicts no measured load",
}
NOTATION = (
    "Upper signs are active and lower signs passive. φ and δ are the friction of the soil and the "
    "wall, b the batter, β the slope, α the slip angle, q the surcharge, z the depth, u the water "
    "pressure unless it is defined otherwise, and N = tan²(45° + φ/2)."
)


def page(results: ReportResults) -> Page:
    """Return the page. Equations take seconds to typeset, so a focused report leaves them out."""
    methods, is_full = results.comparison.methods, bool(results.known_answers)
    text = (
        " has the sources. Most are known to us only through another work, so check one before you "
        "cite it. The command “earthbench methods” lists each method's options. "
    )
    more = NOTATION if is_full else "The equations are in the full report."
    blocks: list[Block] = [Paragraph((Link("references.bib", "references.bib"), text + more))]
    rows = []
    for each in set_options(methods):
        value = words.number(each["value"], 3) if type(each["value"]) is float else each["value"]
        rows.append([labels.shown(each["method"]), each["option"], str(value), origin(each)])
    if rows:
        header, caption = (
            ["method", "option", "value", "origin"],
            "Where did each option come from?",
        )
        blocks.append(Table(header, rows, caption, "llrl", name="options"))
    blocks += [block for method in methods for block in _entry(method, is_full)]
    return Page("methods.html", "The methods", blocks, "Methods")


def _entry(method: Method, with_equations: bool) -> Iterator[Block]:
    yield Heading(labels.shown(method.name), anchor=f"method-{method.name}")
    yield Paragraph((Strong(method.name), f": {method.summary}."))
    for number, latex in enumerate(method.equations if with_equations else (), start=1):
        yield Equation(f"equations/{method.name}-{number}", latex)
    yield Paragraph(f"Domain: {method.domain.describe()}. Source: {method.source}", "note")


def origin(option: Mapping[str, Any]) -> str:
    """Say where an option's value came from, and what that makes of the method's errors."""
    if "left_out" not in option:
        return _ORIGINS[option["origin"]]
    if "low" not in option:
        return "to be fitted on other tests; there is none, so the method is not scored"
    text = f"fitted by the report. Each {option['left_out']} is predicted with the value that fits "
    text += f"the others, which ranges from {words.interval(option['low'], option['high'], 3)}"
    text += "".join(f". It {warning}" for warning in option["warnings"])
    if option["left_out"] == "test":
        text += ". The tests share a sand and a rig, so the errors may be larger elsewhere"
    return text
