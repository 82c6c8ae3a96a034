"""The theories against the exact solution."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...solvers.plasticity.slip_line import SlipLines
from ...validation.mechanics import Mechanics
from ...validation.verifying.exact import PHIS, exact_summary
from ...validation.verifying.variations import PHI, VARIATIONS, Variation
from .. import words
from ..document import Block, Figure, Heading, Line, Paragraph, Table
from ..figures import exact
from .joint import joined_rows
from .tables import shaded


def sections(study: Mechanics) -> Iterator[Block]:
    yield Paragraph(
        "For a vertical, translating wall in level, dry sand with associated flow, slip-line gives "
        "the exact limit thrust, as the bounds confirm. "
        "Too little active thrust, or too much passive resistance, is "
        "unsafe. Real sand dilates less, and its strength in plane strain is not its triaxial one: "
        "the strength criteria depart from Mohr-Coulomb on purpose, and ignore wall friction."
    )
    for state in ("active", "passive"):
        errors = study.exact[study.exact["state"] == state]
        errors = joined_rows(errors, ["phi", "delta_over_phi"], ["thrust_horizontal"])
        yield Heading(f"The {state} state", anchor=f"exact-{state}")
        yield Figure(
            f"exact/{state}",
            partial(exact.error_maps, errors),
            "Error in horizontal thrust. A dot marks the unsafe side; a cross, a wall that the "
            "method cannot compute.",
        )
        yield _ranges(exact_summary(errors), errors)
    yield from _variations(study.variations)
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


def _variations(table: pd.DataFrame) -> Iterator[Block]:
    yield Heading("Beyond the vertical wall in level sand", anchor="variations")
    yield Paragraph(
        f"One thing varies at a time, on a translating wall in sand with φ = {PHI}°. Each theory "
        "that claims to model it is judged by slip-line where that is exact, and elsewhere by the "
        "middle of the two bounds. The shaded side is the unsafe one."
    )
    for variation in VARIATIONS:
        rows = table[table["variation"] == variation.name]
        yield Heading(variation.title, 3, f"variation-{variation.name}")
        if unjudged := rows[rows["judge"] == ""].groupby(["state", "x"]).ngroups:
            text = f"Left out: {words.count(unjudged, 'wall')} for which the bounds were not found."
            yield Paragraph(text, "note")
        rows = joined_rows(rows.assign(ratio=1 + rows["error"]), ["state", "x"], ["ratio"])
        if len(judged := rows.dropna(subset="error")):
            yield Figure(
                f"exact/{variation.name}",
                partial(exact.variation, rows[rows["judge"] != ""], variation.axis),
                _verdict(variation, judged),
            )


def _verdict(variation: Variation, rows: pd.DataFrame) -> str:
    within = words.percent(rows["within"].max(), 2, sign="")
    text = f"With {variation.wall}; the judge is good to {within}."
    for state, own in rows.groupby("state"):
        unsafe = own[own["unsafe"]]
        worst = unsafe["error"].abs().groupby(unsafe["method"], sort=False).max()
        named = [f"{name} by up to {words.percent(x, 1, '')}" for name, x in worst.items()]
        safe = [name for name in own["method"].unique() if name not in worst]
        sides = [f"unsafe are {words.listing(named)}"] if named else []
        sides += [f"never unsafe, {words.listing(safe)}"] if safe else []
        text += f" {str(state).capitalize()}: {'; '.join(sides)}."
    return text
