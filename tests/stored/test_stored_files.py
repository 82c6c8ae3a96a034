"""Files as released versions stored them. They must open for good, so never edit them."""

import json
import tomllib
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure
from pytest import approx

from earthbench.datasets import load_dataset, read_case
from earthbench.reports import plot_figure, write_report
from earthbench.solvers import Case
from earthbench.validation import diff

FORMAT_1 = Path(__file__).parent / "format-1"
# Format 1 with the optional keys of 0.2.0, which wrote these files. Their numbers are made up.
RELEASE_2 = Path(__file__).parent / "format-1-release-0.2.0"
# Format 1 of recipes, studies and baselines, as 0.3.0 wrote them. Their numbers are made up too.
RELEASE_3 = Path(__file__).parent / "format-1-release-0.3.0"


def test_case():
    case = read_case(FORMAT_1 / "case.toml").model_dump(mode="json", exclude_unset=True)
    assert case == tomllib.loads((FORMAT_1 / "case.toml").read_text())


def test_dataset():
    dataset = load_dataset(FORMAT_1 / "dataset")
    (test,) = dataset.tests
    soil = test.case.layers[0]
    assert not dataset.notes and test.basis == "calibrated"
    assert (soil.unit_weight, soil.phi, soil.cohesion) == approx((19.6133, 30.5, 0.5))
    assert (test.parameters["cohesion"].uncertainty, test.structure.thickness) == approx((0.1, 0.5))
    found = [(each.depth, each.value, each.uncertainty) for each in test.observations]
    assert found == [(0.5, 3, 0.5), (1.5, 9, 0.2), (None, 1, 0.1)]


def test_report():
    found = diff(FORMAT_1 / "report", FORMAT_1 / "report")
    assert found.compared == 39 and found.changes.empty


def test_a_case_with_every_key_is_read_as_release_2_read_it():
    case = read_case(RELEASE_2 / "case.toml")
    assert case == Case.model_validate(json.loads((RELEASE_2 / "case-as-read.json").read_text()))


def test_a_dataset_with_stages_and_no_recipe(cli):
    dataset = load_dataset(RELEASE_2 / "dataset")
    (test,), (fit,) = dataset.tests, dataset.fits
    assert list(test.stages) == approx([0, 0.001, 0.004]) and test.limit == approx(0.004)
    found = [(each.depth, each.value) for each in test.at_limit.observations]
    assert found == [(0.4, 1.8), (1.0, 4.1), (1.6, 5.9), (None, 8.1)]
    assert (fit.method, fit.tie) == ("coulomb", 0.7)
    assert cli("check", RELEASE_2 / "dataset").status == 0


@pytest.mark.usefixtures("undrawn")
def test_a_report_of_release_2_can_be_compared_with_todays(tmp_path):
    stored = diff(RELEASE_2 / "report", RELEASE_2 / "report")
    assert stored.compared >= 269 and stored.changes.empty
    dataset = RELEASE_2 / "dataset"
    write_report(tmp_path, dataset, fem=False, only="dataset", methods=["coulomb", "mobilised"])
    assert diff(RELEASE_2 / "report", tmp_path).compared > 100


def test_the_recipes_of_release_3_give_their_stored_points(cli):
    checked = cli("check", "--strict", RELEASE_3 / "data/rig")
    assert checked.status == 0 and "in 4 files" in checked.out


def test_a_saved_recipe_of_release_3_reads_its_log(cli, tmp_path):
    flags = ["--case", FORMAT_1 / "case.toml", "--id", "again", "--into", tmp_path, "--citation=x"]
    added = cli("add", RELEASE_3 / "raw.csv", "--recipe", RELEASE_3 / "rig.toml", *flags)
    assert added.status == 0, added.err
    again, stored = (
        load_dataset(each).tests[0] for each in (tmp_path / "again", RELEASE_3 / "data/rig")
    )
    reading = attrgetter("quantity", "depth", "displacement", "value")
    assert list(map(reading, again.observations)) == list(map(reading, stored.observations))
    assert again.limit == stored.limit


def test_a_study_of_release_3_agrees_with_its_baseline(cli):
    checked = cli("regress", RELEASE_3 / "study.toml", "--jobs=1")
    assert checked.status == 0 and "190 values" in checked.out


@pytest.mark.usefixtures("undrawn")
def test_a_report_of_release_3_can_be_compared_with_todays(cli, tmp_path):
    assert cli("report", RELEASE_3 / "study.toml", "--out", tmp_path, "--jobs=1").status == 0
    found = diff(RELEASE_3 / "report", tmp_path)
    assert found.compared > 500
    of_values = found.changes[found.changes["method"] != "(columns)"]
    assert not of_values["table"].isin(["results", "predictions"]).any()


def test_a_figure_of_release_3_is_drawn_again():
    axes = plot_figure(RELEASE_3 / "figure.csv", ax=Figure().subplots())
    stored = pd.read_csv(RELEASE_3 / "figure.csv")
    drawn = {x for line in axes.lines for x in line.get_xdata()}
    assert drawn >= set(stored.loc[stored["panel"] == stored["panel"].iloc[0], "x"])
