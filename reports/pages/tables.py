"""Tables with a row for each method."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from ..document import Block, Line, Shaded, Table
from ..labels import DAGGER, Daggered, Label, marked
from ..words import MISSING, absent

SHADING = (
    "Shading shows the size of the error: blue up to 10%, pale blue to 25%, pale orange to 50% "
    "and orange beyond."
)
WIDEST = 7


def by_method(
    rows: pd.DataFrame,
    column: str,
    headers: Mapping[Any, Line],
    cell: Callable[[Any], Line],
    caption: str,
    top: Mapping[Any, Line] | None = None,
    order: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> Iterator[Block]:
    """Yield as many tables as it takes, with labels down and ``column``'s values across.

    ``top`` fills a first row of measured values. Methods that are in ``order`` come in that order.
    """
    cells = {(row.method, getattr(row, column)): cell(row) for row in rows.itertuples()}
    places = {name: place for place, name in enumerate(order)}
    methods = sorted(rows["method"].unique(), key=lambda each: places.get(each.first, len(places)))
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
        yield Table(header, body, title, pinned=int(bool(top)), notes=notes, folds=True)


def shaded(text: str, error: Any) -> Shaded | str:
    """Return a cell whose background shows the size of a relative error."""
    if absent(error):
        return text
    tones = ((0.1, "good"), (0.25, "fair"), (0.5, "poor"), (math.inf, "bad"))
    return Shaded(text, next(tone for limit, tone in tones if abs(error) <= limit), SHADING)


def mark(text: str, method: Label, warned: object) -> str:
    """Put a dagger on a cell in a method's row, unless the method's label has it already."""
    return marked(text, warned and not method.is_outside)


def partly_outside(text: str, tests_warned: int, method: Label) -> str:
    """Add on how many tests a method is outside its assumptions, unless its label says all."""
    if tests_warned and not method.is_outside:
        return Daggered(f"{text} ({tests_warned} {DAGGER})")
    return text


def coverage(row: Mapping[Any, Any], tests: int) -> str:
    """Say how many tests a ranked method covers, and on how many it is outside its assumptions."""
    return partly_outside(f"{row['tests_covered']} of {tests}", row["tests_warned"], row["method"])
