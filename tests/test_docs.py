"""The manual's commands and Python examples run, in order, on synthetic points."""

import re
import shlex
import shutil

import pytest
from support import CASE, ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
POINTS = [(0.25, 1.42), (0.5, 2.75), (1, 5.1), (1.5, 6.35), (1.75, 5.9), (2, 3.05)]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    """Those of earthbench itself; `./run test` is what is running now."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    found = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("./run ")]
    return [words for words in found if words[0] != "test"]


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    write(tmp_path / "wall.toml", CASE)
    write(tmp_path / "points.csv", "".join(f"{p}, {z}\n" for z, p in POINTS))
    write(
        tmp_path / "lab-sheet.csv",
        "depth (m),pressure (kPa)\n" + "".join(f"{z},{p}\n" for z, p in POINTS),
    )
    return tmp_path


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda page: page.stem)
def test_commands(page, cli, workspace):
    for words in commands(page):
        # tox runs the full report; here the numerical methods would only repeat it.
        quick = ["--no-fem", "--jobs", "1"] * (words[0] == "report")
        done = cli(*words, *quick)
        assert done.status == 0, (words, done.err)
    if page.stem == "add-a-dataset":
        assert "my-test" in (workspace / "build/report/scores.csv").read_text()
