"""The API as it is met in a notebook. The points here are synthetic."""

import importlib
import inspect
import logging
import re
from dataclasses import replace
from importlib.metadata import version

import nbformat
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient
from support import ROOT, dataset_folder, wall

from earthbench import datasets, reports, solvers, validation
from earthbench.datasets import load_dataset, load_datasets
from earthbench.solvers.parameters import NAMES
from earthbench.validation import Runner, compare, fit, solve, sweep

WALL = ROOT / "examples/wall.toml"


@pytest.fixture
def data(tmp_path):
    return load_dataset(dataset_folder(tmp_path / "mine"))


@pytest.mark.parametrize("package", ["solvers", "fem", "datasets", "validation", "reports"])
def test_dir_shows_the_public_names(package):
    module = importlib.import_module(f"earthbench.{package}")
    assert dir(module) == sorted(module.__all__)


def test_uniform_case_names_every_key_with_the_cases_own_default():
    named = inspect.signature(solvers.uniform_case).parameters
    within = (
        "box_",
        "side_",
        "load",
        "line_",
        "strip_",
        "distance",
        "rise",
        "layer_",
    )  # the tables
    keys = {name for name in NAMES if not name.startswith(within)}
    assert keys <= set(named) and all("VAR" not in p.kind.name for p in named.values())
    assert wall().model_dump(exclude_unset=True)["layers"] == ({"unit_weight": 18, "phi": 30},)
    with pytest.raises(TypeError, match="hieght"):
        wall(hieght=2)


def test_one_name_serves_for_a_list(data):
    assert compare(data, "liu").table.equals(compare([data], ["liu"]).table)
    assert len(sweep(wall(), {"phi": 35}, "rankine")) == 1
    one, many = (
        fit(data, "rankine", "phi", tests="a", quantities="pressure"),
        fit(data, "rankine", ["phi"], tests=["a"], quantities=["pressure"]),
    )
    assert one[0].parameters == many[0].parameters
    for folder in (data.folder, str(data.folder)):
        assert load_datasets(folder).datasets[-1] == data
    assert solvers.Domain("active", "slope") == solvers.Domain(("active",), ("slope",))


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda data: fit(data, "liu", "gamma"), "free"),
        (lambda data: fit(data, "liu", "phi", tie=2), "tie"),
        (lambda data: fit(data, "liu", "phi", tests="b"), "tests"),
        (lambda data: sweep(wall(), {"fi": [1]}), "vary"),
        (lambda data: datasets.import_points(data.folder / "a.csv"), "units"),
        (lambda data: datasets.add_to_dataset(data.folder, "..", datasets.Addition()), "name"),
        (lambda data: reports.plot_agreement(compare(data, "liu"), "cao"), "methods"),
    ],
)
def test_errors_name_arguments(data, call, argument):
    with pytest.raises(ValueError, match=f"`{argument}[`=]"):
        call(data)


def test_no_message_of_the_library_names_a_flag(cli):
    commands = ("report", "solve", "fit", "sweep", "diff", "add", "check")
    flags = {flag for name in commands for flag in re.findall(r"--\w+", cli(name, "-h").out)}
    for folder in ("solvers", "fem", "datasets", "validation", "reports"):
        for path in (ROOT / folder).rglob("*.py"):
            if "pages" not in path.parts:  # those print commands for a reader to type
                assert not flags & set(re.findall(r"--\w+", path.read_text("utf-8"))), path


def test_objects_show_themselves_and_text_stays_text(data):
    data = replace(data, id="<i>", title="<script>")
    shown = [
        (wall(delta=20, strips=[{"start": 1, "width": 2, "pressure": 35}]), "35"),
        (solve(wall(delta=20), "rankine"), "108"),
        (solve(wall(slope=5), "liu"), "does not model slope"),
        (data, "pressure (3)"),
        (compare(data, "liu"), "3 of 3"),
        (fit(data, "liu", "phi")[0], "95% from"),
        (fit(load_dataset("xie-2003"), "liu", "phi")[0], "does not model"),
    ]
    for thing, said in shown:
        page = thing._repr_html_()
        assert said in page and "<script>" not in page and "<i>" not in page
        assert len(repr(thing)) < 700


def test_figures_take_and_return_axes(data):
    figure, (test,) = Figure(), data.tests
    first, second, third = figure.subplots(1, 3)
    comparison = compare(data, ["liu", "coulomb"])
    results = comparison.results["mine", "a"].values()
    assert reports.plot_profiles(results, test, ax=first) is first and first.yaxis_inverted()
    assert first.get_legend_handles_labels()[1] == ["liu", "coulomb", "measured"]
    assert list(first.containers[0][0].get_xdata()) == [2.75, 5.1, 6.35]
    assert reports.plot_agreement(comparison, "liu", ax=second) is second
    assert second.lines[-1].get_xdata() == pytest.approx([14.2 / 3 / 36])
    (found,) = fit(data, "liu", "phi")
    assert reports.plot_misfit(found, ax=third) is third
    phi, misfit = third.lines[0].get_data()
    assert phi[misfit.argmin()] == pytest.approx(found.parameters["phi"].value, abs=0.3)


def test_a_result_that_cannot_be_drawn_is_named():
    with pytest.warns(UserWarning, match="no profile to draw by log-spiral"):
        results = [solve(wall(), name) for name in ("rankine", "log-spiral")]
        reports.plot_profiles(results, ax=Figure().subplots())


def test_version(cli):
    assert cli("--version").out == f"earthbench {version('earthbench')}\n"


def test_verbose_shows_steps_on_stderr_and_only_when_asked(cli):
    words = ("solve", WALL, "--method=fem", "--option=elements=300", "--option=passes=1", "--json")
    for loud in (cli(*words, "--verbose"), cli("--verbose", *words)):
        assert "load is between" in loud.err and "step 2" in loud.err and loud.json
    assert "step" not in cli(*words).err


def test_workers_log_through_the_callers_handlers(caplog):
    with caplog.at_level(logging.INFO, "earthbench"):
        validation.sweep(wall(), {"phi": [20, 30]}, "slip-line", runner=Runner(jobs=2))
    assert caplog.messages.count("slip-line: ok") == 2


def test_notebook(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(ROOT / "examples/back_analysis.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        kind for c in notebook.cells for o in c.get("outputs", ()) for kind in o.get("data", ())
    ]
    assert shown.count("text/html") >= 5 and shown.count("image/png") == 2
    assert (tmp_path / "leygue.pdf").exists()


def test_every_result_of_one_method_is_drawn_and_told_apart():
    walls = (wall(delta=each) for each in (10, 20, 20))
    results = [solve(case, "liu") for case in walls]
    lines, labels = reports.plot_profiles(
        results, ax=Figure().subplots()
    ).get_legend_handles_labels()
    assert len(set(labels)) == len({line.get_color() for line in lines}) == 3
    named = reports.plot_profiles({"δ = 10°": results[0]}, ax=Figure().subplots())
    assert named.get_legend_handles_labels()[1] == ["δ = 10°"]
