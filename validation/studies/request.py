"""What a report is asked to cover."""

from dataclasses import dataclass

from ...datasets.catalogue import Catalogue
from ...solvers.method import Method


@dataclass(frozen=True)
class Request:
    """The datasets, and the methods with their options set.

    The methods that the user has ``named`` are never folded away. Only a report that ``is_full``
    has the pages that need no dataset.
    """

    catalogue: Catalogue
    methods: list[Method]
    named: set[str]
    fem: bool
    is_full: bool
