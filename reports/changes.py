"""The difference between two reports, as tables."""

from ..validation.comparing.changes import Difference
from . import words
from .document import Table

_DIRECTIONS = {"": "", "towards": "towards {}", "away": "away from {}"}


def _share(value: float, sign: str = "+") -> str:
    return words.MISSING if words.absent(value) else f"{100 * value:{sign}.3g}%"


def change_tables(found: Difference, most: int) -> list[Table]:
    """A summary by method, and the ``most`` largest changes."""
    counts = ["moved", "towards", "away", "status", "reference", "appeared", "vanished"]
    methods = [
        [row["method"], *(str(row[key]) for key in counts), _share(row["largest"], "")]
        for row in found.by_method.to_dict("records")
    ]
    rows = [
        [
            row["method"],
            row["case"],
            row["quantity"],
            words.number(row["old"], 6),
            words.number(row["new"], 6),
            _share(row["relative"])
            if row["change"] == "moved"
            else f"{row['change']} {row['detail']}".strip(),
            _DIRECTIONS[row["direction"]].format(words.number(row["reference"])),
        ]
        for row in found.changes.head(most).to_dict("records")
    ]
    shown = f"The first {len(rows)} changes" if len(rows) < len(found.changes) else "The changes"
    return [
        Table(["method", *counts, "largest"], methods, "By method"),
        Table(
            ["method", "case", "quantity", "old", "new", "change", "direction"],
            rows,
            f"{shown}, largest first",
            "lllrrrl",
        ),
    ]
