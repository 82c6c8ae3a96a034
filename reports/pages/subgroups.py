"""Bias and scatter: of each state, and of the sub-groups that a tag or the movement makes."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from ...datasets.quantities import LOADS, QUANTITIES
from ...validation.comparison.ranking import LEAST_GROUPS
from ...validation.comparison.statistics import KINDS
from .. import words
from ..document import Block, Figure, Heading, Line, Link, Paragraph, Table
from ..figures.trends import biases
from ..labels import Label
from .coinciding import joined_rows
from .tables import partly_outside

# A figure with more sub-groups than this could not be read.
MOST_DRAWN = 7
HEADER = ("tests", "groups", "bias factor", "scatter", "share unsafe", "zero or negative")
NOTE = (
    "The bias factor is the geometric mean of predicted/measured, and the scatter is the standard "
    "deviation of its logarithm. Brackets hold 95% intervals; those two need several groups. A "
    "zero or negative value has no logarithm, so it counts only in the last two columns. Rows that "
    "cover different tests do not rank the methods."
)


def labelled(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Return rows of statistics under their methods' labels, with those that coincide joined."""
    marked = rows.assign(is_outside=rows["tests_warned"] == rows["n"])
    return joined_rows(marked, keys, ["n", "bias", "scatter", "unsafe"], "is_outside")


def cells(row: dict[Any, Any]) -> list[Line]:
    """Return the cells under ``HEADER`` of one labelled row of statistics."""

    def with_interval(name: str, text: Callable[[Any], str]) -> str:
        low, high = row[f"{name}_low"], row[f"{name}_high"]
        return text(row[name]) + ("" if words.absent(low) else f" ({text(low)} to {text(high)})")

    tests = str(row["n"])
    if row["on_limit"]:
        tests += f" ({row['on_limit']} at the end of the range)"
    return [
        partly_outside(tests, row["tests_warned"], row["method"]),
        str(row["groups"]),
        with_interval("bias", lambda value: words.fixed(value, 2)),
        with_interval("scatter", lambda value: words.fixed(value, 2)),
        with_interval("unsafe", lambda value: words.percent(value, sign="")),
        str(row["not_positive"]),
    ]


def sections(subgroups: pd.DataFrame, named: set[str]) -> Iterator[Block]:
    """Yield a figure and a table for each way of making sub-groups, with parameters as stated."""
    as_stated = subgroups[subgroups["kind"].isin(KINDS.values()) & (subgroups["by"] != "")]
    for number, (by, rows) in enumerate(as_stated.groupby("by", sort=False), start=1):
        loads = rows[rows["quantity"].isin(LOADS)]
        rows = labelled(loads if len(loads) else rows, ["state", "quantity", "kind", "value"])
        rows = rows.assign(title=[_title(row) for row in rows.to_dict("records")])
        yield Heading(f"Bias and scatter by {by}", anchor=f"by-{number}")
        yield from _too_few(rows)
        yield from _figure(rows, str(by), f"subgroups-{number}", named)
        rows = rows.sort_values("title", kind="stable")
        body = [[r["method"], r["title"], r["value"], *cells(r)] for r in rows.to_dict("records")]
        header = ["method", "measured", str(by), *HEADER]
        caption = f"Bias, scatter and the share unsafe, by {by}"
        yield Table(header, body, caption, "lllr", notes=[NOTE], folds=True)
        link = Link("subgroups.csv", "subgroups.csv")
        yield Paragraph((link, " has every quantity and every kind of error."), "note")


def _title(row: dict[Any, Any]) -> str:
    title = f"{row['state']} {QUANTITIES[row['quantity']].label}"
    return title if row["kind"] == KINDS["independent"] else f"{title}, {row['kind']}"


def _too_few(rows: pd.DataFrame) -> Iterator[Block]:
    """Name the sub-groups that have too few independent groups for a difference to be trusted."""
    groups = rows.groupby(["state", "value"])["groups"].max().reset_index()
    few = groups[groups["groups"] < LEAST_GROUPS].to_dict("records")
    if names := [f"{row['value']}, {row['state']} ({row['groups']})" for row in few]:
        yield Paragraph(
            f"With fewer than {LEAST_GROUPS} independent groups of tests, a difference between "
            "sub-groups may be luck, and with one there is no interval. These have too few groups: "
            f"{'; '.join(names[:12])}{'; and more' if names[12:] else ''}.",
            "alert",
        )


def _figure(rows: pd.DataFrame, by: str, name: str, named: set[str]) -> Iterator[Block]:
    def is_drawn(method: Label) -> bool:
        return not method.is_outside or bool(named & set(method.members))

    drawn = rows[rows["method"].map(is_drawn).astype(bool)]
    caption = f"Each method's bias factor by {by}, with its 95% interval."
    if len(drawn) and len(drawn) < len(rows):
        caption += " Methods that are outside their assumptions on every test are left out."
    drawn = drawn if len(drawn) else rows
    sizes = (
        drawn.groupby("value", sort=False)["n"].max().sort_values(ascending=False, kind="stable")
    )
    if len(sizes) > MOST_DRAWN:
        caption += f" It shows the {MOST_DRAWN} largest of the {len(sizes)} sub-groups."
    drawn = drawn[drawn["value"].isin(sizes.index[:MOST_DRAWN]) & drawn["bias"].notna()]
    if len(drawn):
        columns = ["method", "title", "value", "bias", "bias_low", "bias_high"]
        yield Figure(name, partial(biases, drawn[columns]), caption)
