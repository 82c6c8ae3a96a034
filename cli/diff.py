"""``earthbench diff``."""

import json as json_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from earthbench.cli import arguments, output
from earthbench.reports import markdown, words
from earthbench.reports.document import Table
from earthbench.solvers.method import OptionError

if TYPE_CHECKING:
    from earthbench.validation.changes import Difference

_DIRECTIONS = {"": "", "towards": "towards {}", "away": "away from {}"}


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A report's folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    tolerance: Annotated[
        float, typer.Option(metavar="SHARE", help="Relative; 0.001 is 0.1%.")
    ] = 1e-6,
    form: Annotated[Literal["text", "markdown", "json"], typer.Option("--format")] = "text",
    most: Annotated[
        int, typer.Option(min=0, metavar="N", help="Changes to list; JSON has all.")
    ] = 40,
    json: arguments.Json = False,
) -> None:
    """Show what changed between two reports; exit 1 if anything did."""
    from earthbench.validation import changes

    if not 0 <= tolerance < 1:
        raise OptionError("--tolerance must be from 0 to less than 1")
    found = changes.diff(old, new, tolerance)
    headline = (
        f"{len(found.changes):,} of {found.compared:,} values changed by more than {tolerance:g}."
    )
    if json or form == "json":
        tables = {"methods": found.by_method, "changes": found.changes}
        records = {
            k: json_module.loads(t.to_json(orient="records", double_precision=15))
            for k, t in tables.items()
        }
        output.print_json({"tolerance": tolerance, "compared": found.compared, **records})
    else:
        output.say(headline)
        for table in _tables(found, most) if len(found.changes) else ():
            output.say()
            if form == "markdown":
                output.say(markdown.table(table))
            else:
                output.say(table.caption)
                output.print_table(
                    list(map(str, table.header)), ([*map(str, r)] for r in table.rows), table.align
                )
    raise typer.Exit(output.FAILED * bool(len(found.changes)))


def _share(value: float, sign: str = "+") -> str:
    return words.MISSING if words.absent(value) else f"{100 * value:{sign}.3g}%"


def _tables(found: "Difference", most: int) -> list[Table]:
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
