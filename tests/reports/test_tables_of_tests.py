"""A report on many tests of one value each. Every number here is made up."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import tomlkit
from pytest import approx
from scipy import stats
from support import wall, write

from earthbench.datasets import Dataset, Observation, Publication, WallTest, load_dataset
from earthbench.reports import write_report
from earthbench.solvers import OptionError, mononobe_okabe_coefficient
from earthbench.validation import Runner, compare, diff, error_statistics, get_method, rank, scores
from earthbench.validation.back_analysis.calibration import calibrate
from earthbench.validation.trends import trends

HOSTILE = "=1+1 <b>$x$ | [y](z) \\q{"
# Rankine's coefficient over the measured one, in each state and sand.
BIAS = {("active", "loose"): 1.2, ("active", HOSTILE): 1.05, ("passive", "loose"): 0.7}
BIAS["passive", HOSTILE] = 0.5


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    """Sixteen tests of each state from four references, and a wild one that is excluded."""
    tests = []
    for number, (state, density) in enumerate([*BIAS] * 8):
        phi = 30 + number / 4
        rankine = np.tan(np.radians(45 + (phi if state == "passive" else -phi) / 2)) ** 2
        thrust = {"quantity": "thrust_horizontal", "unit": "gamma*H^2/2", "obtained": "derived"}
        case = {"state": state, "wall": {"height": 1.0 + number % 3}}
        tests.append(
            {
                "id": f"t{number}",
                "source": {"citation": f"Work {number // 8} {HOSTILE}"},
                "tags": {"density": density},
                "case": case | {"layers": [{"unit_weight": 17.0, "phi": phi}]},
                "observations": [thrust | {"value": float(rankine / BIAS[state, density])}],
            }
        )
    wild = {"id": "wild", "excluded": "the cell was loose", "observations": [thrust | {"value": 1}]}
    origins = {name: {"origin": "measured"} for name in ("phi", "delta", "unit_weight")}
    head = {"format": 1, "title": "Review", "source": {"citation": "None"}, "parameters": origins}
    text = tomlkit.dumps(head | {"tests": [*tests, tests[0] | wild]})
    return write(tmp_path_factory.mktemp("data") / "review/dataset.toml", text).parent


@pytest.fixture(scope="module")
def report(review):
    asked = {"only": str(review), "methods": ["rankine", "coulomb"], "by": "Density"}
    return write_report(review.parent / "report", fem=False, fits=False, **asked).index.parent


def test_each_state_and_sub_group_has_its_own_bias(report):
    table = pd.read_csv(report / "subgroups.csv", keep_default_na=False).query("method=='rankine'")
    assert list(table)[:6] == ["state", "by", "value", "kind", "quantity", "method"]
    found = {(r.state, r.value.removeprefix("'")): r.bias for r in table.itertuples()}
    whole = {("active", ""): stats.gmean([1.2, 1.05]), ("passive", ""): stats.gmean([0.7, 0.5])}
    assert found == approx(BIAS | whole)
    assert set(table["groups"]) == {4} and set(table["n"]) == {8, 16}


def test_the_page_counts_sources_and_says_when_groups_are_too_few(report):
    text = (report / "report.md").read_text("utf-8")
    assert "32 measured tests from 4 sources" in text and "too few groups" in text
    assert "the cell was loose" in text and "wild (excluded)" in text
    assert (report / "references.bib").read_text("utf-8").count("Work ") >= 4


def test_a_test_of_one_value_has_no_files_of_its_own_and_nothing_is_fitted(report):
    assert not list(report.glob("figures/datasets/review/t*"))
    assert len([each for each in report.rglob("*") if each.is_file()]) < 100
    assert pd.read_csv(report / "fits.csv").empty and not (report / "fits.html").exists()


def test_text_from_the_table_stays_text(report):
    for page in report.glob("*.html"):
        assert "<b>$x$" not in page.read_text("utf-8")
    assert "[y](z)" not in (report / "report.md").read_text("utf-8")
    for table in (*report.rglob("*.csv"), *report.rglob("*.tex"), report / "references.bib"):
        text = table.read_text("utf-8-sig")
        assert ",=1+1" not in text and "\n=1+1" not in text
        assert table.suffix == ".csv" or "\\q{" not in text


def test_an_excluded_test_enters_no_ranking_calibration_or_verdict(review, report, tmp_path):
    dataset = load_dataset(review)
    scored = scores(compare(dataset, "rankine"))
    assert len(scored) == 33 and rank(scored)["tests"][0] == 32
    calibration = calibrate([dataset], [get_method("rankine")], Runner())
    assert "wild" not in set(calibration.scores["test"])
    moved = shutil.copytree(report, tmp_path / "moved")
    results = pd.read_csv(moved / "results.csv")
    results.assign(predicted=1.01 * results["predicted"]).to_csv(moved / "results.csv", index=False)
    assert set(diff(report, moved).verdicts["test"]) == set(scored["test"]) - {"wild"}


def test_sub_groups_by_movement_and_of_untagged_tests():
    thrust = (Observation("thrust_horizontal", 100),)
    tests = (
        WallTest("a", wall(), thrust, tags={"rig": "box"}, source=Publication("One")),
        WallTest("b", wall(movement="rotation-base"), thrust, source=Publication("one ")),
    )
    scored = scores(compare(Dataset("d", "", "", tests), "rankine"))
    table = error_statistics(scored, by=["rig", "movement"])
    assert list(table["value"]) == ["box", "not stated", "rotation-base", "translation"]
    assert scored["group"].nunique() == 1
    with pytest.raises(OptionError, match=r"no test has the tag 'rigg'.*rig"):
        error_statistics(scored, by="rigg")


def test_a_study_names_its_sub_groups(cli, review, tmp_path):
    keys = f"only = ['{review}']\nmethods = ['rankine']\nfem = false\nfits = false\nby = ['colour']"
    done = cli("report", write(tmp_path / "study.toml", keys), "--out", tmp_path / "out")
    assert done.status == 2 and "no test has the tag 'colour'" in done.err
    assert not (tmp_path / "out").exists()


def test_tests_that_differ_in_one_number_get_curves_and_others_do_not():
    thrust = (Observation("thrust_horizontal", 130),)
    tests = [WallTest(f"t{kh}", wall(kh=kh), thrust) for kh in (0, 0.1, 0.3)]

    def trend_of(tests):
        comparison = compare(Dataset("d", "", "", tuple(tests)), "mononobe-okabe")
        (trend,) = trends(comparison, scores(comparison))
        return trend

    shaken = trend_of(tests)
    kh, coefficient = shaken.curves["mononobe-okabe"].T
    assert list(shaken.numbers) == ["kh"] and (kh[0], kh[-1]) == (0, 0.3)
    assert coefficient == approx(mononobe_okabe_coefficient(30, 0, kh=kh))
    assert list(shaken.loads["measured"]) == approx([130 / 324] * 3)
    mixed = trend_of([*tests, replace(tests[0], id="dense", case=wall(phi=38))])
    assert list(mixed.numbers) == ["phi", "kh"] and not mixed.curves
