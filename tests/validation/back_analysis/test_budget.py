"""Intervals that hold when errors are shared. The data are made up; a benchmark has more trials."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scenarios import PHI, fit_of, fitted, made_up, wall
from support import MANIFEST, dataset_folder

from earthbench.datasets import Dataset, InputError, Observation, Parameter, WallTest, load_dataset
from earthbench.validation import Runner, fit, solve
from earthbench.validation.back_analysis.angles import fit_angles
from earthbench.validation.runs.registry import get_method


def deviations(found):
    return dict(zip(found.budget["source"], found.budget["deviation"], strict=True))


@pytest.mark.parametrize(
    "scenario",
    ["10 stages; gains of ±10%", "unit weight stated as ±5%", "δ stated as ±5°, and tied"],
)
def test_the_interval_holds_the_truth(scenario):
    """With independent errors assumed, none of these was covered in more than 45% of trials."""
    assert np.mean([fitted(scenario, seed)[0] for seed in range(25)]) >= 0.84


def test_independent_errors_keep_their_narrow_interval():
    """With 59 degrees of freedom and the true noise, it would be ±0.105°."""
    widths = [fitted("independent, 10 stages", seed)[1] for seed in range(12)]
    assert np.mean(widths) < 1.2 * 0.105


def test_nothing_depends_on_the_order_of_the_rows():
    test, method = made_up(1, stages=10, gain=0.1, zero=0.1)
    order = np.random.default_rng(0).permutation(len(test.observations))
    shuffled = replace(test, observations=tuple(test.observations[n] for n in order))
    first, second = fit_of(test, method), fit_of(shuffled, method)
    assert vars(first.parameters["phi"]) == approx(vars(second.parameters["phi"]), rel=1e-5)
    assert first.warnings == second.warnings and "each cell" in first.warnings[0]


def test_a_correlated_curve_and_the_gain_that_cannot_be_seen():
    test, method = made_up(2, rows=60, correlation=0.9)
    found = fit_of(test, method)
    sizes = deviations(found)
    assert sizes["correlation along a curve or profile"] > 2 * sizes["scatter of the readings"]
    assert np.isnan(sizes["calibration of the horizontal thrust"])
    assert "state its calibration" in found.warnings[-1]


def test_stated_errors_of_the_gain_and_the_weight_are_carried_exactly():
    """Rankine's thrust changes by 2/cos φ of itself for each radian of φ."""
    thrust = solve(wall(), "rankine").thrust_horizontal
    reading = Observation("thrust_horizontal", thrust, uncertainty=0.01 * thrust, calibration=0.03)
    test = WallTest("a", wall(), (reading,), {"unit_weight": Parameter("measured", 16 * 0.02)})
    (found,) = fit(Dataset("s", "", "", (test,)), "rankine", "phi")
    one_per_cent = np.degrees(0.01 * np.cos(np.radians(PHI)) / 2)
    known = found.budget.dropna()
    assert list(known["deviation"]) == approx(one_per_cent * np.array([1, 3, 2]), rel=1e-3)
    phi = found.parameters["phi"]
    assert (phi.high - phi.low) / 2 == approx(1.96 * one_per_cent * 14**0.5, rel=0.01)


def test_the_tests_of_a_joint_fit_share_a_stated_error_only_within_their_group():
    test, _ = made_up(0, weight=0.03)

    def from_the_weight(groups):
        tests = tuple(replace(test, id=f"t{n}", group=each) for n, each in enumerate(groups))
        (found,) = fit(Dataset("s", "", "", tests), "liu", "phi", joint=True)
        return deviations(found)["stated uncertainty of unit_weight"]

    assert from_the_weight("abcd") == approx(from_the_weight("aaaa") / 2)


@pytest.mark.parametrize(("stated", "is_remarked"), [(30.0, True), (32.0, False)])
def test_a_fitted_value_that_disagrees_with_the_stated_one(stated, is_remarked):
    test, method = made_up(0)
    test = replace(test, case=wall(phi=stated), parameters={"phi": Parameter("measured", 1.5)})
    assert ("disagrees with the stated" in " ".join(fit_of(test, method).warnings)) == is_remarked


def test_a_long_curve_does_not_crowd_out_the_profiles():
    curve = [Observation("thrust_horizontal", 2, displacement=n * 1e-5) for n in range(201)]
    points = [Observation("pressure", 2, 0.5, displacement=n * 3.3e-4 + 1e-6) for n in range(6)]
    data = Dataset("s", "", "", (WallTest("a", wall(), (*curve, *points)),))
    (angles,) = fit_angles([data], [get_method("mobilised")], Runner())["s", "a"]
    assert angles.fit.observations == 40 + 6
    assert "fitted on 46 of the 207 stages" in angles.fit.warnings[0]


def test_group_and_calibration_in_a_file(tmp_path, cli):
    manifest = 'group = "sand A"\n' + MANIFEST + "calibration = 0.03\n"
    dataset = load_dataset(dataset_folder(tmp_path / "d", manifest=manifest))
    assert dataset.group_of(dataset.tests[0]) == "sand A"
    assert {each.calibration for each in dataset.tests[0].observations} == {0.03}
    printed = cli("fit", tmp_path / "d", "--method=liu", "--free=phi").out
    assert "calibration of the pressure" in printed and "unit weight, held exactly" in printed
    assert "delta, held exactly" in printed
    tied = cli("fit", tmp_path / "d", "--method=liu", "--free=phi", "--tie=delta=phi").out
    assert "delta/phi, held exactly" in tied and "delta, held exactly" not in tied
    with pytest.raises(InputError, match=r"such as 0\.03 for 3%, not 3"):
        load_dataset(dataset_folder(tmp_path / "e", manifest=manifest.replace("0.03", "3")))


def test_leygues_cohesion_is_not_known_once_phi_is_free(shipped_report):
    fits = pd.read_csv(shipped_report / "fits.csv")
    cohesion = fits[(fits["dataset"] == "leygue-1885") & (fits["parameter"] == "cohesion")]
    with_phi_held, with_phi_free = cohesion[cohesion["test"] == "joint"]["low"]
    assert with_phi_held > 0 and with_phi_free == 0
