"""Does the soil arch? The model's answer for the papers' two test walls."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import pandas as pd

from ...solvers.describing import describe
from ...validation.comparing.assumed_dilation import NO_DILATION_PHI
from ...validation.papers.arching import THEORIES, ArchingWall, arching_table
from .. import words
from ..document import Block, Bullets, Figure, Heading, Line, Paragraph, Shaded, Table
from ..figures import arching

STRAIGHT = THEORIES[0]


def sections(walls: Sequence[ArchingWall]) -> Iterator[Block]:
    yield Paragraph(
        "This is a model's verdict, not a measurement's. The model is perfectly plastic, its "
        f"dilation is assumed to be φ − {NO_DILATION_PHI:g}°, and the thickness of its shear "
        "zones is assumed too (averaging; at 0 it is the mesh's own). Real sand may do otherwise.",
        "alert",
    )
    yield Paragraph(
        "Soil arches if its pressure is not a straight line, but hangs higher on the wall. To "
        "compare shapes, each profile is scaled to the same thrust. A difference is the root mean "
        "square over the wall, as a share of the model's pressure. It counts only if it exceeds "
        "the band, which is the model's own numerical error measured in the same way."
    )
    table = arching_table(walls)
    for number, wall in enumerate(walls, start=1):
        yield Heading(f"The wall of {wall.name}", anchor=f"arching-{number}")
        rows = table[table["wall"] == wall.name]
        if rows.empty:
            yield Paragraph(f"The model gave no answer: {wall.base.reason}", "alert")
            continue
        yield Paragraph(f"The set-up: {describe(wall.case)}.", "note")
        theories, variants = (
            rows[(rows["factor"] == "theory") == is_one] for is_one in (True, False)
        )
        yield Bullets([*_answer(wall, theories), *_factors(variants)])
        yield Figure(
            f"arching/{number}-model",
            partial(arching.factors, wall.factors),
            "The model as one thing changes at a time. Shading is each profile's band.",
        )
        yield _table(variants, "The model, against itself at the assumed dilation")
        yield Figure(
            f"arching/{number}-theories",
            partial(arching.shapes, wall.base, wall.theories),
            "Each theory and the model, scaled to the same thrust.",
            live=True,
        )
        yield _table(theories.sort_values("difference"), "The theories against the model")


def _exceeds(row: Any) -> bool:
    return bool(row["difference"] > row["band"])


def _answer(wall: ArchingWall, theories: pd.DataFrame) -> Iterator[str]:
    rows = {row["method"]: row for row in theories.sort_values("difference").to_dict("records")}
    straight, height = rows[STRAIGHT], (wall.base.height or 0.0) / wall.case.wall.height
    if not _exceeds(straight):
        verdict = "The model shows no arching beyond its own error"
    elif height > straight["height_over_h"]:
        verdict = "The model arches"
    else:
        verdict = "The model's profile is not straight, but it hangs no higher"
    yield (
        f"{verdict}. Its resultant is at {height:.3f}H, and its shape differs from a straight line "
        f"by {_share(straight['difference'])}, with a band of {_share(straight['band'])}."
    )
    within = [name for name, row in rows.items() if not _exceeds(row)]
    beyond = [
        f"{name} ({_share(row['difference'])})" for name, row in rows.items() if _exceeds(row)
    ]
    if within:
        yield f"Within the band, and so not to be told from the model: {words.listing(within)}."
    if beyond:
        yield f"Beyond the band: {words.listing(beyond)}."


def _factors(variants: pd.DataFrame) -> Iterator[str]:
    for factor, rows in variants.groupby("factor", sort=False):
        changed = [row["method"] for row in rows.to_dict("records") if _exceeds(row)]
        heights = rows["height_over_h"]
        yield (
            f"{str(factor).capitalize()} moves the resultant between {heights.min():.3f}H and "
            f"{heights.max():.3f}H. "
            + (
                f"The shape changes beyond the band with {words.listing(changed)}."
                if changed
                else "The shape stays within the band."
            )
        )


def _share(value: float) -> str:
    return words.percent(value, 1, sign="")


def _table(rows: pd.DataFrame, caption: str) -> Table:
    body: list[list[Line]] = [
        [
            row["method"],
            words.number(row["thrust_horizontal"]),
            words.fixed(row["height_over_h"], 3),
            _share(row["difference"]),
            _share(row["band"]),
            words.percent(row["outside"], sign=""),
            Shaded("exceeds the band", "poor") if _exceeds(row) else "within the band",
        ]
        for row in rows.to_dict("records")
        if row["difference"] or row["factor"] == "dilation"
    ]
    header = ["", "thrust (kN/m)", "height/H", "difference", "band", "wall outside it", "shape"]
    return Table(header, body, caption, "lrrrrrl")
