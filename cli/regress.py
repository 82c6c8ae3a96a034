"""``earthbench regress`` and ``accept``, for a user's own study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..datasets.errors import InputError
from ..datasets.files.atomic import replacing
from . import arguments, output
from .diff import print_changes

if TYPE_CHECKING:
    import pandas as pd

Study = Annotated[Path, typer.Argument(metavar="STUDY", help="A study file (TOML).")]
Most = Annotated[int, typer.Option(min=0, metavar="N", help="Rows to list.")]


def _values(study: Path, jobs: int | None, no_cache: bool) -> "pd.DataFrame":
    from ..validation.studies.baseline import study_values
    from ..validation.studies.study_file import read_study

    wanted = read_study(study)
    with output.progress() as progress:
        return study_values(wanted, arguments.runner(jobs, progress, no_cache))


def regress(
    study: Study, most: Most = 10, jobs: arguments.Jobs = None, no_cache: arguments.NoCache = False
) -> None:
    """Compare a study's results with its baseline; exit 1 if any has changed."""
    from ..validation.studies.baseline import baseline_path, changes_since

    path = baseline_path(study)
    found = changes_since(path, _values(study, jobs, no_cache))
    if found.changes.empty:
        output.say(f"All {found.compared:,} values agree with {path}.")
        return
    print_changes(found, f"The results differ from {path}.", most)
    raise typer.Exit(output.FAILED)


def accept(
    study: Study, most: Most = 10, jobs: arguments.Jobs = None, no_cache: arguments.NoCache = False
) -> None:
    """Store a study's results beside it, as its baseline."""
    from ..validation.studies.baseline import as_csv, baseline_path, changes_since

    path, values = baseline_path(study), _values(study, jobs, no_cache)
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
    output.say(f"Wrote {len(values):,} values to {path}")
