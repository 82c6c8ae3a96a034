"""The verification page."""

from collections.abc import Iterator, Sequence

from ...validation.mechanics import Mechanics
from ...validation.verifying.check import Check
from ...validation.verifying.verification import PUBLISHED
from .. import words
from ..document import Block, Heading, Line, Paragraph, Shaded, Table


def verification(study: Mechanics) -> Iterator[Block]:
    failed = sum(not check.passed for check in study.checks)
    yield Paragraph(
        f"{len(study.checks) - failed} of {len(study.checks)} checks pass. They ask whether each "
        "solver solves its own equations, not whether those describe real soil.",
        "alert" if failed else "",
    )
    if study.reference is None:
        yield Paragraph("The checks of the numerical methods were left out (--no-fem).", "alert")
    for group in dict.fromkeys(check.group for check in study.checks):
        yield Heading(group, 3)
        if group in PUBLISHED:
            yield Paragraph(PUBLISHED[group], "note")
        yield table([check for check in study.checks if check.group == group])


def table(checks: Sequence[Check]) -> Table:
    rows: list[list[Line]] = [
        [
            check.name,
            {"equal": "", "at most": "≤ ", "at least": "≥ "}[check.relation] + f"{check.known:.6g}",
            words.number(check.computed, 5 if check.known else 1),
            f"{check.tolerance:.2g}",
            Shaded("pass", "good") if check.passed else Shaded("FAIL", "bad"),
        ]
        for check in checks
    ]
    header = ["check", "known", "computed", "tolerance", "verdict"]
    if any(check.note for check in checks):
        header.append("note")
        for row, check in zip(rows, checks, strict=True):
            row.append(check.note)
    return Table(header, rows, align="lrrrl")
