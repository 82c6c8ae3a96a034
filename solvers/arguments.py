"""Arguments that take several things, and so also take one."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def listed(items: T | Iterable[T]) -> tuple[T, ...]:
    """Return the items; a single name, path or object counts as one, not as its letters."""
    if isinstance(items, Iterable) and not isinstance(items, str):
        return tuple(items)
    return (items,)
