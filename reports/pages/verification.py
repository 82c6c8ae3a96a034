"""The verification page, and the maps of error against the exact solution."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from ...solvers.plasticity.slip_line import SlipLines
from ...validation.study import Study
from ...validation.verifying.check import Check
from ...validation.verifying.exact import PHIS, exact_summary
from ...validation.verifying.verification import PUBLISHED
from .. import words
from ..document import Block, Figure, Heading, Line, Paragraph, Shaded, Table
from ..figures import exact
from .tables import shaded


def verification(study: Study) -> Iterator[Block]:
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


def against_exact(study: Study) -> Iterator[Block]:
    yield Paragraph(
        "For a vertical, translating wall in level, dry sand with associated flow, slip-line gives "
        "the exact limit thrust, as the bounds confirm. "
        "Too little active thrust, or too much passive resistance, is "
        "unsafe. Real sand dilates less, and its strength in plane strain is not its triaxial one: "
        "the strength criteria depart from Mohr-Coulomb on purpose, and ignore wall friction."
    )
    summary = exact_summary(study.exact)
    for state in ("active", "passive"):
        errors = study.exact[study.exact["state"] == state]
        yield Heading(f"The {state} state", anchor=f"exact-{state}")
        yield Figure(
            f"exact/{state}",
            partial(exact.error_maps, errors),
            "Error in horizontal thrust. A dot marks the unsafe side; a cross, a wall that the "
            "method cannot compute.",
        )
        yield _ranges(summary[summary["state"] == state], errors)
    drawn = {
        label: (case, result.solution)
        for label, (case, result) in study.nets.items()
        if isinstance(result.solution, SlipLines)
    }
    if drawn:
        yield Heading("The nets of characteristics", anchor="nets")
        yield Figure("exact/nets", partial(exact.nets, drawn), "Some of the lines of each family.")


def _ranges(summary: pd.DataFrame, errors: pd.DataFrame) -> Table:
    reasons = errors.dropna(subset="reason").groupby("method")["reason"].first().to_dict()
    rows: list[list[Line]] = [
        [
            row["method"],
            str(row["walls"]),
            shaded(words.percent(row["low"], 1), row["low"]),
            shaded(words.percent(row["high"], 1), row["high"]),
            words.percent(row["unsafe"], sign=""),
            reasons.get(row["method"], ""),
        ]
        for row in summary.to_dict("records")
    ]
    header = [
        "method",
        "walls",
        "lowest error",
        "highest error",
        "share unsafe",
        "not computed where",
    ]
    caption = f"φ from {PHIS[0]}° to {PHIS[-1]}° and δ from 0 to φ, closest first"
    return Table(header, rows, caption, "lrrrrl")
