"""The methods against mechanics, and the origin of their options."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...solvers.method import Method
from ...validation.studies.options import NOT_FITTED, set_options
from ...validation.verification.theory_checks import TOLERANCE, Outcome
from .. import labels, outcomes, words
from ..document import Block, Heading, Line, Paragraph, Shaded, Table

_HEADINGS = {
    "answers": "answers",
    "rankine": "Rankine's thrust",
    "scaling": "scaling",
    "area": "area and moment",
    "shear": "shear",
    "tension": "no tension",
    "continuity": "continuity",
    "exact-active": "active error",
    "exact-passive": "passive error",
    "support": "support factor",
}
_APPROXIMATIONS = ("exact-active", "exact-passive", "support")
_ORIGINS = {
    "stated": "stated beforehand",
    "fitted": "fitted to these tests, so the method's errors are a calibration",
    "unstated": "not stated, so the method's errors may or may not be predictions",
    NOT_FITTED: "not fitted, since the method predicts no measured load",
}


def checks(found: Sequence[Outcome]) -> Iterator[Block]:
    """Yield the table of every method against every check, and each failure's plainest wall."""
    if not found:
        return
    yield Heading("Each theory against mechanics", anchor="theories")
    yield Paragraph(
        "Each method is run on seeded walls within the domain that it declares. The first table's "
        f"checks are identities, which it must satisfy within {TOLERANCE:.1%} of the thrust. The "
        "second only measures. Its errors are against the exact thrust on a "
        "vertical wall in level sand, with φ from 25° to 40° and δ from 0 to φ. The support factor "
        "is the least multiple of the method's pressure distribution that holds the soil, for "
        "φ = 34° and δ = 20°; it is 1 for the exact distribution."
    )
    identities = [each for each in found if each.check not in _APPROXIMATIONS]
    yield _table(identities, "Identities that each method must satisfy")
    yield _table([each for each in found if each.check in _APPROXIMATIONS], "Approximations")
    for sentence in outcomes.failure_sentences(found, labels.shown):
        yield Paragraph(sentence, "alert")


def _table(found: Sequence[Outcome], caption: str) -> Table:
    rows: dict[str, list[Line]] = {}
    departures: dict[str, list[str]] = {}
    for each in found:
        rows.setdefault(each.method, [labels.shown(each.method)]).append(_cell(each))
        if each.verdict == "measured" and each.note:
            departures.setdefault(each.note, []).append(labels.shown(each.method))
    notes = [f"{words.listing(names)}: {reason}." for reason, names in departures.items()]
    if notes:
        notes.insert(0, "A number is the size of a departure that the method makes on purpose.")
    header = ["method", *dict.fromkeys(_HEADINGS[each.check] for each in found)]
    return Table(header, list(rows.values()), caption, notes=notes)


def _cell(outcome: Outcome) -> Line:
    if outcome.verdict == "measured":
        return outcomes.size(outcome)
    if outcome.verdict == "not checked":
        return words.MISSING
    return Shaded("pass", "good") if outcome.verdict == "passes" else Shaded("FAIL", "bad")


def options(methods: Sequence[Method]) -> Iterator[Block]:
    """Yield the table of the options that are not a built-in method's defaults, if there is any."""
    rows = [
        [labels.shown(each["method"]), each["option"], _value(each["value"]), origin(each)]
        for each in set_options(methods)
    ]
    if rows:
        caption = "The methods' options, and where their values came from"
        yield Table(["method", "option", "value", "origin"], rows, caption, "llrl")


def _value(value: Any) -> str:
    return words.number(value, 3) if isinstance(value, float) else str(value)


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
