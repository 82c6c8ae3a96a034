"""A fit's uncertainty budget, as a small table."""

import pandas as pd

from ..solvers.parameters import label
from . import words
from .document import Line, Table


def budget_table(budget: pd.DataFrame, caption: str = "Uncertainty budget") -> Table:
    """Give each source's standard deviation in each parameter, the largest share first."""
    parameters = list(budget["parameter"].unique())
    cells = {(row["source"], row["parameter"]): row for row in budget.to_dict("records")}
    largest = budget.groupby("source", sort=False)["share"].max()
    rows: list[list[Line]] = []
    for source in largest.sort_values(ascending=False, kind="stable").index:
        row: list[Line] = [source.replace("_", " ")]
        for name in parameters:
            deviation, share = (cells[source, name][key] for key in ("deviation", "share"))
            is_known = not words.absent(deviation)
            row.append(f"±{words.number(deviation, 2)} ({share:.0%})" if is_known else "unknown")
        rows.append(row)
    caption += ": one standard deviation, and its share of the variance"
    return Table(["source of error", *map(label, parameters)], rows, caption)
