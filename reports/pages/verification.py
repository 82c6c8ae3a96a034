"""The verification page."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ...validation.known_answers import KnownAnswers
from ...validation.verification import opengeosys
from ...validation.verification.check import Check
from ...validation.verification.solver_checks import PUBLISHED
from .. import words
from ..document import Block, Details, Figure, Heading, Line, Paragraph, Shaded, Table
from ..figures.fem import against_peer


def verification(study: KnownAnswers) -> Iterator[Block]:
    """Yield each group of checks on the solvers."""
    yield Heading("The solvers against known answers", anchor="solvers")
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
        checks = [check for check in study.checks if check.group == group]
        yield from _peer(checks) if group == opengeosys.GROUP else [table(checks)]


def _peer(checks: Sequence[Check]) -> Iterator[Block]:
    yield Paragraph(
        "A smooth wall in sand with ψ = φ = 30°. The known values are stored from "
        f"{opengeosys.stored()['source']}. It had our mesh and our contact springs, so it "
        "checks neither of those.",
        "note",
    )
    ours, theirs = np.array([(check.computed, check.known) for check in checks], dtype=float).T
    largest = words.percent(np.abs(ours / theirs - 1).max(), 3, sign="")
    yield Figure(
        "verification/opengeosys",
        partial(against_peer, opengeosys.DISPLACEMENTS, ours, theirs),
        f"The thrust after each step. The two codes differ by {largest} at most.",
    )
    passed = sum(check.passed for check in checks)
    yield Details(f"{passed} of {len(checks)} steps within tolerance", [table(checks)])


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
    return Table(header, rows, checks[0].group, "lrrrl")
