"""``earthbench diff``."""

import json as json_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from ..solvers.method import OptionError
from . import arguments, output

if TYPE_CHECKING:
    from ..validation.comparison.changes import Difference


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A report's folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    tolerance: Annotated[
        float, typer.Option(metavar="SHARE", help="Relative; 0.001 is 0.1%.")
    ] = 1e-6,
    form: Annotated[Literal["text", "markdown", "json", "html"], typer.Option("--format")] = "text",
    most: Annotated[
        int, typer.Option(min=0, metavar="N", help="Rows to list; JSON has every change.")
    ] = 10,
    json: arguments.Json = False,
) -> None:
    """Show what changed between two reports; exit 1 if anything did."""
    from ..validation.comparison import changes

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
        shared = {"shared_features": found.shared_features, "shared_keys": found.shared_keys}
        output.print_json({"tolerance": tolerance, "compared": found.compared, **shared, **records})
    elif form == "html":
        from ..reports.changes import change_page
        from ..validation.comparison.changes import moved_profiles

        page = change_page(found, moved_profiles(old, new, tolerance), headline, most)
        typer.echo(page.encode())
    else:
        print_changes(found, headline, most, form == "markdown")
    if not found.changes.empty:
        raise typer.Exit(output.FAILED)


def print_changes(found: "Difference", headline: str, most: int, as_markdown: bool = False) -> None:
    """Print a headline and, if anything changed, the table of changes and its summary."""
    from ..reports import markdown
    from ..reports.changes import change_summary, change_table

    output.say(headline)
    if found.changes.empty:
        return
    table = change_table(found, most)
    output.say()
    if as_markdown:
        output.say(markdown.table(table))
    elif table.rows:
        output.print_block(table)
    output.say()
    for sentence in change_summary(found):
        output.say(markdown.escape(sentence) if as_markdown else sentence)
