"""The working tree against the committed baselines. ``./run regress`` runs this."""

import contextlib
import io
from functools import partial

import pytest
from regression import baseline_tables

from earthbench.cli.diff import print_changes
from earthbench.reports.changes import MOST_ROWS


def test_baselines(request, file_regression, tmp_path):
    everything = request.config.getoption("--all", default=False)
    is_accepting = request.config.getoption("--force-regen")
    found, stored = baseline_tables.run(everything), baseline_tables.stored(everything)
    assert not found.errors
    tables = found.tables()
    difference = baseline_tables.changes(stored, tables, found.rows)

    def require_the_same(name, obtained, expected):
        """Rows are matched by their walls, which pytest-regressions' own checks cannot do."""
        assert not {name, name.partition("/")[2]} & set(difference.changes["table"])

    for name, text in tables.items():
        if name not in stored and not is_accepting:
            continue  # pytest-regressions would store it, and so pass the next run
        with contextlib.suppress(AssertionError, pytest.fail.Exception):  # all are reported below
            file_regression.check(
                text,
                encoding="utf-8",
                newline="\n",
                fullpath=baseline_tables.FOLDER / f"{name}.csv",
                obtained_filename=tmp_path / f"{name.replace('/', '-')}.csv",
                check_fn=partial(require_the_same, name),
            )
    for name in stored.keys() - tables.keys() if is_accepting else ():
        (baseline_tables.FOLDER / f"{name}.csv").unlink()

    if not difference.changes.empty:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            print_changes(difference, "The results differ from the baselines.", MOST_ROWS)
        pytest.fail(printed.getvalue(), pytrace=False)
