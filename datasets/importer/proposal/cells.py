"""What kind of thing a cell holds, whatever its column means."""

import re
from collections.abc import Iterable

from ...files.delimited import Row
from ...files.numbers import Cell, is_measured, is_missing

# A number that is mistyped, such as 5.1x, or a formula with no value must not pass for a name.
_SPOILT = re.compile(r"[<>~≈]?[+-]?\d[\d.,]*[^\s\d]{0,4}|=[^\"].*", re.ASCII)
_SIZE = re.compile(r"[\d.,]+(mm|cm|m|um|in|ft|%|%H|H)")


def is_value(cell: Cell) -> bool:
    """Tell whether a cell is a reading, good or spoilt. A size with its unit, as 2mm, is a name."""
    if is_measured(cell):
        return True
    return _SPOILT.fullmatch(str(cell)) is not None and not _SIZE.fullmatch(str(cell))


def is_word(cell: Cell) -> bool:
    """Tell whether a cell is neither a reading nor the lack of one."""
    return not (is_missing(cell) or is_value(cell))


def as_text(cell: Cell) -> str:
    """Return a cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def rough_values(rows: Iterable[Row], column: int) -> list[float]:
    """Return a column's numbers well enough to compare, before their decimal mark is settled."""
    found = []
    for row in rows:
        text = re.split(r"±|\+/?-|%", as_text(row.cell(column)))[0]
        if re.fullmatch(r"[-−+]?\d*[.,]?\d+([eE][-+]?\d+)?", text.strip()):
            found.append(float(text.replace(",", ".").replace("−", "-")))
    return found


def counts_rows(rows: list[Row], column: int) -> bool:
    """Tell whether a column only numbers its rows, from 0 or from 1."""
    values = rough_values(rows, column)
    return bool(values) and any(values == list(range(n, n + len(values))) for n in (0, 1))
