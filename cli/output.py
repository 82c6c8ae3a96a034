"""Results go to stdout; messages and progress go to stderr.

A message writes an argument between backticks, with or without a value: `units` or
`units=['m', 'kPa']`. These become --units and --units m,kPa.
"""

import ast
import json
import logging
import math
import re
import shlex
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..validation.runs.runner import WHOLE_JOB, Progress

_SAME_NAME = (
    "append", "case", "citation", "columns", "decimal", "displacement", "encoding", "fem", "force",
    "free", "limit", "offsets", "only", "out", "recipe", "scheduler", "series", "stages", "test",
    "tie", "tolerance", "units", "vary", "width", "zero",
)  # fmt: skip
_FLAGS = {
    **{name: f"--{name}" for name in _SAME_NAME},
    "changes": "--set",
    "computed_by": "--computed-by",
    "name": "--id",
    "options": "--option",
    "points": "POINTS",
    "quantities": "--quantity",
    "scalars": "--observe",
    "setup": "--from",
    "tests": "--test",
}
_ARGUMENT = re.compile(rf"`({'|'.join(_FLAGS)})(?:=([^`]+))?`")


def with_flags(message: str) -> str:
    """Return the message with each argument written as it would be typed."""
    return _ARGUMENT.sub(_as_typed, message)


def _as_typed(match: re.Match[str]) -> str:
    flag = _FLAGS[match[1]]
    if match[2] in (None, "True"):
        return flag
    if match[2] == "False":
        return f"--no-{flag[2:]}"
    try:
        value = ast.literal_eval(match[2])
    except (ValueError, SyntaxError):  # a user's own text, quoted in the message
        return match[0]
    words = value if isinstance(value, list) else [value]
    return f"{flag} {shlex.quote(','.join(map(str, words)))}"


if TYPE_CHECKING:
    from ..reports import document

FAILED, BAD_INPUT = 1, 2
MOST_MESSAGES = 200
QUIET_SECONDS = 20
# The share of a job that must be done before its pace means anything.
LEAST_TO_TELL = 0.05
_CONTROLS = {code: "\ufffd" for code in (*range(32), *range(127, 160)) if code not in (9, 10)}


def say(text: str = "") -> None:
    """Print a line of text, which cannot steer the terminal."""
    print(text.translate(_CONTROLS))


def complain(kind: str, *messages: object) -> None:
    """Print errors, warnings or notes."""
    for message in messages[:MOST_MESSAGES]:
        print(with_flags(f"{kind}: {message}").translate(_CONTROLS), file=sys.stderr)
    if len(messages) > MOST_MESSAGES:
        print(f"{kind}: and {len(messages) - MOST_MESSAGES:,} more", file=sys.stderr)


def hint(text: str, command: str) -> None:
    """Follow an error with a command to type."""
    print(f"{text}\n  {command}".translate(_CONTROLS), file=sys.stderr)


class _Steps(logging.Handler):
    """Prints to whatever stderr is at the time, so that a progress bar stays below the lines."""

    def emit(self, record: logging.LogRecord) -> None:
        complain(record.name.rpartition(".")[2], record.getMessage())


_STEPS = _Steps()


def show_steps(wanted: bool) -> None:
    """Start or stop printing what the solvers log."""
    logger = logging.getLogger("earthbench")
    if wanted:
        logger.setLevel(logging.INFO)
        logger.addHandler(_STEPS)
    elif _STEPS in logger.handlers:
        logger.setLevel(logging.NOTSET)
        logger.removeHandler(_STEPS)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], align: str = "lr", ruled: bool = False
) -> None:
    """Print a table.

    ``align`` has an l or r for each column; its last letter serves for the rest.
    """
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, leading=1 if ruled else 0)
    for index, name in enumerate(header):
        right = align[min(index, len(align) - 1)] == "r"
        table.add_column(Text(name), justify="right" if right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell.translate(_CONTROLS)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 140).print(table)


def print_block(table: "document.Table") -> None:
    """Print a report's table, whose cells are plain text, under its caption."""
    say(table.caption)
    rows = ([str(cell) for cell in row] for row in table.rows)
    print_table([str(name) for name in table.header], rows, table.align)
    for note in table.notes:
        say(note)


@contextmanager
def progress() -> Iterator[Progress]:
    """Show one bar with the time left on a terminal, and each finished step in a log."""
    job = _Job()
    if not sys.stderr.isatty():
        yield job.log
        return
    from rich import progress as bars

    columns = (bars.BarColumn(), bars.TaskProgressColumn(), "{task.description}")
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        bar = display.add_task("", total=1, visible=False)

        def update(label: str, done: int, total: int) -> None:
            if total:
                job.note(label, done, total)
                text = f"{job.time_left}  {job.step}".strip()
                display.update(bar, completed=job.fraction, description=text, visible=True)

        yield update


class _Job:
    """How far a command has got. Unless it reports on the whole job, each step is the whole."""

    def __init__(self) -> None:
        self._start = self._since = self._last_line = time.monotonic()
        self._has_many_steps = False
        self.fraction, self.step = 0.0, ""

    def note(self, label: str, done: int, total: int) -> None:
        """Take in a runner's report."""
        if label == WHOLE_JOB:
            self._has_many_steps = True
        elif done or not self._has_many_steps or not self.step:
            self.step = f"{label}: {done}/{total}"
        if label == WHOLE_JOB or not self._has_many_steps:
            self.fraction = done / total
        if not (done or self._has_many_steps):
            self._since = time.monotonic()

    @property
    def time_left(self) -> str:
        """The time left in words, at the pace so far; empty until enough is done to tell."""
        if not LEAST_TO_TELL <= self.fraction < 1:
            return ""
        seconds = (time.monotonic() - self._since) * (1 - self.fraction) / self.fraction
        if seconds > 100:
            return f"about {seconds / 60:.0f} min left"
        return f"about {5 * math.ceil(seconds / 5)} s left"

    def log(self, label: str, done: int, total: int) -> None:
        """Print each step as it finishes, and how far a long one has got."""
        if not total:
            return
        self.note(label, done, total)
        now = time.monotonic()
        if label != WHOLE_JOB and (done == total or now - self._last_line > QUIET_SECONDS):
            parts = [f"{label}: {done}/{total}", f"at {now - self._start:.0f} s", self.time_left]
            print(", ".join(filter(None, parts)), file=sys.stderr)
            self._last_line = now
