"""The command as the user typed it, from which another can be suggested."""

import os
import shlex
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple


class Typed(NamedTuple):
    """The words that start the program, and those that follow."""

    program: list[str]
    words: list[str]

    @classmethod
    def of(cls, arguments: list[str] | None) -> "Typed":
        """Return this process's command line, or else one with these arguments."""
        if arguments is not None:
            return cls(["earthbench"], arguments)
        return cls(_program(), sys.argv[1:])

    def other(self, *words: object) -> str:
        """Return another command, which begins as this one did."""
        return shlex.join([*self.program, *map(str, words)])

    def answered(self, answer: Mapping[str, Any]) -> str:
        """Return this command with an answer's options in place of any of the same name."""
        kept, is_a_value = [], False
        for word in self.words:
            name = word.partition("=")[0].removeprefix("--no-").removeprefix("--")
            is_replaced = word.startswith("--") and name in answer
            if not (is_replaced or is_a_value):
                kept.append(word)
            is_a_value = is_replaced and "=" not in word and answer[name] is not True
        for name, value in answer.items():
            kept += _option(f"--{name}", value)
        return self.other(*kept)


def _option(flag: str, value: Any) -> list[str]:
    if value is True:
        return [flag]
    text = value if isinstance(value, str) else ",".join(value)
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def _program() -> list[str]:
    """Return ``./run``, ``python -m earthbench.cli``, or the script by the name that finds it."""
    if wrapper := os.environ.pop("EARTHBENCH_COMMAND", ""):
        return [wrapper]
    script = Path(sys.argv[0])
    if script.name == "__main__.py":
        return sys.orig_argv[: len(sys.orig_argv) - len(sys.argv) + 1]
    found = shutil.which(script.stem)
    return [
        script.stem
        if found and Path(found).with_suffix("") == script.with_suffix("")
        else sys.argv[0]
    ]
