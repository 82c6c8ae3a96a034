"""One method's checks against mechanics, in words, for a page and for the terminal."""

from collections.abc import Callable, Iterator, Sequence

from ..solvers.description import describe
from ..validation.verification.theory_checks import CHECKS, Outcome
from . import words
from .document import Table


def outcome_list(outcomes: Sequence[Outcome], caption: str = "") -> Table:
    """List the checks of one method."""
    rows = [[CHECKS[each.check], each.verdict, str(each.walls), finding(each)] for each in outcomes]
    method = outcomes[0].method
    caption = caption or f"{method} against mechanics"
    return Table(
        ["check", "verdict", "walls", "found"], rows, caption, "llrl", name=f"checks-{method}"
    )


def size(outcome: Outcome) -> str:
    """Give the range that was measured: of the error, or of the support factor."""
    if outcome.check == "support":
        upper = "infinity" if outcome.high is None else words.fixed(outcome.high, 3)
        ends = [words.fixed(outcome.low, 3), upper]
    else:
        ends = [words.percent(each, 1) for each in (outcome.low, outcome.high)]
    return " to ".join(dict.fromkeys(ends))


def finding(outcome: Outcome) -> str:
    """Say what a check found, beyond its verdict."""
    if outcome.verdict == "passes" and outcome.high is not None:
        return f"within {words.percent(max(-(outcome.low or 0), outcome.high), 2, sign='')}"
    if outcome.verdict != "measured":
        return outcome.note
    where = f" on this wall: {describe(outcome.case)}" if outcome.case else ""
    return size(outcome) + where + (f"; {outcome.note}" if outcome.note else "")


def failure_sentences(
    outcomes: Sequence[Outcome], shown: Callable[[str], str] = str
) -> Iterator[str]:
    """Yield each failure, with the plainest wall that shows it."""
    for each in outcomes:
        if each.verdict == "fails":
            wall = f" The plainest wall that shows it: {describe(each.case)}." if each.case else ""
            yield f"{shown(each.method)} fails “{CHECKS[each.check]}”: {each.note}.{wall}"
