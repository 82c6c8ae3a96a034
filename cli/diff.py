"""``earthbench diff``."""

import json as json_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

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
        output.print_json({"tolerance": tolerance, **difference_json(found)})
    elif form == "html":
        from ..reports.changes import change_page
        from ..validation.comparison.changes import moved_profiles

        page = change_page(found, moved_profiles(old, new, tolerance), headline, most)
        typer.echo(page.encode())
    else:
        print_changes(found, headline, most, form == "markdown")
    if not found.changes.empty:
        raise typer.Exit(output.FAILED)


def difference_json(found: "Difference") -> dict[str, Any]:
    """Return the verdicts and every change, as plain data."""
    document: dict[str, Any] = {
        "compared": found.compared,
        "shared_features": found.shared_features,
        "shared_keys": found.shared_keys,
    }
    tables = {"verdicts": found.verdicts, "methods": found.by_method, "changes": found.changes}
    for name, table in tables.items():
        document[name] = json_module.loads(table.to_json(orient="records", double_precision=15))
    return document


def print_changes(found: "Difference", headline: str, most: int, as_markdown: bool = False) -> None:
    """Print the verdicts on the measured tests, a headline, and the other changes."""
    from ..reports import markdown
    from ..reports.changes import change_blocks
    from ..reports.document import Table

    blocks = change_blocks(found, headline, most)
    for previous, block in zip([None, *blocks], blocks, strict=False):
        if previous and (as_markdown or isinstance(previous, Table) or isinstance(block, Table)):
            output.say()
        if not isinstance(block, Table):
            output.say(markdown.escape(str(block.text)) if as_markdown else str(block.text))
        elif as_markdown:
            output.say(markdown.table(block))
        else:
            output.print_block(block)
