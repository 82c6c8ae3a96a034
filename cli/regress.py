"""``earthbench regress`` and ``accept``, for a user's own study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..datasets.errors import InputError
from ..datasets.files.atomic import replacing
from . import arguments, output
from .diff import difference_json, print_changes

if TYPE_CHECKING:
    import pandas as pd

Study = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file (TOML).")]
Most = Annotated[int, typer.Option(min=0, metavar="N", help="Rows to list.")]


def _run(study: Path, jobs: int | None, no_cache: bool) -> tuple["pd.DataFrame", list[str]]:
    """Return a study's values, and why any theory of its gives no answer. Warn of lesser faults."""
    from ..validation.studies import baseline
    from ..validation.studies.options import tuning_warnings
    from ..validation.studies.study_file import read_study

    wanted = read_study(study)
    with output.progress() as progress:
        comparison = baseline.study_comparison(wanted, arguments.runner(jobs, progress, no_cache))
    output.complain("warning", *baseline.not_converged(comparison))
    output.complain("warning", *tuning_warnings(comparison.methods))
    return baseline.study_values(comparison), list(baseline.unanswered(comparison))


def regress(
    study: Study,
    most: Most = 10,
    jobs: arguments.Jobs = None,
    no_cache: arguments.NoCache = False,
    json: arguments.Json = False,
) -> None:
    """Compare a study's results with its baseline; exit 1 if any has changed."""
    from ..validation.studies.baseline import baseline_path, changes_since

    path = baseline_path(study)
    values, failures = _run(study, jobs, no_cache)
    found = changes_since(path, values)
    if json:
        output.print_json({"baseline": str(path), "failures": failures, **difference_json(found)})
    elif found.changes.empty:
        output.say(f"All {found.compared:,} values agree with {path}.")
    else:
        print_changes(found, f"The results differ from {path}.", most)
    output.complain("failed", *failures)
    if failures or len(found.changes):
        raise typer.Exit(output.FAILED)


def accept(
    study: Study, most: Most = 10, jobs: arguments.Jobs = None, no_cache: arguments.NoCache = False
) -> None:
    """Store a study's results beside it, as its baseline."""
    from ..validation.studies.baseline import as_csv, baseline_path, changes_since

    path = baseline_path(study)
    values, failures = _run(study, jobs, no_cache)
    if failures:
        output.complain("failed", *failures, f"nothing is stored in {path}")
        raise typer.Exit(output.FAILED)
    try:
        found = changes_since(path, values)
    except InputError:  # there is none yet, or it is damaged
        found = None
    if found and found.changes.empty:
        output.say(f"Nothing has changed, so {path} is left as it is.")
        return
    if found:
        print_changes(found, "These changes are accepted.", most)
    with replacing(path) as temporary:
        temporary.write_bytes(as_csv(values).encode())
    output.say(f"Wrote {path}")
