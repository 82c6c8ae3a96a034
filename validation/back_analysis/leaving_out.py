"""Leaving tests out of a fit in turn, so that each is predicted by values that have not seen it."""

from collections.abc import Hashable, Sequence


def turns(units: Sequence[Hashable], most: int | None = None) -> list[list[int]]:
    """Return the places of the tests that each turn leaves out.

    Tests of one unit, such as a group, go together. Units beyond the ``most`` share the turns.
    """
    numbers = {unit: number for number, unit in enumerate(dict.fromkeys(units))}
    found: dict[int, list[int]] = {}
    for place, unit in enumerate(units):
        found.setdefault(numbers[unit] % (most or len(numbers)), []).append(place)
    return list(found.values())
