"""Ka and Kp by every theory, as tables and charts, and the sketch that defines the symbols."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from ...validation.charts import Chart
from ...validation.verification.exact_solution import TABLED_ROUGHNESS
from .. import words
from ..document import Block, Details, Figure, Heading, Link, Paragraph
from ..figures.charts import chart
from ..figures.sketch import sketch
from .coinciding import joined_rows
from .tables import by_method

SYMBOLS = {"active": "Ka", "passive": "Kp"}
# The wall friction of the table that is open, and of the charts' panels.
USUAL, CHARTED = "2φ/3", ("0", "φ/2", "φ")
CHARTED_PHI = 30
DEFINITION = "The coefficient is the horizontal thrust over γH²/2, not the inclined thrust."


def sections(table: pd.DataFrame) -> Iterator[Block]:
    """Yield the notation, and then each limit state's coefficients."""
    yield Figure(
        "coefficients/sketch",
        sketch,
        "Notation. The wall is H high, and z is the depth. The soil's friction angle is φ and the "
        "wall's is δ. The batter b and the slope β are positive as drawn. The thrust P acts at a "
        "height h. S is the wall's greatest displacement in translation (T), rotation about the "
        "base (RB) or rotation about the top (RT); the active direction is shown.",
    )
    yield Paragraph(
        (
            "These values are for a vertical wall that "
            f"translates, in level, dry sand. {DEFINITION} "
            "A theory appears only where the wall is within its assumptions, so Rankine's has "
            "values only for δ = 0. ",
            Link("coefficients.csv", "coefficients.csv"),
            " has them all, and K0.",
        )
    )
    for state, symbol in SYMBOLS.items():
        rows = table[table["state"] == state]
        yield Heading(f"The {state} coefficient, {symbol}", anchor=f"coefficients-{state}")
        yield from _charts(rows, state)
        yield from _tables(rows, symbol, USUAL)
        for written in TABLED_ROUGHNESS:
            if written != USUAL:
                yield Details(f"{symbol} for δ = {written}", list(_tables(rows, symbol, written)))


def _with_friction(rows: pd.DataFrame, written: str) -> pd.DataFrame:
    return rows[np.isclose(rows["delta"], TABLED_ROUGHNESS[written] * rows["phi"])]


def _tables(rows: pd.DataFrame, symbol: str, written: str) -> Iterator[Block]:
    own = joined_rows(_with_friction(rows, written), ["phi"], ["coefficient", "height_over_h"])
    yield from by_method(
        own,
        "phi",
        {phi: f"φ = {phi}°" for phi in sorted(own["phi"].unique())},
        lambda row: f"{words.number(row.coefficient, 3)} ({words.fixed(row.height_over_h, 3)})",
        f"{symbol} for δ = {written}, with the height of the resultant, h/H, in brackets",
        notes=[DEFINITION],
    )


def _charts(rows: pd.DataFrame, state: str) -> Iterator[Block]:
    symbol = SYMBOLS[state]
    panels = pd.concat(_with_friction(rows, each).assign(panel=f"δ = {each}") for each in CHARTED)
    panels = joined_rows(panels, ["phi", "panel"], ["coefficient"])
    lines = panels.rename(columns={"phi": "x", "coefficient": "y"})
    is_passive = state == "passive"
    drawn = Chart("", "", "φ (°)", symbol, lines, log=is_passive)
    scale = ", on a logarithmic scale" if is_passive else ""
    caption = f"{symbol} against φ for three values of the wall friction{scale}."
    yield Figure(f"coefficients/{state}", partial(chart, drawn), caption, live=True)
    if is_passive:
        return
    heights = rows[rows["phi"] == CHARTED_PHI].dropna(subset="height_over_h")
    heights = joined_rows(heights[heights["delta"] > 0], ["delta"], ["height_over_h"])
    smooth = rows[(rows["phi"] == CHARTED_PHI) & (rows["delta"] == 0)]
    labels = {label.first: label for label in heights["method"]}
    smooth = smooth.assign(method=smooth["method"].map(labels)).dropna(subset="method")
    lines = pd.concat([smooth, heights]).assign(panel="")
    lines = lines.assign(x=lines["delta"] / CHARTED_PHI, y=lines["height_over_h"])
    yield Figure(
        "coefficients/height",
        partial(chart, Chart("", "", "δ/φ", "height of the resultant, h/H", lines)),
        f"The height of the active resultant for φ = {CHARTED_PHI}°. A triangular distribution "
        "has h/H = 1/3, and the arching theories raise it.",
    )
