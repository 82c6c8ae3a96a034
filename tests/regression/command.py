"""``./run regress`` and ``./run accept``."""

import argparse
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
FAILED, BAD_INPUT = 1, 2


def parser_of(command):
    parser = argparse.ArgumentParser(prog=f"./run {command}", allow_abbrev=False)
    parser.add_argument("--all", action="store_true", help="every wall, and the numerical methods")
    if command == "regress":
        parser.add_argument("--against", metavar="REV", help="a git revision, not the baselines")
        parser.add_argument("--html", metavar="FILE", type=Path, help="the before-and-after page")
    return parser


def check_baselines(everything, *flags):
    import pytest

    quiet = [
        "-q",
        "-rN",
        "--tb=short",
        "--no-header",
        "--show-capture=no",
        "-p",
        "no:cacheprovider",
    ]
    scope = ["--all"] if everything else []
    test = [str(HERE / "test_baselines.py"), f"--confcutdir={HERE}"]
    return int(pytest.main([*quiet, *scope, *test, *flags]))


def accept(everything):
    """pytest-regressions fails whenever it rewrites a baseline, so the check is then run again."""
    if check_baselines(everything, "--force-regen") == 0:
        return 0
    print("\nThe baselines now hold those changes. Checking them again:", flush=True)
    command = [sys.executable, "-P", "-m", "regression.command", "regress"]
    return subprocess.run([*command, *(["--all"] if everything else [])]).returncode


def compare_with(revision, everything, page):
    from regression import against, baseline_tables, derived, solving

    from earthbench.cli.diff import print_changes
    from earthbench.datasets.files.atomic import replacing
    from earthbench.reports.changes import MOST_ROWS, change_page

    commit = against.commit_of(revision)
    if page and page.is_dir():
        raise IsADirectoryError(0, "is a folder; name a file for the page", str(page))
    new = baseline_tables.run(everything)
    jobs = [row.job for row in new.rows]
    old = baseline_tables.Run(
        new.rows, *against.solved_by(commit, jobs, derived.makers_of(everything))
    )
    if new.errors:
        print(*(f"error: {name}: {cause}" for name, cause in new.errors.items()), file=sys.stderr)
        return FAILED
    if old.errors:
        names = ", ".join(name.partition("/")[2] for name in old.errors)
        print(
            f"note: {revision} cannot make these tables, which are left out: {names}",
            file=sys.stderr,
        )
    known = [answer["status"] != solving.UNKNOWN for answer in old.answers]
    if not all(known):
        unknown = f"{known.count(False):,} rows have a key, method or option"
        print(f"note: {unknown} that {revision} lacks, so they are left out", file=sys.stderr)
    old, new = (each.only(known, old.errors) for each in (old, new))

    found = baseline_tables.changes(old.tables(), new.tables(), new.rows, same_machine=True)
    verdict = "gives the same results as" if found.changes.empty else "differs from"
    named = revision if commit.startswith(revision) else f"{revision} ({commit[:7]})"
    headline = f"On {len(new.rows):,} solves, the working tree {verdict} {named}."
    print_changes(found, headline, MOST_ROWS)
    if page:
        html = change_page(found, baseline_tables.moved_profiles(old, new), headline, MOST_ROWS)
        with replacing(page) as temporary:
            temporary.write_text(html, encoding="utf-8")
        print(f"Wrote {page}")
    return 0 if found.changes.empty else FAILED


def main(command, *words):
    from regression.against import BadRevision

    parser = parser_of(command)
    given = parser.parse_args(words)
    if command == "accept":
        return accept(given.all)
    if given.against is None:
        if given.html:
            parser.error("--html needs --against, as in --against HEAD")
        return check_baselines(given.all)
    try:
        return compare_with(given.against, given.all, given.html)
    except BadRevision as error:
        print(f"error: {error}", file=sys.stderr)
    except OSError as error:
        print(f"error: {error.filename}: {error.strerror}", file=sys.stderr)
    return BAD_INPUT


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
