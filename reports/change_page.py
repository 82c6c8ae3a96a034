"""The difference between two reports, as one page that needs no other file."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ..validation.comparing.changes import Difference
from ..validation.comparing.moved_profiles import MovedProfile
from ..validation.running.runner import Runner
from .changes import change_tables
from .document import Block, Figure, Heading, Page, Paragraph
from .figures import changes as figures
from .files import pictures_of
from .html import render_html

MOST_VALUES, MOST_PROFILES = 12, 6
# The tables of solves. The others follow from these, and are drawn only if none of these moved.
SOLVES = ("results", "predictions", "exact", "verification")


def change_page(found: Difference, moved: Sequence[MovedProfile], headline: str, most: int) -> str:
    """Before and after for what moved most, and then the ``most`` largest changes in a table."""
    blocks: list[Block] = [Paragraph(headline)]
    if drawn := [*_values(found.changes), *_profiles(moved)]:
        blocks += [Heading("What moved most"), *drawn]
    if len(found.changes):
        blocks += [Heading("The changes"), *change_tables(found, most)]
    page = Page("diff.html", "What changed between two reports", blocks)
    return render_html(page, (), "", dict(pictures_of([page], Runner())), alone=True)


def _values(changes: pd.DataFrame) -> Iterator[Block]:
    moved = changes[(changes["change"] == "moved") & changes["relative"].notna()]
    solves = moved[moved["table"].isin(SOLVES)]
    moved = solves if len(solves) else moved
    known = moved["reference"].abs() > 0
    for name, rows in (("known", moved[known]), ("other", moved[~known])):
        rows = rows.drop_duplicates(["method", "case"]).head(MOST_VALUES)
        if rows.empty:
            continue
        names = [
            f"{row['method']}: {row['case'][:50]}\n{row['quantity'][:60]}"
            for row in rows.to_dict("records")
        ]
        base = rows["reference" if name == "known" else "old"].to_numpy(float)
        before, after = (
            (rows[key].to_numpy(float) - base) / np.abs(base) for key in ("old", "new")
        )
        against = "the measurement or the exact answer" if name == "known" else "the old value"
        yield Figure(
            name,
            partial(figures.values, names, before, after, f"difference from {against} (%)"),
            f"The largest change on each wall, against {against}.",
            live=True,
        )


def _profiles(moved: Sequence[MovedProfile]) -> Iterator[Block]:
    if shown := moved[:MOST_PROFILES]:
        caption = f"Of the profiles that moved, {len(shown)} of {len(moved)}, the largest first."
        yield Figure("profiles", partial(figures.profiles, shown), caption, live=True)
