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
from .document import Block, Figure, Heading, Line, Page, Paragraph, Table
from .figures import changes as figures
from .html import render_html
from .labels import Names
from .pictures import picture

# The rows that a table of changes shows, unless more are asked for.
MOST_ROWS = 10
# The values and the profiles that a page of changes draws.
MOST_VALUES, MOST_PROFILES = 12, 6
# The tables that follow from the predictions, and so move whenever those do.
_BOOKKEEPING = (
    "scores", "statistics", "subgroups", "rankings", "head_to_head", "experiments", "calibration",
    "fits", "budgets",
)  # fmt: skip
_VERDICTS = ("better", "worse", "mixed", "no different")
_QUANTITIES = {
    "thrust_horizontal": "thrust",
    "thrust_vertical": "vertical thrust",
    "warnings": "number of warnings",
}


def change_blocks(
    found: Difference, headline: str, most: int = MOST_ROWS
) -> list[Table | Paragraph]:
    """Say whether the measured tests are predicted better, and then what else has changed.

    Each method has one row for each other wall, thrusts first and largest first, up to ``most``.
    """
    if found.changes.empty:
        return [Paragraph(headline)]
    blocks: list[Table | Paragraph] = (
        [_verdict_table(found.verdicts)] if len(found.verdicts) else []
    )
    blocks += [Paragraph(_verdict_sentence(found)), Paragraph(headline)]
    others = _unjudged(_leading(found), found.verdicts)
    if len(others) and most:
        blocks.append(_change_table(others, most))
    return [*blocks, *map(Paragraph, _change_summary(found))]


def _verdict_table(verdicts: pd.DataFrame) -> Table:
    rows: list[list[Line]] = []
    notes = []
    for row in verdicts.to_dict("records"):
        before, after = (words.percent(row[name], 1, "") for name in ("before", "after"))
        verdict = row["verdict"]
        if verdict != "same" and (verdict == "better") != (row["after"] < row["before"]):
            verdict += " as a ratio"
            notes = ["As in a ranking, twice too much and half too little are equally wrong."]
        test = f"{row['dataset']}/{row['test']}"
        rows.append([row["method"], test, _quantity_name(row), before, after, verdict])
    header = ["method", "test", "quantity", "before", "after", "verdict"]
    caption = "The error on each measured test whose prediction moved"
    return Table(header, rows, caption, "lllrrl", notes=notes)


def _verdict_sentence(found: Difference) -> str:
    """Count each method's tests by their verdict, and those on which it has lost a prediction."""
    clauses = []
    for method, rows in found.verdicts.groupby("method"):
        tests = Counter(rows.groupby(["dataset", "test"])["verdict"].agg(_verdict_of_a_test))
        counts = [f"{verdict} on {tests[verdict]:,}" for verdict in _VERDICTS if tests[verdict]]
        moved = words.count(tests.total(), "measured test")
        tally = f"{words.listing(counts)} of the {moved}"
        if len(tests) == 1:
            tally = f"{next(iter(tests))} on {'all' if tests.total() > 1 else 'the'} {moved}"
        clauses.append(f"{method} is {tally} on which it moved")
    changes = found.changes[found.changes["table"] == "results"]
    is_zero = (changes["known"] == "measured") & (changes["reference"] == 0)
    zeros = _unjudged(changes[is_zero & (changes["direction"] != "")], found.verdicts)
    for (name, direction), rows in zeros.groupby(["method", "direction"]):
        way = "towards" if direction == "towards" else "away from"
        at_zero = words.count(rows["case"].nunique(), "test")
        clauses.append(f"{name} moved {way} a measured zero, which has no ratio, on {at_zero}")
    is_lost = (changes["change"] == "status") & changes["old"].notna() & changes["new"].isna()
    is_lost &= changes["known"] == "measured"
    for method, lost in changes[is_lost].groupby("method"):
        tests_lost = words.count(lost["case"].nunique(), "measured test")
        clauses.append(f"{method} no longer predicts a value on {tests_lost}")
    edited = found.verdicts.loc[found.verdicts["is_edited"].astype(bool), ["dataset", "test"]]
    if len(edited):
        tests_edited = words.count(len(edited.drop_duplicates()), "test")
        clauses.append(f"the wall or the measurements of {tests_edited} have changed too")
    if clauses:
        return f"{'; '.join(clauses)}."
    return "No prediction of a measured value moved, so nothing shows whether this is better."


def _verdict_of_a_test(verdicts: pd.Series) -> str:
    """Join the verdicts on a test's quantities."""
    changed = set(verdicts) - {"same"}
    if len(changed) > 1:
        return "mixed"
    return str(changed.pop()) if changed else "no different"


def _leading(found: Difference) -> pd.DataFrame:
    """Return each method's leading change on each wall; bookkeeping only if that is all."""
    answers = found.changes[~found.changes["table"].isin(_BOOKKEEPING)]
    return (answers if len(answers) else found.changes).drop_duplicates(["method", "case"])


def _unjudged(changes: pd.DataFrame, verdicts: pd.DataFrame) -> pd.DataFrame:
    """Return the changes that the table of verdicts does not cover."""
    judged = zip(verdicts["method"], verdicts["dataset"] + "/" + verdicts["test"], strict=True)
    is_judged = pd.MultiIndex.from_frame(changes[["method", "case"]]).isin(list(judged))
    return changes[~is_judged]


def _change_table(changes: pd.DataFrame, most: int) -> Table:
    rows = []
    for change in changes.head(most).to_dict("records"):
        row = [change["method"], _wall_name(change), _quantity_name(change)]
        row += [words.number(change["old"], 5), words.number(change["new"], 5)]
        rows.append([*row, _size(change), _direction(change)])
    header = ["method", "wall", "quantity", "before", "after", "change", "direction"]
    if not any(row[-1] for row in rows):
        header, rows = header[:-1], [row[:-1] for row in rows]
    shown = f": the first {most} of {len(changes):,}" if most < len(changes) else ""
    caption = f"Changes with no verdict{shown}, thrusts first and largest first"
    return Table(header, rows, caption, "lllrrrl")


def _change_summary(found: Difference) -> Iterator[str]:
    """Say how many rows moved, what their walls have in common, and which way they went."""
    leading = _leading(found)
    counts = Counter(leading["method"])
    methods = words.listing((f"{name} ({count:,})" for name, count in counts.most_common()), 8)
    verb = "came or went" if leading["change"].isin(["appeared", "vanished"]).all() else "moved"
    yield f"{words.count(len(leading), 'row')} {verb}: {methods}."
    if found.shared_features:
        yield f"Walls moved only with {words.listing(found.shared_features)}."
    if found.shared_keys:
        yield f"The keys that they have in common: {', '.join(found.shared_keys)}."
    ways = Counter(found.changes.loc[found.changes["known"] == "exact", "direction"])
    if ways["towards"] or ways["away"]:
        yield (
            f"Where the exact answer is known, {words.count(ways['towards'], 'value')} moved "
            f"towards it and {ways['away']:,} away from it."
        )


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
    blocks: list[Block] = [*change_blocks(found, headline, most)]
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
