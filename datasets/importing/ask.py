"""Stopping to ask, with an answer that would let the reading go on."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import Fault, InputError
from ..files.numbers import Decimal


@dataclass(frozen=True)
class Stated:
    """What the user has said about a file: the arguments of ``import_points``."""

    columns: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    series: str | None = None
    decimal: Decimal | None = None
    displacement: tuple[str, ...] = ()
    limit: str | None = None


class Question(InputError):
    """A file that can be read in more ways than one, or in none.

    ``answer`` holds arguments of ``import_points`` that give one of those readings. It is empty if
    any would be a guess against the file's own words.
    """

    def __init__(self, *faults: Fault, answer: dict[str, Any] | None = None) -> None:
        super().__init__(*faults)
        self.answer = answer or {}


def question(path: Path, cause: str, **answer: Any) -> Question:
    return Question(Fault(path, cause), answer=answer)
