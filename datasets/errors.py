"""Faults in users' files, each with its place and cause."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path


@dataclass(frozen=True)
class Fault:
    """Something wrong or suspicious in the input; ``str`` gives it as one line.

    Parameters
    ----------
    file : pathlib.Path or str
        The file, or the argument between backticks.
    cause : str
        What is wrong.
    line : int, optional
        Counted from 1.
    field : str, optional
        The key or column.
    """

    file: Path | str
    cause: str
    line: int | None = None
    field: str | None = None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else str(self.file)
        return ": ".join(part for part in (place, self.field, self.cause) if part)


class InputError(ValueError):
    """Input that cannot be used.

    Parameters
    ----------
    *faults : Fault
        Every fault that was found; they are kept as ``faults``.
    """

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = tuple(dict.fromkeys(faults))

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def suggest(word: str, known: Iterable[str]) -> str:
    """Return the nearest known word, or else all of them, as the end of a message."""
    words = list(known)
    near = get_close_matches(word.lower(), words, n=1)
    return f"did you mean {near[0]!r}?" if near else f"choose from {', '.join(words)}"
