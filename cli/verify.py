"""``earthbench verify``."""

from typing import Annotated

import typer

from ..validation.running import registry
from . import arguments, output


def verify(
    method: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Repeatable. Default: the methods of --plugin."),
    ] = None,
    plugin: arguments.Plugins = None,
    option: arguments.Options = None,
    no_fem: Annotated[bool, typer.Option("--no-fem", help="Skip the support factor.")] = False,
    json: arguments.Json = False,
) -> None:
    """Check a method against mechanics; exit 1 if it breaks an identity."""
    from ..reports.outcomes import failure_sentences, outcome_list
    from ..solvers.method import OptionError
    from ..validation.verifying import theory

    arguments.load(plugin)
    own = [each for each in registry.methods() if not registry.is_ours(each)]
    if not (method or (plugin and own)):
        raise OptionError("--method: name the method to check, or give its --plugin")
    chosen = registry.chosen_methods(method or own)
    shares = registry.share_options(chosen, arguments.pairs("--option", option))
    found = []
    for each, options in zip(chosen, shares, strict=True):
        outcomes = theory.verify(each, options=options, support=not no_fem)
        found += outcomes
        if not json:
            output.print_block(outcome_list(outcomes))
            for sentence in failure_sentences(outcomes):
                output.say(f"\n{sentence}")
    has_failed = any(each.verdict == "fails" for each in found)
    if json:
        checks = [
            {**vars(each), "case": each.case and each.case.model_dump(mode="json")}
            for each in found
        ]
        output.print_json({"passed": not has_failed, "checks": checks})
    if has_failed:
        raise typer.Exit(output.FAILED)
