"""Tables with a row for each method."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from ..document import Line, Shaded, Table
from ..words import MISSING, absent

WARNED = "†"
WARNED_NOTE = f"{WARNED} computed outside the method's assumptions; {MISSING} not computed."
WIDEST = 7


def by_method(
    rows: pd.DataFrame,
    methods: Sequence[str],
    column: str,
    headers: Mapping[Any, Line],
    cell: Callable[[Any], Line],
    caption: str,
    top: Mapping[Any, Line] | None = None,
) -> Iterator[Table]:
    """Methods down, ``column``'s values across, in as many tables as fit a page.

    ``top`` fills a first row of measured values.
    """
    cells = {(row.method, getattr(row, column)): cell(row) for row in rows.itertuples()}
    keys = list(headers)
    for start in range(0, len(keys), WIDEST):
        shown = keys[start : start + WIDEST]
        body: list[list[Line]] = [["measured", *(top[key] for key in shown)]] if top else []
        body += [
            [method, *(cells.get((method, key), MISSING) for key in shown)]
            for method in methods
            if any((method, key) in cells for key in shown)
        ]
        yield Table(["", *(headers[key] for key in shown)], body, "" if start else caption)


def shaded(text: str, error: Any) -> Shaded | str:
    """A cell whose background shows the size of a relative error."""
    if absent(error):
        return text
    tones = ((0.1, "good"), (0.25, "fair"), (0.5, "poor"), (math.inf, "bad"))
    return Shaded(text, next(tone for limit, tone in tones if abs(error) <= limit))


def mark(warned: object) -> str:
    return f" {WARNED}" if warned else ""
