"""Work that the solves of one wall share, held by whoever runs them."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")

# Enough for the walls that a fit varies between two steps of its search.
KEPT = 4


class Workspace:
    """The analyses of the last few walls. It belongs to one thread, and changes no result."""

    def __init__(self) -> None:
        self._analyses: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[type["Workspace"], tuple[()]]:
        """Send another process an empty one."""
        return Workspace, ()

    def analysis(self, kind: Callable[..., T], *arguments: Hashable) -> T:
        """Return ``kind(*arguments)``, making it only if it is not kept already."""
        key = kind, arguments
        found: T = self._analyses.pop(key, None) or kind(*arguments)
        self._analyses[key] = found
        if len(self._analyses) > KEPT:
            del self._analyses[next(iter(self._analyses))]
        return found
