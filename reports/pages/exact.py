"""The theories against the exact solution."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...solvers.plasticity.slip_line import SlipLines
from ...validation.known_answers import KnownAnswers
from ...validation.verification.exact_solution import PHIS, exact_summary
from ...validation.verification.variations import PHI, VARIATIONS, Variation
from .. import labels, words
from ..document import Block, Figure, Heading, Line, Paragraph, Table
from ..figures.errors import error_maps, errors_against
from ..figures.section import nets
from .coinciding import joined_rows
from .tables import shaded


def sections(study: KnownAnswers) -> Iterator[Block]:
    """Yield each state's errors, the errors on other walls, and the slip-line fields."""
    yield Paragraph(
        "The slip-line solution gives the exact limit thrust on a vertical, translating wall in "
        "level, dry sand with associated flow (ψ = φ). An error is unsafe if the active thrust is "
        "too small, or the passive thrust too large. Real sand dilates less than φ. The "
        "theories that use another strength criterion depart from Mohr-Coulomb on purpose, and "
        "they ignore wall friction."
    )
    for state in ("active", "passive"):
        errors = study.exact[study.exact["state"] == state]
        errors = joined_rows(errors, ["phi", "delta_over_phi"], ["thrust_horizontal"])
        yield Heading(f"The {state} state", anchor=f"exact-{state}")
        yield Figure(
            f"exact/{state}",
            partial(error_maps, errors),
            f"Each theory's error in the horizontal {state} thrust. The colours change in unequal "
            "steps, as the bar shows: orange is unsafe, and purple is safe. A dot also marks an "
            "unsafe error, and a cross marks a wall that the theory cannot compute.",
        )
        yield _ranges(exact_summary(errors), errors)
    yield from _variations(study.variations)
    drawn = {
        label: (case, result.solution)
        for label, (case, result) in study.nets.items()
        if isinstance(result.solution, SlipLines)
    }
    if drawn:
        yield Heading("The slip-line fields", anchor="nets")
        yield Figure("exact/nets", partial(nets, drawn), "Some of the slip lines on a rough wall.")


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
    caption = f"Error in the thrust, for φ from {PHIS[0]}° to {PHIS[-1]}° and δ from 0 to φ"
    return Table(header, rows, caption, "lrrrrl")


def _variations(table: pd.DataFrame) -> Iterator[Block]:
    yield Heading("Beyond the vertical wall in level sand", anchor="variations")
    yield Paragraph(
        f"One thing varies at a time, on a translating wall in sand with φ = {PHI}°. Each theory "
        "that claims to model it is compared with the slip-line solution where that is exact. "
        "Elsewhere it is compared with the mean of the static and kinematic bounds, if the "
        "numerical methods were run. The shaded side is unsafe. The error axis is linear within "
        "5% and logarithmic beyond, so that small and large errors both show."
    )
    for variation in VARIATIONS:
        rows = table[table["variation"] == variation.name]
        yield Heading(variation.title, 3, f"variation-{variation.name}")
        if unjudged := rows[rows["judge"] == ""].groupby(["state", "x"]).ngroups:
            text = f"Left out: {words.count(unjudged, 'wall')} for which there are no bounds."
            yield Paragraph(text, "note")
        rows = joined_rows(rows.assign(ratio=1 + rows["error"]), ["state", "x"], ["ratio"])
        if len(judged := rows.dropna(subset="error")):
            yield Figure(
                f"exact/{variation.name}",
                partial(errors_against, rows[rows["judge"] != ""], variation.axis),
                _verdict(variation, judged),
            )


def _verdict(variation: Variation, rows: pd.DataFrame) -> str:
    within = words.percent(rows["within"].max(), 2, sign="")
    text = f"Errors with {variation.wall}. The reference value is known to {within}."
    for state, own in rows.groupby("state"):
        unsafe = own[own["unsafe"]]
        worst = unsafe["error"].abs().groupby(unsafe["method"], sort=False).max()
        named = [f"{labels.shown(name)} by up to {size:.1%}" for name, size in worst.items()]
        safe = [labels.shown(name) for name in own["method"].unique() if name not in worst]
        if named:
            text += f" The {state} thrust is unsafe for {words.listing(named)}."
        if safe:
            text += f" The {state} thrust is never unsafe for {words.listing(safe)}."
    return text
