"""The working tree against a git revision, on the working tree's walls.

The revision is unpacked in a temporary folder, and solves the walls in a process of its own.
"""

import io
import os
import pickle
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parent.parent
ROOT = TESTS.parent
PACKAGES = ("solvers", "fem", "datasets", "validation", "reports", "cli")
# The first release. Before it there was no public interface through which to solve a wall.
OLDEST = "73fc92b"
# An editable install would supply, from the working tree, any module that the revision lacks.
WITHOUT_THE_WORKING_TREE = """\
import sys
sys.meta_path[:] = [each for each in sys.meta_path if "editable" not in repr(each).lower()]
"""


class BadRevision(Exception):
    """A revision that cannot be compared with; the message says why."""


def git(*arguments):
    try:
        return subprocess.run(["git", "-C", str(ROOT), *arguments], capture_output=True)
    except FileNotFoundError:
        raise BadRevision("git is not installed") from None


def commit_of(revision):
    """The full name of a revision that is recent enough."""
    if git("rev-parse", "--git-dir").returncode:
        raise BadRevision(f"{ROOT} is not a git checkout, so it has no revisions")
    named = git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}")
    commit = named.stdout.decode().strip()
    if named.returncode or not re.fullmatch(r"[0-9a-f]+", commit):
        raise BadRevision(f"git knows no revision {revision!r}; `git log --oneline` lists them")
    knows_the_oldest = not git("cat-file", "-e", f"{OLDEST}^{{commit}}").returncode
    is_older = git("merge-base", "--is-ancestor", OLDEST, commit).returncode
    has_the_packages = not git("cat-file", "-e", f"{commit}:validation").returncode
    if (knows_the_oldest and is_older) or not has_the_packages:
        raise BadRevision(
            f"{revision} is too old: the earliest that can be compared is release 0.1.0, {OLDEST}"
        )
    return commit


def importable(folder):
    """The environment in which Python imports the earthbench that is in this folder, alone."""
    (folder / "earthbench/__init__.py").touch()
    (folder / "sitecustomize.py").write_text(WITHOUT_THE_WORKING_TREE)
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(TESTS)])}


def solved_by(commit, jobs, makers):
    """Each job's numbers, and the table from each maker, as that commit computes them."""
    archive = git("archive", commit, *PACKAGES)
    if archive.returncode:
        raise BadRevision(f"{commit[:7]} is too old: {archive.stderr.decode().strip()}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder / "earthbench", filter="data")
        (folder / "jobs").write_bytes(pickle.dumps((jobs, makers)))
        command = [sys.executable, "-P", "-m", "regression.against", name]
        done = subprocess.run(command, env=importable(folder), capture_output=True, text=True)
        if done.returncode:
            cause = (done.stderr.strip().splitlines() or ["its process was killed"])[-1]
            raise BadRevision(f"{commit[:7]} does not run with today's packages: {cause}")
        return pickle.loads((folder / "answers").read_bytes())


def _answer(folder):
    from regression import derived, solving

    jobs, makers = pickle.loads((folder / "jobs").read_bytes())
    with solving.workers() as pool:
        tables = pool.submit(derived.derived_tables, makers)
        answers = solving.solve_all(pool, jobs), tables.result()
    (folder / "answers").write_bytes(pickle.dumps(answers))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))
