"""Tables as CSV in which text stays text."""

import csv
import io
import re
from pathlib import Path
from typing import Any

import pandas as pd

from .document import Table, plain
from .words import MISSING

# Without a byte-order mark, Excel takes UTF-8 for the local code page.
FOR_EXCEL = "utf-8-sig"
_FORM: dict[str, Any] = {"index": False, "float_format": "%.10g", "lineterminator": "\n"}
_NUMBER = re.compile(r"[+−]?\d+(\.\d+)?(e[-+]\d+)?%?")


def _is_risky(text: str) -> bool:
    """Tell whether a spreadsheet would run it."""
    return text.lstrip().startswith(("=", "+", "-", "@"))


def _safe(table: pd.DataFrame) -> pd.DataFrame:
    safe = table.copy(deep=False)
    for name in table.columns:
        if not pd.api.types.is_numeric_dtype(table[name]):
            texts = (text for text in table[name].unique() if isinstance(text, str))
            risky = {text: "'" + text for text in texts if _is_risky(text)}
            safe[name] = table[name].replace(risky) if risky else table[name]
    return safe


def write_csv(table: pd.DataFrame, path: Path, append: bool = False) -> None:
    """Write a table to ten significant figures.

    Text that a spreadsheet would run gets an apostrophe first.
    """
    _safe(table).to_csv(
        path, mode="a" if append else "w", header=not append, encoding="utf-8", **_FORM
    )


def csv_bytes(table: pd.DataFrame) -> bytes:
    """Return a table as a report's CSV file."""
    return str(_safe(table).to_csv(**_FORM)).encode(FOR_EXCEL)


def shown_as_csv(table: Table) -> bytes:
    """Return a page's table as it reads there, with lone numbers in a form that can be computed
    with.
    """
    text = io.StringIO()
    rows = ([_cell(plain(cell)) for cell in row] for row in (table.header, *table.rows))
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(rows)
    writer.writerows([f"Note: {note}"] for note in table.notes)
    return text.getvalue().encode(FOR_EXCEL)


def _cell(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return text.removeprefix("+").replace("−", "-")
    return "" if text == MISSING else "'" * _is_risky(text) + text
