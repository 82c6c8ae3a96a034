"""The keys that describe a wall as it was built."""

import pytest
from pytest import approx
from support import CASE, FOOT, PLF, PSF, wall, write

from earthbench.datasets import Dataset, Observation, WallTest, load_dataset, read_case
from earthbench.solvers import Domain, OptionError
from earthbench.validation import fit, solve, sweep

NEW = [
    {"cohesion": 5, "adhesion": 2},
    {"movement": "rotation", "pivot_depth": 9},
    {"surface": [(3, 1)]},
    {"lines": [{"start": 1, "load": 5}]},
]


@pytest.mark.parametrize("values", NEW, ids=str)
def test_a_method_that_does_not_declare_a_key_refuses_it(values):
    assert Domain("active", "cohesion").refusal(wall(**values))


@pytest.mark.parametrize("values", [{"ocr": 2}, {"k0": 0.7}], ids=str)
def test_the_soils_history_must_be_declared_only_at_rest(values):
    domain = Domain(("active", "at-rest"))
    assert domain.refusal(wall("at-rest", **values)) and not domain.refusal(wall(**values))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"adhesion": 2}, "exceeds the cohesion"),
        ({"movement": "rotation"}, "required for a rotation"),
        ({"movement": "rotation", "pivot_depth": 3}, "between the ends"),
        ({"pivot_depth": 9}, "needs movement"),
        ({"surface": [(3, 1)], "slope": 5}, "cannot go with slope"),
        ({"surface": [(3, 1), (2, 1)]}, "must increase"),
        ({"ocr": 2, "k0": 0.7}, "cannot go with ocr"),
        ({"box": {"delta": 5}}, "needs a length"),
        ({"box": {"length": 2, "delta": 31}}, "exceeds phi"),
        ({"box": {"length": 1}, "batter": -20}, "in front of the top"),
        ({"box": {"length": 2}, "lines": [{"start": 3, "load": 1}]}, "short of a load"),
    ],
)
def test_keys_that_disagree(values, message):
    with pytest.raises(ValueError, match=message):
        wall(**values)


def test_units_reach_every_key_and_survive_being_stored(cli, tmp_path):
    text = CASE.replace("delta", 'adhesion = 50\nmovement = "rotation"\npivot_depth = -1\ndelta')
    text += (
        "cohesion = 60\ndelta = 10\n[ground]\nsurface = [[3, 1]]\n"
        "lines = [{ start = 1, load = 200 }]\n[box]\nlength = 4\n"
        '[units]\nlength = "ft"\nstress = "psf"\n'
    )
    file = write(tmp_path / "case.toml", text)
    case = read_case(file)
    found = case.wall.adhesion, case.pivot, case.ground.lines[0].load, case.box.length
    assert (*found, *case.ground.surface[0]) == approx(
        (50 * PSF, -FOOT, 200 * PLF, 4 * FOOT, 3 * FOOT, FOOT)
    )
    cli("add", "--case", file, "--id=d", "--into", tmp_path, "--citation=c", "--observe=thrust=1")
    assert load_dataset(tmp_path / "d").tests[0].case == case
    assert cli("solve", file, "--plot", tmp_path / "wall.svg").status == 0
    assert "2.919 kN/m" in (tmp_path / "wall.svg").read_text()


def test_sweep_reaches_them():
    case = wall("at-rest", delta=20, box={"length": 2})
    table = sweep(case, {"box_length": [1, 4], "ocr": [1, 4]}, "janssen")
    assert table["thrust_horizontal"].nunique() == 4 and set(table["status"]) == {"ok"}


@pytest.mark.parametrize(
    ("method", "name", "start", "truth", "value"),
    [
        ("at-rest", "ocr", wall("at-rest"), wall("at-rest", ocr=3), 3),
        ("at-rest", "k0", wall("at-rest"), wall("at-rest", k0=0.8), 0.8),
        ("trial-wedge", "adhesion", wall(cohesion=9), wall(cohesion=9, adhesion=4), 4),
    ],
)
def test_fit_reaches_them(method, name, start, truth, value):
    """The thrust is synthetic."""
    measured = (Observation("thrust_horizontal", solve(truth, method).thrust_horizontal),)
    data = Dataset("d", "", "", (WallTest("a", start, measured),))
    assert fit(data, method, name)[0].parameters[name].value == approx(value, rel=1e-4)
    with pytest.raises(OptionError, match="together"):
        fit(data, method, ["ocr", "k0"])
