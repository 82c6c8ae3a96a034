"""Showing what ``add`` read, and a command that would settle what it could not."""

import shlex
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..datasets.model import QUANTITIES, Observation
from ..reports.words import count
from ..solvers.case import Case
from . import output

if TYPE_CHECKING:
    from ..datasets.importing.reading import Imported

# Of a longer file, half as many are shown from each end.
MOST_POINTS = 100


def show(imported: "Imported", case: Case | None, uncertainty: float | None) -> None:
    """Each header with its role and unit, the points as they are stored, and what was left out."""
    from ..datasets.importing.converting import as_observations, with_uncertainty

    output.print_table(
        ["column", "read as", "unit", ""],
        ([c.title, c.role or "left out", c.unit, c.remark] for c in imported.columns),
        "l",
    )
    try:
        found = as_observations(with_uncertainty(imported, uncertainty), case)
    except ValueError:
        output.say("\nThe points are relative to the wall: give --case to see them in m and kPa.")
    else:
        stages = {each.displacement for each in found}
        at = f" at {count(len(stages), 'stage')}" if stages != {None} else ""
        output.say(f"\nRead {count(len(found), 'point')}{at}:")
        _points(found)
    if imported.limit:
        output.say(f"The limit state is the stage at {imported.limit}.")
    if imported.figure:
        output.say("No uncertainty is less than one pixel of the figure.")
    output.complain("warning", *imported.notes)


def _points(found: list[Observation]) -> None:
    dated = any(each.displacement is not None for each in found)
    found = sorted(found, key=lambda each: (each.displacement is None, each.displacement or 0))

    def row(each: Observation) -> list[str]:
        moved = "limit" if each.displacement is None else f"{1000 * each.displacement:.6g}"
        numbers = (
            "" if v is None else f"{v:.6g}" for v in (each.depth, each.value, each.uncertainty)
        )
        label, _, unit = QUANTITIES[each.quantity]
        return [str(each.line), *[moved] * dated, *numbers, f"{unit}, {label}"]

    header = ["line", *["moved (mm)"] * dated, "depth (m)", "value", "±", ""]
    rows = list(map(row, found[:MOST_POINTS]))
    if (hidden := len(found) - MOST_POINTS) > 0:
        gap = [*["…"] * (len(header) - 1), f"{hidden:,} more; show --json has them all"]
        rows = [*rows[: MOST_POINTS // 2], gap, *map(row, found[-MOST_POINTS // 2 :])]
    output.print_table(header, rows, "r" * (len(header) - 1) + "l")


def command(words: Sequence[str], answer: Mapping[str, Any]) -> str:
    """The words that were typed, with the answer's options in place of any of the same name."""
    flags, kept, skip = [f"--{name}" for name in answer], [], False
    for word in words:
        if not skip and word.partition("=")[0] not in flags:
            kept.append(word)
        skip = word in flags
    for flag, value in zip(flags, answer.values(), strict=True):
        text = value if isinstance(value, str) else ",".join(value)
        kept += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return shlex.join(["earthbench", *kept])
