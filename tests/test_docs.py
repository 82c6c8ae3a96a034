"""The manual's commands and Python examples run, in order, on synthetic points."""

import re
import shlex
import shutil

import pytest
from support import CASE, ROOT, write

from earthbench.datasets import load_dataset, read_case
from earthbench.datasets.importer.recipe import read_recipe
from earthbench.validation import methods

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
POINTS = [(0.25, 1.42), (0.5, 2.75), (1, 5.1), (1.5, 6.35), (1.75, 5.9), (2, 3.05)]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    """Those of earthbench itself; the others run the tests, which are running now."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    found = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("./run ")]
    return [
        words
        for words in found
        if words[0] not in ("test", "regress", "accept") or words[-1].endswith(".toml")
    ]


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
    write(tmp_path / "log.csv", blocks(ROOT / "docs/add-a-dataset.md", "csv")[0])
    return tmp_path


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda page: page.stem)
def test_commands(page, cli, workspace, shipped_report):
    # The full report is taken from the cache, with the numerical methods only if they are there.
    is_cached = "static-bound" in (shipped_report / "report.json").read_text("utf-8")
    for words in commands(page):
        is_full = is_cached and "--only" not in words
        quick = ["--jobs", "1", *["--no-fem"] * (not is_full)] if words[0] == "report" else []
        done = cli(*words, *quick)
        assert done.status == 0, (words, done.err)
    if page.stem == "add-a-dataset":
        assert "my-test" in (workspace / "build/report/scores.csv").read_text()


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python")], ids=lambda page: page.stem
)
def test_python(page, workspace):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert len(names) > 1


def test_case_file_in_the_manual_is_valid(tmp_path):
    case, manifest, recipe, *_ = blocks(ROOT / "docs/formats.md", "toml")
    assert read_case(write(tmp_path / "case.toml", case)).ground.strips
    assert read_recipe(write(tmp_path / "recipe.toml", recipe)).blocks[0].measured
    write(tmp_path / "d/a.csv", "depth,pressure\n1,30\n")
    assert (
        len(load_dataset(write(tmp_path / "d/dataset.toml", manifest)).tests[0].observations) == 2
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for target in re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        path = page.parent / name if name else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_method_is_in_the_manual():
    manual = (ROOT / "docs/methods.md").read_text(encoding="utf-8")
    assert [method.name for method in methods() if f"`{method.name}`" not in manual] == []
