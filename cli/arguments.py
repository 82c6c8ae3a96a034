"""The words of a command: shared options, their parsing, and how they were typed."""

import math
import os
import re
import shlex
import shutil
import sys
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from ..datasets.formats.cases import read_case_with_notes
from ..datasets.formats.schema import as_angle
from ..solvers.case import Case
from ..solvers.method import OptionError
from ..validation.runs import registry
from ..validation.runs.cache import default_folder
from ..validation.runs.runner import Progress, Runner
from . import output

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of tables.")]
CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).")]
DatasetName = Annotated[str, typer.Argument(metavar="DATASET", help="A shipped id or a folder.")]
Folders = Annotated[
    list[Path] | None,
    typer.Option("--datasets", metavar="DIR", help="A folder of your own datasets; repeatable."),
]
Methods = Annotated[
    list[str] | None,
    typer.Option("--method", metavar="NAME", help="Repeatable. Default: every analytic method."),
]
Options = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="KEY=VALUE", help="An option of a method; repeatable."),
]
Jobs = Annotated[
    int | None,
    typer.Option(min=1, max=256, metavar="N", help="Processes. Default: one a core, at most 8."),
]
Tie = Annotated[
    str | None, typer.Option(metavar="delta=phi", help="Tie δ to φ, or to a share: delta=2/3*phi.")
]
Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE", help="A Python file with your methods; repeatable."),
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither read nor write the cache.")]


def _if_verbose(wanted: bool) -> None:
    if wanted:
        output.show_steps(True)


Verbose = Annotated[
    bool, typer.Option("--verbose", "-v", callback=_if_verbose, help="Show the solvers' steps.")
]

PICTURES = (".png", ".svg", ".pdf")


def runner(jobs: int | None, progress: Progress, no_cache: bool) -> Runner:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return Runner(jobs or min(cores or 1, 8), progress, None if no_cache else default_folder())


def case(file: Path) -> Case:
    """Read a case file, and warn of its numbers that look wrong."""
    found, notes = read_case_with_notes(file)
    output.complain("warning", *notes)
    return found


def pairs(flag: str, items: Iterable[str] | None) -> dict[str, str]:
    """Read ``KEY=VALUE`` items into a dictionary."""
    found: dict[str, str] = {}
    for item in items or ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals and value):
            raise OptionError(f"{flag} takes KEY=VALUE, not {item!r}")
        if key in found:
            raise OptionError(f"{flag} gives {key} twice")
        found[key] = value
    return found


def value(text: str) -> Any:
    """Read a number, a switch, a list or a table as TOML does; anything else is a word."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return as_angle(text)


def words(text: str | None) -> list[str]:
    """Split a list that is separated by commas."""
    return [word.strip() for word in text.split(",")] if text else []


def quantity(name: str) -> str:
    """Return a quantity's full name.

    On a command line the horizontal thrust may be just ``thrust``.
    """
    return "thrust_horizontal" if name == "thrust" else name


def finite(flag: str, text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise OptionError(f"{flag}: {text!r} is not a finite number")


def check_picture(flag: str, path: Path | None) -> None:
    if path is not None and path.suffix.lower() not in PICTURES:
        raise OptionError(f"{flag}: {path} must end in {', '.join(PICTURES)}")


def share(text: str | None) -> float | None:
    """δ/φ from delta=phi, delta=0.5*phi, delta=2/3phi, delta=phi/2 or delta=0."""
    if text is None:
        return None
    number = r"(\d+\.?\d*|\.\d+)"
    compact = "".join(text.split())
    match = re.fullmatch(
        rf"delta=(?:{number}(?:/{number})?\*?)?phi(?:\*{number})?(?:/{number})?", compact
    )
    if compact == "delta=0":
        return 0.0
    if match:
        times, over, again, under = (float(part or 1) for part in match.groups())
        if over and under:
            return times * again / (over * under)
    raise OptionError(f"--tie: write {text!r} as delta=phi, delta=2/3*phi or delta=0")


def load(plugins: Iterable[Path] | None) -> None:
    for path in plugins or ():
        registry.load_plugin(path)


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
