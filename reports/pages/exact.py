"""The theories against the exact solution."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...solvers.plasticity.slip_line import SlipLines
from ...validation import findings
from ...validation.known_answers import KnownAnswers
from ...validation.verification.exact_solution import PHIS, exact_summary
from ...validation.verification.variations import PHI, VARIATIONS
from .. import words
from ..document import Block, Figure, Heading, Line, Link, Page, Paragraph, Table
from ..figures.errors import error_maps, errors_against
from ..figures.section import nets
from .sentences import said
from .tables import joined_rows, shaded


def page(known: KnownAnswers) -> Page:
    """Return the page: each state's errors, the slip-line fields, and errors on other walls."""
    meaning = (
        "The slip-line solution gives the exact limit thrust on a vertical, translating wall in "
        "level, dry sand with associated flow (ψ = φ). Real sand dilates less than φ. An error is "
        "unsafe if the active thrust is too small, or the passive thrust too large. The theories "
        "that use another strength criterion depart from Mohr-Coulomb on purpose, and they ignore "
        "wall friction."
    )
    blocks: list[Block] = [Paragraph(f"{said(findings.against_exact(known.exact))} {meaning}")]
    for state in ("active", "passive"):
        blocks.append(Heading(f"The {state} state", anchor=f"exact-{state}"))
        blocks += [error_map(known.exact, state), _ranges(known.exact, state)]
    fields = {
        label: (case, result.solution)
        for label, (case, result) in known.nets.items()
        if isinstance(result.solution, SlipLines)
    }
    if fields:
        caption = "What do the exact slip lines look like behind a rough wall?"
        blocks.append(Figure("exact/slip-lines", partial(nets, fields), caption))
    blocks += _variations(known.variations)
    return Page("exact.html", "The theories against the exact solution", blocks, "Exact solution")


def _errors(exact: pd.DataFrame, state: str) -> pd.DataFrame:
    errors = exact[exact["state"] == state]
    return joined_rows(errors, ["phi", "delta_over_phi"], ["thrust_horizontal"])


def error_map(exact: pd.DataFrame, state: str) -> Figure:
    """Return the figure of each theory's error in one state, over φ and δ/φ."""
    caption = (
        f"How far is each theory from the exact {state} thrust on a vertical wall in level sand? "
        "Orange and a dot mark an unsafe error, and a cross a wall that it cannot compute."
    )
    return Figure(f"exact/{state}-errors", partial(error_maps, _errors(exact, state)), caption)


def _ranges(exact: pd.DataFrame, state: str) -> Table:
    rows: list[list[Line]] = []
    for row in exact_summary(_errors(exact, state)).to_dict("records"):
        ends = (shaded(words.percent(row[end], 1), row[end]) for end in ("low", "high"))
        rows.append([row["method"], str(row["walls"]), *ends])
    caption = (
        f"What range does each theory's error in the {state} thrust have, for φ from {PHIS[0]}° to "
        f"{PHIS[-1]}° and δ from 0 to φ?"
    )
    header = ["method", "walls computed", "lowest error", "highest error"]
    return Table(header, rows, caption, name=f"{state}-errors", source="exact.csv")


def _variations(table: pd.DataFrame) -> Iterator[Block]:
    yield Heading("Beyond the vertical wall in level sand", anchor="variations")
    text = (
        f"One thing varies at a time, on a translating wall in sand with φ = {PHI}°. Each theory "
        "that claims to model it is compared with the slip-line solution where that is exact. "
        "Elsewhere it is compared with the mean of the two bounds, if the numerical methods were "
        "run. The shaded side is unsafe. "
    )
    yield Paragraph((text, Link("variations.csv", "variations.csv"), " has the numbers."))
    for variation in VARIATIONS:
        rows = table[table["variation"] == variation.name]
        unjudged = rows[rows["judge"] == ""].groupby(["state", "x"]).ngroups
        rows = joined_rows(rows.assign(ratio=1 + rows["error"]), ["state", "x"], ["ratio"])
        if rows["error"].isna().all():
            continue
        within = words.percent(rows.dropna(subset="error")["within"].max(), 2, sign="")
        caption = (
            f"How large are the errors with {variation.wall}? The reference value is known to "
        )
        caption += f"{within}."
        if unjudged:
            caption += f" It leaves out {words.count(unjudged, 'wall')} for want of bounds."
        plot = partial(errors_against, rows[rows["judge"] != ""], variation.axis)
        yield Figure(f"exact/errors-with-{variation.name}", plot, caption)
