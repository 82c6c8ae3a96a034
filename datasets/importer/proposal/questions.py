"""What the user has said about a file, and stopping to ask for more."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import Fault, InputError
from ...files.numbers import Decimal


@dataclass(frozen=True)
class Stated:
    """The arguments of ``import_points`` that say how to take the cells."""

    columns: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    displacement: tuple[str, ...] = ()
    stages: tuple[str, ...] = ()
    offsets: tuple[str, ...] = ()
    series: str | None = None
    decimal: Decimal | None = None
    limit: str | None = None
    zero: bool | None = None
    width: str | None = None
    computed: bool = False


class Question(InputError):
    """A file that can be read in more ways than one, or in none.

    ``answer`` holds arguments of ``import_points`` that give one of those readings. It is empty
    unless the file's own words support one.
    """

    def __init__(self, *faults: Fault, answer: dict[str, Any] | None = None) -> None:
        super().__init__(*faults)
        self.answer = answer or {}


def question(path: Path, cause: str, **answer: Any) -> Question:
    """Make a question about a whole file."""
    return Question(Fault(path, cause), answer=answer)
