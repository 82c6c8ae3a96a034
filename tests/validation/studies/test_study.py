"""A study from its file to its report and its baseline. The example's data are made up."""

import json
import runpy
import shutil

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from support import ROOT, write

from earthbench.datasets import load_dataset, load_datasets
from earthbench.reports import plot_figure, plot_profiles, write_report
from earthbench.validation import compare, fit, get_method, load_plugin, scores, solve
from earthbench.validation.runs import registry
from earthbench.validation.studies.options import configured, settings_of

EXAMPLE = ROOT / "examples/study"


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "mine") / "study.toml"


@pytest.fixture(scope="module")
def box():
    return load_dataset(EXAMPLE / "data/sand-box")


@pytest.fixture(scope="module")
def report(tmp_path_factory, runner):
    load_plugin(EXAMPLE / "theory.py")
    written = write_report(
        tmp_path_factory.mktemp("study"),
        only=str(EXAMPLE / "data/sand-box"),
        methods=["my-arch", "rankine", "coulomb"],
        options={"my-arch": {"a": {"fit": True}}},
        fem=False,
        runner=runner,
    )
    return written.index.parent


def replace_in(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    write(path, text.replace(old, new))


def test_the_script_gives_the_examples_data(tmp_path):
    runpy.run_path(str(EXAMPLE / "make_data.py"))["main"](tmp_path)
    for made in tmp_path.iterdir():
        assert made.read_text() == (EXAMPLE / "data/sand-box" / made.name).read_text()
    assert len(list(tmp_path.iterdir())) == 4
    assert not any(each.made_up for each in load_datasets().datasets)


def test_every_page_says_that_the_data_are_made_up(report):
    pages = list(report.glob("*.html"))
    assert len(pages) == 6 and all("are made up" in page.read_text("utf-8") for page in pages)


def test_the_summary_gives_the_plug_in_its_error_its_place_and_its_checks(report):
    opening = (report / "report.md").read_text("utf-8").partition("## The evidence")[0]
    assert "My arching theory has a mean error of 6% on 3 tests" in opening
    assert "place 1 of 4" in opening and "passes all 7 checks" in opening


@pytest.mark.usefixtures("undrawn")
def test_a_calibrated_theory_is_named_apart_and_doubles_no_count(tmp_path, runner):
    load_plugin(EXAMPLE / "theory.py")
    written = write_report(
        tmp_path,
        only=str(EXAMPLE / "data/sand-box"),
        methods=["my-arch", "rankine"],
        options={"my-arch": {"a": {"value": 0.3, "origin": "fitted"}}},
        fem=False,
        runner=runner,
    )
    text = (written.index.parent / "report.md").read_text("utf-8")
    assert "that error is a calibration and no prediction" in text.partition("## The evidence")[0]
    assert "pressure, 3 active tests" in text


def test_verify_takes_a_studys_plug_in_and_its_option(cli, study):
    def support(a):
        write(study, f'plugins = ["theory.py"]\n[options.my-arch]\na = {a}\n')
        return cli("verify", study, "--no-fem", "--json").json["checks"]

    assert {each["method"] for each in support("{ fit = true }")} == {"my-arch"}
    assert support(0.1) != support(0.9)


def test_a_named_method_is_never_folded_away(report):
    text = (report / "data-sand-box.html").read_text("utf-8")
    assert "Rankine (1857) †" in text and "Left out, as outside" not in text


def test_the_record_has_the_plug_in_and_its_option(report):
    record = json.loads((report / "report.json").read_text("utf-8"))
    option = record["options"]["my-arch"]["a"]
    assert option["left_out"] == "test" and 0.25 < option["low"] < option["high"] < 0.45
    assert record["plugins"]
    assert set(pd.read_csv(report / "theories.csv")["method"]) == {"my-arch"}


def test_a_change_in_the_theory_is_caught_and_can_be_accepted(cli, study):
    assert cli("regress", study).status == 0
    replace_in(study.with_name("theory.py"), "height**2 / 2", "height**2 / 2.1")
    registry._added.cache_clear()
    done = cli("regress", study)
    assert done.status == 1 and "my-arch" in done.out and "coulomb" not in done.out
    assert cli("accept", study).status == 0 and cli("regress", study).status == 0


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('["data"]', '["dota"]', "study.toml:2"),
        ('"liu"', '"lui"', "study.toml:5"),
        ("fem = false", "fem = 0", "study.toml:6"),
        ("a = {", "b = {", "study.toml:9"),
        ("{ fit = true }", "9", "study.toml:9"),
        ("{ fit = true }", '{ value = 1, origin = "guessed" }', "study.toml:9"),
    ],
)
def test_a_bad_study_names_its_line(cli, study, tmp_path, old, new, said):
    replace_in(study, old, new)
    done = cli("report", study, "--out", tmp_path / "out")
    assert done.status == 2 and said in done.err and not (tmp_path / "out").exists()


def with_option(given, dataset):
    load_plugin(EXAMPLE / "theory.py")
    method = get_method("my-arch")
    options = {} if given is None else {"my-arch": {"a": given}}
    return configured(method, settings_of([method], options), [dataset])


@pytest.mark.parametrize(
    ("given", "basis"),
    [
        (None, "unstated"),
        (0.3, "independent"),
        ({"value": 0.3, "origin": "fitted"}, "calibrated"),
        ({"fit": True}, "independent"),
    ],
)
def test_an_options_origin_decides_what_its_errors_are(box, given, basis):
    scored = scores(compare(box, [with_option(given, box)])).query("method == 'my-arch'")
    assert set(scored["basis"]) == {basis}


def test_a_fitted_option_has_not_seen_the_test_that_it_is_scored_on(box, study):
    points = study.parent / "data/sand-box/T.csv"
    table = pd.read_csv(points)
    table.assign(pressure=table["pressure"] * (1.5 - table["depth"])).to_csv(points, index=False)
    before, after = (with_option({"fit": True}, d) for d in (box, load_dataset(points.parent)))

    def value(method, test):
        return method.forms["sand-box", test].settings({})["a"]

    assert value(after, "T") == value(before, "T")
    assert value(after, "RT") > 1.2 * value(before, "RT")


def test_computed_results_are_scored_only_where_they_reach(box, report):
    assert len(box.tests[0].observations) == 35
    rows = pd.read_csv(report / "results.csv").query("method == 'Another program' and limit")
    scored = rows.dropna(subset="predicted")
    stored = pd.read_csv(EXAMPLE / "data/sand-box/T-computed.csv")
    assert set(scored["test"]) == {"T"} and scored["depth"].max() == 0.8
    expected = np.interp(scored["depth"], stored["depth"], stored["pressure"])
    assert scored["predicted"].tolist() == pytest.approx(expected)
    assert "Another program" not in set(pd.read_csv(report / "fits.csv")["method"])


def test_a_box_that_does_not_bear_hides_no_theory(box):
    load_plugin(EXAMPLE / "theory.py")
    assert not any(solve(box.tests[0].case, name).warnings for name in ("liu", "my-arch"))
    (found,) = fit(box, "my-arch", ["phi", "a"], tie=2 / 3, tests="T")
    assert found.parameters["phi"].low < 36 < found.parameters["phi"].high


def test_one_stage_is_plotted(box):
    test = box.tests[0]
    result = solve(test.case, "coulomb")
    for stage, moved in ((None, 0.005), (0.0003, 0.0003)):
        drawn = plot_profiles(result, test, stage=stage).containers[0].lines[0].get_xdata()
        assert list(drawn) == [each.value for each in test.stages[moved].points]
    with pytest.raises(ValueError, match=r"its stages are 0, 0\.0003"):
        plot_profiles(result, test, stage=3)


def test_any_figure_can_be_drawn_on_ones_own_axes(report):
    for numbers in report.glob("figures/**/*.csv"):
        ax = plot_figure(numbers, ax=Figure().subplots())
        assert ax.has_data() and ax.get_xlabel(), numbers
    ax = plot_figure(report / "figures/datasets/sand-box/mobilisation.csv")
    # At rest K is the made-up 1 − sin 36°, less the part that the rule cuts off at the foot.
    assert ax.lines[0].get_ydata()[0] == pytest.approx(0.412, rel=0.03)
    with pytest.raises(ValueError, match="not the CSV file of a figure"):
        plot_figure(report / "results.csv")


@pytest.mark.parametrize(
    "fault", ["1 / 0", "raise __import__('earthbench.solvers').solvers.NotApplicable('no')"]
)
def test_a_theory_with_no_answer_is_not_accepted(cli, study, fault):
    theory, baseline = study.with_name("theory.py"), study.with_name("study.baseline.csv")
    stored = baseline.read_bytes()
    theory.write_text(
        theory.read_text().replace("    soil, height", f"    {fault}\n    soil, height")
    )
    done = cli("accept", study, "--jobs=1")
    assert done.status == 1 and "my-arch gives no answer on any test" in done.err
    assert baseline.read_bytes() == stored
    checked = cli("regress", study, "--jobs=1", "--json")
    assert checked.status == 1 and checked.json["failures"] and not checked.json["verdicts"]
    assert "no longer predicts a value on 3 measured tests" in cli("regress", study, "--jobs=1").out
