"""The working tree against the committed baselines. ``./run regress`` runs this."""

import contextlib
import io

import pytest
from regression import net

from earthbench.cli.diff import print_changes
from earthbench.reports.changes import MOST_ROWS


def test_baselines(request, file_regression, tmp_path):
    everything = not request.config.getoption("--quick", default=False)
    found, stored = net.run(everything), net.stored(everything)
    assert not found.errors
    tables = found.tables()
    differing = sorted(stored.keys() ^ tables.keys())
    is_accepting = request.config.getoption("--force-regen")

    for name, text in tables.items():
        if name not in stored and not is_accepting:
            continue  # pytest-regressions would store it, and so pass the next run

        (net.FOLDER / name).parent.mkdir(parents=True, exist_ok=True)

        def compare(obtained, expected, name=name):
            old, new = ({name: path.read_text("utf-8")} for path in (expected, obtained))
            assert old == new or net.changes(old, new, rows=[]).changes.empty

        try:
            file_regression.check(
                text,
                encoding="utf-8",
                newline="\n",
                fullpath=net.FOLDER / f"{name}.csv",
                obtained_filename=tmp_path / f"{name.replace('/', '-')}.csv",
                check_fn=compare,
            )
        except (AssertionError, pytest.fail.Exception):
            differing.append(name)
    for name in stored.keys() - tables.keys() if is_accepting else ():
        (net.FOLDER / f"{name}.csv").unlink()

    if differing:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            changes = net.changes(stored, tables, found.rows)
            print_changes(changes, "The results differ from the baselines.", MOST_ROWS)
        pytest.fail(printed.getvalue(), pytrace=False)
