"""Tables and figures with a row or a line for each method.

Methods that give the same numbers appear once, and those outside their assumptions are marked.
"""

import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...fem.methods import NUMERICAL
from ...solvers.method import Method
from ...validation.comparison.table import coinciding_groups
from ..document import Line, Shaded, Table
from ..labels import DAGGER, Daggered, Label, marked, unqualified
from ..words import MISSING, absent

SHADING = (
    "Shading shows the size of the error: blue up to 10%, pale blue to 25%, pale orange to 50% "
    "and orange beyond."
)
WIDEST = 7


def is_numerical(method: Label | str) -> bool:
    """Tell whether a method is numerical, with or without an assumed dilation.

    These are never joined or folded away.
    """
    return unqualified(Label.of(method).first) in (each.name for each in NUMERICAL)


def joined(numbers: Mapping[str, ArrayLike], outside: Container[str]) -> dict[str, Label]:
    """Return the label of each group of methods that coincide, by its first method."""
    found = {name: Label.of(name) for name in numbers if is_numerical(name)}
    for warned in (False, True):
        own = {k: v for k, v in numbers.items() if (k in outside) == warned and k not in found}
        found |= {group[0]: Label(tuple(group), warned) for group in coinciding_groups(own)}
    return {name: found[name] for name in numbers if name in found}


def joined_rows(
    rows: pd.DataFrame, keys: Sequence[str], values: Sequence[str], warned: str = ""
) -> pd.DataFrame:
    """Return the rows of each group's first method, under the group's label.

    A method is outside its assumptions if its column ``warned`` says so in every row.
    """
    if rows.empty:
        return rows
    compared = [*values, "is_warned"]
    marked = rows.assign(is_warned=rows[warned].astype(bool) if warned else False, same=0)
    place = marked.groupby([*keys, "same"], dropna=False).ngroup().to_numpy()
    table, numbers, outside = marked[compared].to_numpy(float), {}, set()
    for method, own in marked.groupby("method", sort=False).indices.items():
        grid = np.full((place.max() + 1, len(compared)), np.nan)
        grid[place[own]] = table[own]
        numbers[str(method)] = grid.ravel()
        if table[own, -1].all():
            outside.add(str(method))
    found = joined({name: numbers[name] for name in rows["method"].unique()}, outside)
    kept = rows[rows["method"].isin(found)]
    return kept.assign(method=kept["method"].map(found))


def unopened(
    shown: Iterable[Label], order: Sequence[str], methods: Sequence[Method]
) -> tuple[Label, ...]:
    """Return the labels that a figure hides at first, given the methods' ``order``, closest first.

    It opens with the numerical methods, and with the closest of each family that is within its
    assumptions. If no theory is, it opens with the closest of all.
    """
    families = {method.name: method.family or method.name for method in methods}
    theories = [label for label in shown if not is_numerical(label)]
    places = {name: place for place, name in enumerate(order)}
    theories.sort(key=lambda label: places.get(label.first, len(places)))
    closest: dict[str, Label] = {}
    for label in (each for each in theories if not each.is_outside):
        for name in label.members:
            closest.setdefault(families[name], label)
    opened = [*closest.values()] or theories[:1]
    return tuple(label for label in theories if label not in opened)


def by_method(
    table: Table,
    rows: pd.DataFrame,
    column: str,
    headers: Mapping[Any, Line],
    cell: Callable[[Any], Line],
    order: Sequence[str],
    top: Mapping[Any, Line] | None = None,
) -> Iterator[Table]:
    """Fill as many copies of a table as it takes, with labels down and ``column``'s values across.

    Methods that are in ``order`` come in that order. ``top`` fills a first row of measured values.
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
        header = ["method", *(headers[key] for key in shown)]
        caption = table.caption + (" (continued)" if start else "")
        yield replace(table, header=header, rows=body, caption=caption, pinned=int(bool(top)))


def shaded(text: str, error: Any) -> Shaded | str:
    """Return a cell whose background shows the size of a relative error."""
    if absent(error):
        return text
    tones = ((0.1, "good"), (0.25, "fair"), (0.5, "poor"), (math.inf, "bad"))
    return Shaded(text, next(tone for limit, tone in tones if abs(error) <= limit), SHADING)


def mark(text: str, method: Label, warned: object) -> str:
    """Put a dagger on a cell in a method's row, unless the method's label has it already."""
    return marked(text, warned and not method.is_outside)


def partly_outside(text: str, tests_warned: int, tests: int, method: Label) -> str:
    """Add on how many of its tests a method is outside its assumptions, unless its label says."""
    if 0 < tests_warned < tests:
        return Daggered(f"{text} ({tests_warned}\u00a0{DAGGER})")
    return mark(text, method, tests_warned)
