"""What kind of thing a cell holds, whatever its column means."""

import re

from ..files.numbers import NO_READING, Cell, is_measured

# A number that is mistyped, such as 5.1x, or a formula with no value must not pass for a name.
_SPOILT = re.compile(r"[<>~≈]?[+-]?\d[\d.,]*[^\s\d]{0,4}|=[^\"].*", re.ASCII)
_SIZE = re.compile(r"[\d.,]+(mm|cm|m|um|in|ft|%|%H|H)")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in NO_READING


def is_value(cell: Cell) -> bool:
    """A reading, good or spoilt. A size with its unit, such as 2mm, is a name."""
    if is_measured(cell):
        return True
    return _SPOILT.fullmatch(str(cell)) is not None and not _SIZE.fullmatch(str(cell))


def is_word(cell: Cell) -> bool:
    return not (is_missing(cell) or is_value(cell))


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def rough_value(cell: Cell) -> float | None:
    """Good enough to order the cells of a column by, before their decimal mark is settled."""
    if not isinstance(cell, str):
        return cell
    try:
        return float(re.split(r"±|\+/?-|%", cell)[0].replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
