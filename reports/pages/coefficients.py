"""Ka and Kp as tables and charts, and the sketch that defines the symbols."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from ...validation.charts import Chart
from ...validation.known_answers import KnownAnswers
from ...validation.verification.exact_solution import DELTA_STEP, PHIS, TABLED_ROUGHNESS
from .. import labels, words
from ..document import Block, Figure, Heading, Link, Page, Paragraph, Table
from ..figures.charts import chart
from ..figures.sketch import sketch
from .tables import joined_rows

SYMBOLS = {"active": "Ka", "passive": "Kp"}
TABLED, CHARTED = ("slip-line", "coulomb"), ("0", "φ/2", "φ")
DEFINITION = "The coefficient is the horizontal thrust over γH²/2, not the inclined thrust."


def page(known: KnownAnswers) -> Page:
    """Return the page: the notation, and then each limit state's coefficients."""
    notation = (
        "What do the symbols mean? The wall is H high, and z is the depth. The soil's friction "
        "angle is φ and the wall's is δ. The batter b and the slope β are positive as drawn. The "
        "thrust P acts at a height h. S is the wall's greatest displacement in translation (T), or "
        "in rotation about the base (RB) or the top (RT); the active direction is shown."
    )
    opening = (
        f"These values are for a vertical wall that translates, in level, dry sand. {DEFINITION} "
        "The slip-line solution is the exact one, for associated flow. "
    )
    ending = (
        " has every theory that is within its assumptions, with h/H and K0. For other angles or "
        "walls, use the commands “earthbench solve” and “earthbench sweep --chart coefficient”."
    )
    blocks: list[Block] = [
        Paragraph((opening, Link("coefficients.csv", "coefficients.csv"), ending)),
        Figure("coefficients/notation", sketch, notation),
    ]
    for state, symbol in SYMBOLS.items():
        rows = known.coefficients[known.coefficients["state"] == state]
        blocks.append(Heading(f"The {state} coefficient, {symbol}", anchor=f"coefficients-{state}"))
        blocks += [_chart(rows, state), *_tables(rows, symbol)]
    return Page("coefficients.html", "Earth pressure coefficients", blocks, "Ka and Kp")


def _at_share(rows: pd.DataFrame, written: str) -> pd.DataFrame:
    return rows[np.isclose(rows["delta"], TABLED_ROUGHNESS[written] * rows["phi"])]


def _tables(rows: pd.DataFrame, symbol: str) -> Iterator[Block]:
    for method, own in rows[rows["method"].isin(TABLED)].groupby("method"):
        lines = {f"{d}°": own[own["delta"] == d] for d in range(0, PHIS[-1] + 1, DELTA_STEP)}
        lines |= {written: _at_share(own, written) for written in ("φ/3", "φ/2", "2φ/3")}
        body = []
        for delta, line in lines.items():
            values = dict(zip(line["phi"], line["coefficient"], strict=True))
            body.append([delta, *(words.number(values.get(phi), 3) for phi in PHIS)])
        header = ["δ", *(f"φ = {phi}°" for phi in PHIS)]
        caption, name = f"What is {symbol} by {labels.shown(method)}?", f"{symbol}-{method}"
        yield Table(header, body, caption, "lr", 0, [DEFINITION], name, "coefficients.csv")


def _chart(rows: pd.DataFrame, state: str) -> Figure:
    symbol = SYMBOLS[state]
    panels = pd.concat(_at_share(rows, each).assign(panel=f"δ = {each}") for each in CHARTED)
    panels = joined_rows(panels, ["phi", "panel"], ["coefficient"])
    lines = panels.rename(columns={"phi": "x", "coefficient": "y"})
    drawn = Chart("", "", "φ (°)", symbol, lines, log=state == "passive")
    caption = f"How far apart are the theories' values of {symbol}?"
    return Figure(f"coefficients/{state}", partial(chart, drawn), caption, live=True)
