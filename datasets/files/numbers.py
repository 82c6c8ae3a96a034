"""Numbers as people type them, with the decimal mark settled by evidence or not at all."""

import math
import re
from collections.abc import Iterable
from typing import Literal

Cell = str | float
Decimal = Literal["point", "comma"]

# What people write for a missing reading, and then what loggers write for one out of range.
NO_READING = {
    *("", "-", "--", "---", "–", "—", "/", "na", "n/a", "n.a.", "#n/a", "nan", "-nan", "null"),
    *(sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "1.#inf")),
    *(side + word for side in ("over", "under") for word in ("range", " range", "-range", "flow")),
    *("overload", "+over", "-over", "out of range"),
}
# The numbers that loggers write for it: rows of nines, and the ends of the ranges of integers.
_NINES = (99.99, 999, 999.25, 999.9, 999.99, 999.999, 6999, 7999, 9999, 9999.9, 99999, 999999)
_ENDS = (2**15 - 1, 2**15, 2**16 - 1, 2**31 - 1, 2**31, 2**32 - 1)
MARKS = (-99.9, *(sign * size for size in (*_NINES, *_ENDS) for sign in (-1.0, 1.0)))
_PLAIN = str.maketrans(
    "０１２３４５６７８９．，＋−–—‐‑－\u00a0\u202f\u2009’", "0123456789.,+------   '"
)
_NUMBER = re.compile(
    r"[+-]?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:(?:[eE][+-]?|[dD][+-])\d+)?", re.A
)
# Fortran writes an exponent with D.
_AS_PYTHON = str.maketrans("dD", "ee", " '")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PLUS_MINUS = re.compile(r"\s*(?:±|\+/?-)\s*")
_SEPARATORS = {"point": (".", ","), "comma": (",", ".")}


class AmbiguousMark(ValueError):
    """A number such as 1,234, in a table that does not show which its decimal mark is."""


def _tidy(text: str) -> str:
    """Remove the wrappers by which a spreadsheet marks a number as text."""
    text = text if text.isascii() else text.translate(_PLAIN).replace("\u200b", "")
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.lstrip("'")


def is_number(cell: Cell) -> bool:
    """Tell whether the cell is a number under either decimal mark."""
    return not isinstance(cell, str) or _NUMBER.fullmatch(_tidy(cell)) is not None


def is_missing(cell: Cell) -> bool:
    """Tell whether the cell is blank, or says that there is no reading."""
    return isinstance(cell, str) and cell.lower() in NO_READING


def with_spread(cell: Cell) -> tuple[Cell, Cell | None]:
    """Return the two parts of a cell such as ``3.2±0.4``; any other cell has only the first."""
    if isinstance(cell, str) and len(parts := _PLUS_MINUS.split(cell)) == 2 and parts[0]:
        return parts[0], parts[1]
    return cell, None


def is_measured(cell: Cell) -> bool:
    """Tell whether the cell is a number, with or without an uncertainty."""
    return is_number(cell) or is_number(with_spread(cell)[0])


class Numbers:
    """Reads the cells of one table. ``stated`` is the user's word on the decimal mark."""

    def __init__(self, cells: Iterable[Cell], delimiter: str, stated: Decimal | None) -> None:
        self._stated = stated
        self._delimiter = delimiter
        self._shown: set[Decimal] = set()
        self._grouped = False
        for cell in cells:
            if isinstance(cell, str) and is_number(cell):
                text = _tidy(cell)
                if (mark := _own_mark(text)) is not None:
                    self._shown.add(mark)
                    self._grouped |= _SEPARATORS[mark][1] in text

    def read(self, cell: Cell) -> float:
        """Return the value, or raise ``ValueError`` saying why there is none."""
        if not is_number(cell):
            raise ValueError(f"{cell!r:.40} is not a number")
        value = self._parse(_tidy(cell)) if isinstance(cell, str) else cell
        if not (math.isfinite(value) and abs(value) <= 1e12):
            raise ValueError(f"{cell!r:.40} is not a finite number of a plausible size")
        return float(value)

    def _parse(self, text: str) -> float:
        mark = self._stated or _own_mark(text) or self._inferred(text)
        decimal, thousands = _SEPARATORS[mark]
        whole, _, rest = text.translate(_AS_PYTHON).partition(decimal)
        grouped = re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+", whole)
        if (thousands in whole and not grouped) or "." in rest or "," in rest:
            raise ValueError(f"{text!r:.40} is not a number with a decimal {mark}")
        return float(whole.replace(thousands, "") + ("." + rest if rest else ""))

    def _inferred(self, text: str) -> Decimal:
        """Return the mark for a whole number, or for one like 1,234 that could have either."""
        if not _EITHER.fullmatch(text):
            return "point"
        own: Decimal = "comma" if "," in text else "point"
        if len(self._shown) == 1 and (own in self._shown or self._grouped):
            return next(iter(self._shown))
        if own == "point" and not self._shown and self._delimiter not in (";", "\t"):
            return own
        raise AmbiguousMark(f"{text!r} may have a decimal mark or a thousands mark")


def _own_mark(text: str) -> Decimal | None:
    """Return the decimal mark that a number shows by itself."""
    point, comma = text.rfind("."), text.rfind(",")
    if point == comma or _EITHER.fullmatch(text):
        return None
    last_is_point = point > comma
    repeated = text.count("." if last_is_point else ",") > 1
    return "point" if last_is_point != repeated else "comma"
