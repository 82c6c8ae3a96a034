"""What changed between two sets of results: a short table, a few sentences, and a page of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from ..validation.comparison.changes import Difference, MovedProfile
from . import words
from .document import Block, Figure, Heading, Page, Paragraph, Table
from .figures import changes as figures
from .html import render_html
from .labels import Names
from .pictures import picture

# The rows that a table of changes shows, unless more are asked for.
MOST_ROWS = 10
# The values and the profiles that a page of changes draws.
MOST_VALUES, MOST_PROFILES = 12, 6
_QUANTITIES = {
    "thrust_horizontal": "thrust",
    "thrust_vertical": "vertical thrust",
    "warnings": "number of warnings",
}


def change_table(found: Difference, most: int = MOST_ROWS) -> Table:
    """List the leading change of each method on each wall, thrusts first and largest first."""
    leading = _leading(found)
    rows = []
    for change in leading.head(most).to_dict("records"):
        row = [change["method"], _wall_name(change), _quantity_name(change)]
        row += [words.number(change["old"], 5), words.number(change["new"], 5)]
        rows.append([*row, _size(change), _direction(change)])
    shown = f"The first {len(rows)} of {len(leading):,} rows" if most < len(leading) else "All rows"
    header = ["method", "wall", "quantity", "before", "after", "change", "direction"]
    caption = f"{shown}: thrusts before other values, and large changes before small"
    return Table(header, rows, caption, "lllrrrl")


def change_summary(found: Difference) -> list[str]:
    """Say how many rows moved, what their walls have in common, and which way they went."""
    leading = _leading(found)
    counts = Counter(leading["method"])
    methods = words.listing((f"{name} ({count:,})" for name, count in counts.most_common()), 8)
    sentences = [f"{words.count(len(leading), 'row')} moved: {methods}."]
    if leading["change"].isin(["appeared", "vanished"]).all():
        sentences = [f"{words.count(len(leading), 'row')} came or went: {methods}."]
    if found.shared_features:
        sentences.append(f"Walls moved only with {words.listing(found.shared_features)}.")
    if found.shared_keys:
        sentences.append(f"The keys that they have in common: {', '.join(found.shared_keys)}.")
    for known, answer in (("exact", "the exact answer"), ("measured", "the measurement")):
        ways = Counter(found.changes.loc[found.changes["known"] == known, "direction"])
        if ways["towards"] or ways["away"]:
            sentences.append(
                f"Where {answer} is known, {words.count(ways['towards'], 'value')} moved towards "
                f"it and {ways['away']:,} away from it."
            )
    return sentences


def _leading(found: Difference) -> pd.DataFrame:
    return found.changes.drop_duplicates(["method", "case"])


def _wall_name(change: dict[Any, Any]) -> str:
    """Name the wall: a test by its id and its description, and a drawn wall by the latter."""
    case, wall = str(change["case"]), str(change["wall"])
    if not wall:
        return case
    return wall if "=" in case else f"{case}: {wall}"


def _quantity_name(change: dict[Any, Any]) -> str:
    """Name the quantity that changed, without the underscores of a column's name."""
    name = str(change["quantity"])
    for column, label in _QUANTITIES.items():
        name = name.replace(column, label)
    return name.replace("_over_gamma_h", "/γH").replace("_", " ")


def _size(change: dict[Any, Any]) -> str:
    if change["change"] != "moved":
        return str(change["detail"] or change["change"])
    if words.absent(change["relative"]):
        return "from zero"
    percentage = 100 * change["relative"]
    return f"{'+' if percentage > 0 else ''}{words.number(percentage, 3)}%"


def _direction(change: dict[Any, Any]) -> str:
    if not change["direction"]:
        return ""
    is_closer = change["direction"] == "towards"
    if change["known"] == "perfect":
        return "better" if is_closer else "worse"
    way = "towards" if is_closer else "away from"
    return f"{way} {words.number(change['reference'])} ({change['known']})"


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
            fill(f"{row['method']}: {_wall_name(row)}; {_quantity_name(row)}", 75, max_lines=3)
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
