"""Tables with a row for each method."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from ...validation.comparing.twins import SAME
from .. import labels
from ..document import Block, Details, Line, Shaded, Table, plain
from ..words import MISSING, absent

WARNED_NOTE = (
    f"{labels.WARNED} computed outside the method's assumptions; {MISSING} not computed; "
    f"methods joined by = agree within {SAME:.2%}."
)
WIDEST = 7


def folded(table: Table) -> Iterator[Block]:
    """The table, less the methods that are outside their assumptions, which fold away under it."""
    top, rest = table.rows[: table.pinned], table.rows[table.pinned :]
    outside = [row for row in rest if labels.is_outside(plain(row[0]))]
    inside = [row for row in rest if not labels.is_outside(plain(row[0]))]
    if inside or not outside:
        yield replace(table, rows=[*top, *inside])
    if outside:
        count = sum(len(labels.members(plain(row[0]))) for row in outside)
        caption = table.caption and f"{table.caption}: outside their assumptions"
        yield Details(
            f"{count} outside their assumptions" if count > 1 else "1 outside its assumptions",
            [replace(table, rows=[*top, *outside], caption=caption)],
            unfolded=not inside,
        )


def by_method(
    rows: pd.DataFrame,
    column: str,
    headers: Mapping[Any, Line],
    cell: Callable[[Any], Line],
    caption: str,
    top: Mapping[Any, Line] | None = None,
    order: Sequence[str] = (),
) -> Iterator[Block]:
    """Methods down, ``column``'s values across, in as many tables as fit a page.

    ``top`` fills a first row of measured values. Methods that are in ``order`` come in that order.
    """
    cells = {(row.method, getattr(row, column)): cell(row) for row in rows.itertuples()}
    places = {name: place for place, name in enumerate(order)}
    methods = sorted(
        rows["method"].unique(), key=lambda name: places.get(labels.members(name)[0], len(places))
    )
    keys = list(headers)
    for start in range(0, len(keys), WIDEST):
        shown = keys[start : start + WIDEST]
        body: list[list[Line]] = [["measured", *(top[key] for key in shown)]] if top else []
        body += [
            [method, *(cells.get((method, key), MISSING) for key in shown)]
            for method in methods
            if any((method, key) in cells for key in shown)
        ]
        title = f"{caption}, continued" if start else caption
        header = ["method", *(headers[key] for key in shown)]
        yield from folded(Table(header, body, title, pinned=int(bool(top))))


def shaded(text: str, error: Any) -> Shaded | str:
    """A cell whose background shows the size of a relative error."""
    if absent(error):
        return text
    tones = ((0.1, "good"), (0.25, "fair"), (0.5, "poor"), (math.inf, "bad"))
    return Shaded(text, next(tone for limit, tone in tones if abs(error) <= limit))


def mark(method: str, warned: object) -> str:
    """For a cell in a method's row, unless the method's label bears the mark already."""
    return labels.mark(warned and not labels.is_outside(method))


def coverage(row: Mapping[Any, Any], tests: int) -> str:
    """Say how many tests a ranked method covers, and on how many it is outside its assumptions."""
    text = f"{row['tests_covered']} of {tests}"
    if 0 < row["tests_warned"] < row["tests_covered"]:
        text += f" ({row['tests_warned']} {labels.WARNED})"
    return text
