"""Results go to stdout; messages and progress go to stderr."""

import json
import logging
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..validation.running.runner import Progress
from .flags import with_flags

if TYPE_CHECKING:
    from ..reports import document

FAILED, BAD_INPUT = 1, 2
MOST_MESSAGES = 200
QUIET_SECONDS = 20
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


@contextmanager
def progress() -> Iterator[Progress]:
    """Show a bar with the step's time left on a terminal, and each finished step in a log."""
    if not sys.stderr.isatty():
        yield _Log()
        return
    from rich import progress as bars

    columns = ("{task.description}", bars.BarColumn(), bars.MofNCompleteColumn())
    times = (bars.TimeRemainingColumn(), "left of this step")
    with bars.Progress(*columns, *times, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("", visible=False)

        def update(label: str, done: int, total: int) -> None:
            if total and not done:
                display.reset(task, description=label, total=total, visible=True)
            elif total:
                display.update(task, completed=done)

        yield update


class _Log:
    """Prints each step as it finishes, and how far a long one has got."""

    def __init__(self) -> None:
        self._start = self._last = time.monotonic()

    def __call__(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if total and (done == total or now - self._last > QUIET_SECONDS):
            print(f"{label}: {done}/{total}, at {now - self._start:.0f} s", file=sys.stderr)
            self._last = now
