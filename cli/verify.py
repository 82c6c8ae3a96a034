"""``earthbench verify``."""

from pathlib import Path
from typing import Annotated

import typer

from ..solvers.method import OptionError, OptionValue
from ..validation.runs import registry
from . import arguments, output


def verify(
    study: Annotated[
        Path | None,
        typer.Argument(metavar="STUDY", help="A study file, for its plug-ins and their options."),
    ] = None,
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
    from ..validation.verification import theory_checks

    arguments.load(plugin)
    stated = _stated_options(study) if study else {}
    own = [each for each in registry.methods() if not registry.is_ours(each)]
    if not (method or ((plugin or study) and own)):
        raise OptionError("--method: name the method to check, or give its --plugin")
    chosen = registry.chosen_methods(method or own)
    shares = registry.share_options(chosen, arguments.pairs("--option", option))
    found = []
    for each, options in zip(chosen, shares, strict=True):
        outcomes = theory_checks.verify(
            each, options=stated.get(each.name, {}) | options, support=not no_fem
        )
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


def _stated_options(study: Path) -> dict[str, dict[str, OptionValue]]:
    """Load a study's plug-ins, and return its options. One that is to be fitted has no value."""
    from ..validation.studies.options import settings_of
    from ..validation.studies.study_file import read_study

    options = read_study(study).options
    found = {}
    for method, settings in settings_of(registry.methods(), options).items():
        found[method] = {key: one.value for key, one in settings.items() if one.value is not None}
    return found
