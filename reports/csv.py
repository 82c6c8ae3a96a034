"""Tables as CSV in which text stays text."""

from pathlib import Path

import pandas as pd


def write_csv(table: pd.DataFrame, path: Path, append: bool = False) -> None:
    """Ten significant figures; text that a spreadsheet would run gets an apostrophe first."""
    safe = table.copy(deep=False)
    for name in table.columns:
        if not pd.api.types.is_numeric_dtype(table[name]):
            texts = (text for text in table[name].unique() if isinstance(text, str))
            risky = {t: "'" + t for t in texts if t.lstrip().startswith(("=", "+", "-", "@"))}
            safe[name] = table[name].replace(risky) if risky else table[name]
    safe.to_csv(
        path,
        mode="a" if append else "w",
        header=not append,
        index=False,
        float_format="%.10g",
        lineterminator="\n",
        encoding="utf-8",
    )
