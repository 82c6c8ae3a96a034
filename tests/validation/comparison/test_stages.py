"""Tests that were recorded as the wall moved. Every number here is synthetic."""

import numpy as np
import pytest
from support import MANIFEST, dataset_folder, wall, write

from earthbench.datasets import Dataset, InputError, Observation, WallTest, load_dataset
from earthbench.solvers.common.movement import displaced
from earthbench.validation import compare, error_statistics, fit, scores, solve
from earthbench.validation.comparison.ranking import rankings

STAGED = (
    MANIFEST.replace('id = "a"', 'id = "a"\nlimit = "0.2% H"')
    + """\
displacement = "4 mm"
[[tests.profiles]]
file = "log.csv"
length_unit = "m"
pressure_unit = "kPa"
displacement_unit = "mm"
obtained = "derived"
[[tests.curves]]
file = "curve.csv"
quantity = "thrust_horizontal"
unit = "kN/m"
displacement_unit = "%H"
obtained = "derived"
[[tests.observations]]
quantity = "moment"
value = 8
unit = "kN*m/m"
displacement = 0.001
obtained = "derived"
"""
)


def staged(folder, manifest=STAGED):
    write(folder / "log.csv", "displacement,depth,pressure\n0,1,8.4\n0,1.5,12.8\n1,1,7.5\n")
    write(folder / "curve.csv", "displacement,value\n0,17\n0.05,15\n0.2,9\n")
    return load_dataset(dataset_folder(folder, manifest=manifest))


def test_each_method_is_scored_on_its_own_stages(tmp_path):
    dataset = staged(tmp_path)
    assert list(dataset.tests[0].stages) == [0, 0.001, 0.004] and dataset.tests[0].limit == 0.004
    assert dataset.to_dict()["tests"][0]["observations"][0]["displacement"] == 0.004
    found = compare(dataset, ["at-rest", "coulomb", "mobilised"])
    done = found.table.dropna(subset="predicted").groupby("method")["displacement"].unique()
    assert {k: sorted(v) for k, v in done.items()} == {
        "at-rest": [0],
        "coulomb": [0.004],
        "mobilised": [0, 0.001, 0.004],
    }
    assert (found.table["predicted"].isna() == (found.table["reason"] != "")).all()
    assert set(error_statistics(scores(found))["n"]) == {1}
    ranked = {
        each.walls.endswith("every stage"): set(each.table["method"]) for each in rankings(found)
    }
    assert ranked == {False: {"coulomb", "mobilised"}, True: {"mobilised"}}


def test_the_limit_is_never_assumed(tmp_path):
    dataset = staged(tmp_path, STAGED.replace('limit = "0.2% H"', ""))
    assert "no limit theory is scored" in str(dataset.notes[0])
    assert compare(dataset, "coulomb").table["predicted"].isna().all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"0.2% H"', '"3.5 mm"', "the nearest is at 4 mm"),
        ('"0.2% H"', "0", "at rest"),
        ('"4 mm"', '"4"', "and its unit"),
        ('"4 mm"', '"4 kPa"', "no unit of displacement"),
        ("displacement = 0.001", "displacement = -1", "from 0 up"),
        ('displacement_unit = "mm"', "", "takes displacement_unit"),
        ('"active"', '"at-rest"', "has displacements"),
    ],
)
def test_a_faulty_stage_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        staged(tmp_path, STAGED.replace(old, new))


def noisy_curve(truth, guess, method, displacements, **options):
    random, points = np.random.default_rng(1), []
    for moved in displacements.tolist():
        thrust = solve(displaced(truth, moved), method, **options).thrust_horizontal
        value = thrust * random.normal(1, 0.005)
        points.append(
            Observation("thrust_horizontal", value, None, 0.005 * thrust, displacement=moved)
        )
    return Dataset("synthetic", "", "", (WallTest("a", guess, tuple(points)),))


def assert_recovered(found, **truth):
    assert found.identifiable
    for name, value in truth.items():
        estimate = found.parameters[name]
        assert estimate.low < value < estimate.high < estimate.low + 0.8 * value, name


def test_mobilised_recovers_both_angles_and_the_reach():
    data = noisy_curve(
        wall(phi=36, delta=22), wall(), "mobilised", np.linspace(0, 0.02, 20), reach=0.0013
    )
    (found,) = fit(data, "mobilised", ["phi", "delta", "reach"])
    assert_recovered(found, phi=36, delta=22, reach=0.0013)


def test_the_hyperbola_recovers_both_angles_and_the_modulus():
    options = {"start": "rest", "width": 10, "theory": "lancellotta"}
    truth = wall("passive", phi=36, delta=22, young_modulus=4e4)
    data = noisy_curve(truth, wall("passive"), "hyperbolic", np.linspace(0, 0.25, 20), **options)
    (found,) = fit(data, "hyperbolic", ["phi", "delta", "E"], options=options)
    assert_recovered(found, phi=36, delta=22, young_modulus=4e4)
