"""The curves that WebPlotDigitizer and Engauge export side by side."""

from dataclasses import replace
from pathlib import Path

from ..errors import Fault
from .cells import rough_value
from .tables import Table

ENGAUGE = (
    "looks like Engauge's default export, which sorts by x, drops repeated x and interpolates "
    "each curve at the others' x; that invents points and mangles a profile that doubles back. "
    "Export the curve as a relation, with raw points, to be safe"
)


def curves(path: Path, table: Table) -> list[Table]:
    """A table of x and y for each curve; any other table as it is."""
    names = table.header[-1] if table.header else []
    names = names[: max((i + 1 for i, name in enumerate(names) if name), default=0)]
    count = len(names)
    if count < 2 or (table.delimiter == "," and table.width > table.named_width):
        return [table]
    if names == ["X", "Y"] * (count // 2):
        pairs = zip(_dataset_names(table, count // 2), range(0, count, 2), strict=True)
        return [_curve(table, name, i, i + 1) for name, i in pairs]
    if count > 2 and names[::2] == ["x"] * (count // 2):
        return [_curve(table, names[i + 1], i, i + 1) for i in range(0, count, 2)]
    if names[0] == "x" and names[1] not in ("y", ""):
        x = [rough_value(row.cell(0)) or 0.0 for row in table.rows]
        notes = [Fault(path, ENGAUGE)] if count > 2 or x == sorted(x) else []
        return [replace(_curve(table, names[i], 0, i), notes=notes) for i in range(1, count)]
    return [table]


def _dataset_names(table: Table, count: int) -> list[str]:
    """WebPlotDigitizer quotes nothing, so only a doubled separator ends a name."""
    if len(table.header) < 2:
        return [table.title] + [""] * (count - 1)
    cells = table.top_row
    names = table.delimiter.join(cells).rstrip(table.delimiter).split(2 * table.delimiter or "\0")
    if not table.delimiter:
        names = cells[::2]
    return names if len(names) == count else [""] * count


def _curve(table: Table, name: str, x: int, y: int) -> Table:
    """A curve's name says nothing of its axes, unless it gives a unit."""
    header = [["x", name]] if name.endswith((")", "]")) and table.header[-1][x] == "x" else []
    return replace(table.columns(name, [x, y], header), digitised=True)
