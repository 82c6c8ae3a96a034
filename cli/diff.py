"""``earthbench diff``."""

import json as json_module
from pathlib import Path
from typing import Annotated, Literal

import typer

from ..solvers.method import OptionError
from . import arguments, output


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A report's folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another.")],
    tolerance: Annotated[
        float, typer.Option(metavar="SHARE", help="Relative; 0.001 is 0.1%.")
    ] = 1e-6,
    form: Annotated[Literal["text", "markdown", "json", "html"], typer.Option("--format")] = "text",
    most: Annotated[
        int, typer.Option(min=0, metavar="N", help="Changes to list; JSON has all.")
    ] = 40,
    json: arguments.Json = False,
) -> None:
    """Show what changed between two reports; exit 1 if anything did."""
    from ..reports import markdown
    from ..reports.changes import change_tables
    from ..validation.comparing import changes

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
    elif form == "html":
        from ..reports.change_page import change_page
        from ..validation.comparing.moved_profiles import moved_profiles

        page = change_page(found, moved_profiles(old, new, tolerance), headline, most)
        typer.echo(page.encode())
    else:
        output.say(headline)
        for table in change_tables(found, most) if len(found.changes) else ():
            output.say()
            if form == "markdown":
                output.say(markdown.table(table))
            else:
                output.say(table.caption)
                output.print_table(
                    list(map(str, table.header)), ([*map(str, r)] for r in table.rows), table.align
                )
    if not found.changes.empty:
        raise typer.Exit(output.FAILED)
