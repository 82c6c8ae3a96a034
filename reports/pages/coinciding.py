"""Methods that give the same numbers appear once, and those outside their assumptions apart."""

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...fem.methods import NUMERICAL
from ...solvers.method import Method
from ...solvers.result import Result
from ...validation.comparison.table import coinciding_groups
from ..labels import Label, unqualified

# Where profiles are compared, as shares of the height. Some theories are singular at the foot.
SHARES = np.linspace(0, 0.98, 25)


def is_numerical(method: Label | str) -> bool:
    """Tell whether a method is numerical, with or without an assumed dilation.

    These are never joined or folded away.
    """
    return unqualified(Label.of(method).first) in (each.name for each in NUMERICAL)


def is_always_outside(ranked: Any) -> Any:
    """Tell, of a ranking's rows, which methods are outside their assumptions on all their tests."""
    return ranked["tests_warned"] == ranked["tests_covered"]


def joined(numbers: Mapping[str, ArrayLike], outside: Container[str]) -> dict[str, Label]:
    """Return the label of each group of methods that coincide, by its first method."""
    found = {name: Label.of(name) for name in numbers if is_numerical(name)}
    for warned in (False, True):
        own = {k: v for k, v in numbers.items() if (k in outside) == warned and k not in found}
        found |= {group[0]: Label(tuple(group), warned) for group in coinciding_groups(own)}
    return {name: found[name] for name in numbers if name in found}


def joined_profiles(results: Iterable[Result], height: float) -> dict[str, Label]:
    """Return the label of each group of results whose profiles coincide, by its first method."""
    drawn = [(result, result.profile) for result in results if result.profile]
    numbers = {result.method: profile.at(SHARES * height) for result, profile in drawn}
    return joined(numbers, {result.method for result, _ in drawn if result.warnings})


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
