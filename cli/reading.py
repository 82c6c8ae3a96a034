"""Showing what ``add`` read."""

from typing import TYPE_CHECKING

from ..datasets.model import QUANTITIES, Observation
from ..reports.words import count
from ..solvers.case import Case
from . import output
from .flags import with_flags

if TYPE_CHECKING:
    from ..datasets.importing.imported import Imported

# Of a longer file, half as many are shown from each end.
MOST_POINTS = 100


def show(imported: "Imported", case: Case | None, uncertainty: float | None) -> None:
    """Print each column's role and unit, the points as they are stored, and what was left out."""
    output.print_table(
        ["column", "read as", "unit", ""],
        ([c.title, c.role or "left out", c.unit, with_flags(c.remark)] for c in imported.columns),
        "l",
    )
    try:
        found = imported.with_uncertainty(uncertainty).observations(case)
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
