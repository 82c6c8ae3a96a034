"""Another program's results give the same scores in any order. All numbers here are made up."""

import random

import pytest
from pytest import approx
from support import wall, write

from earthbench.datasets import Dataset, Observation, WallTest, load_dataset
from earthbench.validation import compare

pytestmark = pytest.mark.usefixtures("undrawn")

LOG = """\
Displacement (mm),P1 z=0.2 m (kPa),P2 z=0.5 m (kPa),P3 z=0.8 m (kPa)
0,1.4,3.5,5.6
0.5,1.1,2.7,4.2
1.5,0.9,2.2,3.5
4,0.8,2.1,3.3
"""
CASE = 'state = "active"\n[wall]\nheight = 1.0\n[[layers]]\nunit_weight = 16.0\nphi = 34.0\n'
RISING = [(0, 0), (0.25, 1), (0.5, 2), (0.5, 3), (0.75, 4), (1, 5)]
FALLING = [(0, 0), (0.25, 2), (0.5, 4), (0.5, 1), (0.75, 1.5), (1, 2)]
PROBES = [(0.4, "below"), (0.5, "above"), (0.5, "below"), (0.6, "below")]
JUMPS = [(RISING, [1.6, 2, 3, 3.4]), (FALLING, [3.2, 4, 1, 1.2])]


def points(rows, scale=1, **keys):
    return [Observation("pressure", scale * value, depth, **keys) for depth, value in rows]


def scored(computed, moved=None):
    """The program's rows of the table, for a cell at each of the probes."""
    cells = [Observation("pressure", 1, z, side=side, displacement=moved) for z, side in PROBES]
    test = WallTest("a", wall(height=1), tuple(cells), computed={"Other": tuple(computed)})
    return compare(Dataset("d", "", "", (test,)), "rankine").table.query("method == 'Other'")


@pytest.mark.parametrize("way", [1, -1], ids=["from the top", "from the foot"])
@pytest.mark.parametrize(("rows", "expected"), JUMPS)
def test_a_jump_follows_the_way_that_the_list_runs(rows, expected, way):
    for listed in (rows, [rows[0], *rows[2:4], rows[-1]]):
        found = scored(points(listed[::way]))
        assert found["predicted"].tolist() == approx(expected) and not found["warnings"].any()


@pytest.mark.parametrize(("rows", "expected"), JUMPS)
def test_a_jump_in_a_shuffled_list_is_guessed_and_says_so(rows, expected):
    for seed in range(4):
        found = scored(points(random.Random(seed).sample(rows, len(rows))))
        assert found["predicted"].tolist() == approx(expected)
        assert found["warnings"].str.contains("is guessed").all()


@pytest.mark.parametrize(("rows", "expected"), JUMPS)
def test_stated_sides_need_no_guess(rows, expected):
    found = scored(points(rows[3:]) + points(rows[:3], side="above"))
    assert found["predicted"].tolist() == approx(expected) and not found["warnings"].any()


def test_a_shuffled_list_with_no_jump_needs_no_guess():
    found = scored(points([(0.5, 2), (1, 5), (-0.25, -1), (0.5, 2)]))
    assert found["predicted"].tolist() == approx([1.6, 2, 2, 2.6]) and not found["warnings"].any()


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("rows", "expected"), JUMPS)
def test_a_jump_is_kept_between_two_stages(rows, expected, way):
    stages = [(0.004, 5), (0.001, 1), (0.003, 3)]
    listed = [each for moved, scale in stages for each in points(rows, scale, displacement=moved)]
    found = scored(listed[::way], moved=0.002)
    assert found["predicted"].tolist() == approx([2 * each for each in expected])


def added(cli, folder, header, rows, *flags):
    """Add the log and then a program's file, and return what that predicts."""
    where = ["--id", "t", "--into", folder, "--test", "a"]
    first = ["--case", write(folder / "wall.toml", CASE), "--citation", "x", "--limit", "last"]
    assert cli("add", write(folder / "log.csv", LOG), *where, *first).status == 0
    file = write(folder / "other.csv", "\n".join([header, *rows, ""]))
    outcome = cli("add", file, *where, "--append", "--computed-by", "Up", *flags)
    assert outcome.status == 0, outcome.err
    table = compare(load_dataset(folder / "t"), "rankine").table.query("method == 'Up'")
    return table["predicted"].dropna().tolist()


def test_a_file_from_the_foot_up(cli, tmp_path):
    rows = ["1,5", "0.5,3.0", "0.5,2.0", "0,0"]
    assert added(cli, tmp_path, "Depth (m),Pressure (kPa)", rows) == approx([0.8, 3.0, 4.2])


@pytest.mark.parametrize("stages", [(0, 2, 4), (4, 2, 0), (2, 4, 0)], ids=str)
@pytest.mark.parametrize("layout", ["long", "wide"])
def test_a_file_with_its_stages_in_any_order(cli, tmp_path, layout, stages):
    """The pressure is the depth times 8 less the displacement in mm."""
    if layout == "long":
        header = "Displacement (mm),Depth (m),Pressure (kPa)"
        rows = [f"{moved},{z},{z * (8 - moved)}" for moved in stages for z in (1, 0.5, 0)]
    else:
        header = "Displacement (mm),P1 z=1.0 m (kPa),P2 z=0.125 m (kPa)"
        rows = [f"{moved},{8 - moved},{(8 - moved) / 8}" for moved in stages]
    expected = [z * (8 - moved) for moved in (0, 0.5, 1.5, 4) for z in (0.2, 0.5, 0.8)]
    assert sorted(added(cli, tmp_path, header, rows)) == approx(sorted(expected))


def test_a_computed_stage_out_of_order_is_not_taken_for_unloading(cli, tmp_path):
    where = ["--id", "t", "--into", tmp_path, "--test", "a", "--append", "--computed-by", "Down"]
    added(cli, tmp_path, "Depth (m),Pressure (kPa)", ["0,0", "1,4"])
    curve = write(tmp_path / "curve.csv", "Displacement (mm),Thrust (kN/m)\n0,3.5\n4,2\n2,2.4\n")
    outcome = cli("add", curve, *where)
    assert "Read 3 points at 3 stages" in outcome.out and "left out" not in outcome.err
