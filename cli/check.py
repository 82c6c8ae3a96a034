"""``earthbench check``."""

from typing import Annotated

import typer

from .. import datasets
from ..reports.words import count
from . import arguments, output


def check(
    name: arguments.DatasetName,
    strict: Annotated[bool, typer.Option("--strict", help="Exit 1 on a warning.")] = False,
) -> None:
    """Report a dataset's faults and whatever looks suspicious, and replay its recipes."""
    from ..datasets.additions.replay import replay

    dataset = datasets.load_dataset(name)
    warnings = list(dataset.notes)
    if dataset.fits:
        from ..validation.back_analysis.requested import fault_of

        # Only warnings, since the method may be a plug-in that the report will be given.
        warnings += filter(None, (fault_of(dataset, request) for request in dataset.fits))
    assert dataset.folder is not None
    files, faults, notes = replay(dataset.folder)
    warnings += notes
    output.complain("warning", *warnings)
    output.complain("error", *faults)

    observations = sum(len(test.observations) for test in dataset.tests)
    contents = f"{count(len(dataset.tests), 'test')}, {count(observations, 'observation')}"
    verdict = count(len(faults), "fault") if faults else "no faults"
    output.say(f"{dataset.id}: {contents}, {verdict}, {count(len(warnings), 'warning')}")
    if files and not faults:
        output.say(f"The recipes still give the stored points, in {count(files, 'file')}.")
    if faults or (strict and warnings):
        raise typer.Exit(output.FAILED)
