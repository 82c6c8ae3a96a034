"""The difference between two reports, as one page that needs no other file."""

from collections.abc import Iterator, Sequence
from functools import partial
from textwrap import fill

import numpy as np
import pandas as pd

from ..validation.comparing.changes import Difference
from ..validation.comparing.moved_profiles import MovedProfile
from .changes import change_summary, change_table, quantity_words, wall_words
from .document import Block, Figure, Heading, Page, Paragraph
from .figures import changes as figures
from .figures.picture import picture
from .html import render_html
from .labels import Names

MOST_VALUES, MOST_PROFILES = 12, 6


def change_page(found: Difference, moved: Sequence[MovedProfile], headline: str, most: int) -> str:
    """Return a page with a table of the ``most`` leading changes, and plots of what moved most."""
    blocks: list[Block] = [Paragraph(headline)]
    if len(found.changes):
        blocks += [Paragraph(" ".join(change_summary(found))), change_table(found, most)]
    if drawn := [*_values(found.changes), *_profiles(moved)]:
        blocks += [Heading("What moved most"), *drawn]
    page = Page("diff.html", "What changed", blocks)
    pictures = {
        each.name: picture(each, Names(), ()) for each in blocks if isinstance(each, Figure)
    }
    return render_html(page, (), "", pictures, alone=True).decode()


def _values(changes: pd.DataFrame) -> Iterator[Block]:
    moved = changes[(changes["change"] == "moved") & changes["relative"].notna()]
    # What is derived from the predictions is drawn only if none of those moved.
    predictions = moved[~moved["is_derived"].astype(bool)]
    moved = predictions if len(predictions) else moved
    known = moved["reference"].abs() > 0
    for name, rows in (("known", moved[known]), ("other", moved[~known])):
        rows = rows.drop_duplicates(["method", "case"]).head(MOST_VALUES)
        if rows.empty:
            continue
        names = [
            fill(f"{row['method']}: {wall_words(row)}; {quantity_words(row)}", 75, max_lines=3)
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
