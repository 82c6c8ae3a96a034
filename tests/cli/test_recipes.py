"""Recipes, series of tests, and writers that meet. The points here are synthetic."""

import os
import shlex
import subprocess
import sys
import threading
import time

import pytest
from support import CASE, write

from earthbench.datasets import Addition, Scalar, add_to_dataset, load_dataset, read_case

HEADER = "Time,LVDT (mm),EPC1 (kPa),EPC2 (kPa)\n"
FIRST = HEADER + "10:00,12.5,4.3,8.5\n10:01,11.5,3.3,7.5\n10:02,8.5,2.8,5.5\n"
NEXT = HEADER + "Zero,0,0.3,0.5\n9:00,3,5.3,9.5\n9:01,4,3.3,6.5\n9:02,5,3.2,6.4\n9:03,8,2.3,4.5\n"
COLUMNS = ["--columns", "-,displacement,pressure@0.5m,pressure@1m", "--zero", "--limit", "last"]
STORE = ["--case", "wall.toml", "--into", "data", "--id", "rig", "--citation", "Made up"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"wall.toml": CASE, "first.csv": FIRST, "next.csv": NEXT}.items():
        write(tmp_path / name, text)


def points(test):
    return [(round(1000 * each.displacement, 6), each.value) for each in test.points]


def edit(path, old, new, count=1):
    assert old in path.read_text("utf-8")
    write(path, path.read_text("utf-8").replace(old, new, count))


def test_a_series_of_tests_from_one_case_and_one_edited_recipe(cli, tmp_path):
    assert cli("add", "first.csv", *COLUMNS, "--dry-run", "--save-recipe", "rig.toml").status == 0
    edit(tmp_path / "rig.toml", "offset = 0.0", "offset = 0.3")
    edit(tmp_path / "rig.toml", "offset = 0.0", "offset = 0.5")
    assert (
        cli("add", "first.csv", *STORE, "--recipe", "rig.toml", "--origin=phi=measured").status == 0
    )
    more = ["--into", "data", "--id", "rig", "--append", "--recipe", "rig.toml"]
    done = cli(
        "add", "next.csv", *more, "--set", "movement=rotation-base", "--set", "wall.delta=20"
    )
    assert done.status == 0 and "next.csv:2: is left out" in done.err

    first, second = load_dataset("data/rig").tests
    assert points(first) == [(0, 4), (1, 3), (4, 2.5), (0, 8), (1, 7), (4, 5)]
    assert points(second) == [(0, 5), (1, 3), (2, 2.9), (5, 2), (0, 9), (1, 6), (2, 5.9), (5, 4)]
    assert (second.case.wall.movement, second.case.wall.delta) == ("rotation-base", 20)
    assert (second.limit, second.parameters["phi"].origin) == (0.005, "measured")
    assert "still give the stored points, in 2 files" in cli("check", "data/rig", "--strict").out


def test_a_recipe_without_its_zero_forgets_that_of_the_first_log(cli, tmp_path):
    cli("add", "first.csv", *COLUMNS, *STORE, "--save-recipe", "rig.toml")
    write(tmp_path / "from-zero.csv", HEADER + "9:00,0,5,9\n9:01,1,3,6\n9:02,4,2,4\n")
    more = ["--into", "data", "--id", "rig", "--append", "--recipe", "rig.toml", "--no-zero"]
    done = cli("add", "from-zero.csv", *more, "--set", "movement=rotation-top")
    assert "that of the wall's foot, which moves most" in done.out
    assert points(load_dataset("data/rig").tests[1])[:3] == [(0, 5), (1, 3), (4, 2)]


def test_set_changes_the_state(cli):
    done = cli("add", "first.csv", *COLUMNS, *STORE, "--set", "state=passive")
    assert done.status == 0 and load_dataset("data/rig").tests[0].case.state == "passive"


@pytest.mark.parametrize(("state", "order"), [("active", -1), ("passive", 1), ("active", 1)])
def test_a_thrust_that_changes_the_wrong_way_is_remarked(cli, tmp_path, state, order):
    rows = ["12,15", "11,11", "8,9"][::order]
    write(tmp_path / "log.csv", "\n".join(["LVDT (mm),Thrust (kN/m)", *rows, ""]))
    done = cli("add", "log.csv", "--zero", *STORE, f"--set=state={state}")
    assert ("though the test is" in done.err) == ((state, order) != ("active", 1))


def test_a_recipe_is_followed_exactly_on_its_own_file(cli, tmp_path):
    cli("add", "first.csv", *COLUMNS, "--dry-run", "--save-recipe", "rig.toml")
    edit(tmp_path / "rig.toml", 'lines = "2-4"', 'lines = "2, 4"')
    assert "not read as points: 3" in cli("add", "first.csv", *STORE, "--recipe", "rig.toml").err
    assert points(load_dataset("data/rig").tests[0]) == [(0, 4.3), (4, 2.8), (0, 8.5), (4, 5.5)]


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("next.csv", "EPC2 (kPa)", "EPC2 (Pa)", "its column 4 is 'EPC2 (Pa)', not 'EPC2 (kPa)'"),
        ("next.csv", "EPC2 (kPa)", "EPC2 (kPa),EPC3 (kPa)", "nothing on its column 5"),
        ("rig.toml", 'unit = "mm"', 'unit = "kPa"', "rig.toml:1"),
        ("rig.toml", 'role = "pressure"', 'role = "presure"', "blocks[1].columns[3].role"),
        ("rig.toml", 'lines = "2-4"', 'lines = "4-2"', "rising ranges"),
        ("rig.toml", "scale = 1.0", "scale = 0", "must not be 0"),
    ],
)
def test_a_recipe_that_does_not_fit_is_refused(cli, tmp_path, file, old, new, message):
    cli("add", "first.csv", *COLUMNS, "--dry-run", "--save-recipe", "rig.toml")
    edit(tmp_path / file, old, new)
    done = cli("add", "next.csv", *STORE, "--recipe", "rig.toml")
    assert done.status == 2 and message in done.err and not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("test-1.csv", "3.3", "3.4"),
        ("test-1.csv", "4.0,1.0,5.5\n", ""),
        ("dataset.toml", 'pressure_unit = "kPa"', 'pressure_unit = "bar"'),
        ("original/test-1-first.csv.recipe.toml", "scale = 1.0", "scale = 1.1"),
    ],
)
def test_check_finds_points_that_the_recipe_does_not_give(cli, tmp_path, file, old, new):
    cli("add", "first.csv", *COLUMNS, *STORE)
    edit(tmp_path / "data/rig" / file, old, new)
    done = cli("check", "data/rig")
    assert done.status == 1 and "is not what the recipe" in done.err


@pytest.mark.parametrize(
    ("change", "message"),
    [("movment=rotation-top", "mean 'movement'"), ("delta=40", "exceeds"), ("phi=x", "a number")],
)
def test_a_bad_change_of_the_case(cli, change, message):
    done = cli("add", "first.csv", *COLUMNS, *STORE, "--set", change)
    assert done.status == 2 and "--set" in done.err and message in done.err


@pytest.mark.parametrize("store", [STORE, STORE[:2]])
def test_a_dry_run_gives_every_warning(cli, tmp_path, store):
    write(tmp_path / "wall.toml", CASE.replace("18.0", "1.8"))
    write(tmp_path / "deep.csv", "S (mm),Pad z=3 m (kPa),Pad z=1 m (kPa)\n1,-4,900\n2,3,800\n")

    def causes(done):
        return [line.rpartition(": ")[2] for line in done.err.splitlines()]

    rehearsed = causes(cli("add", "deep.csv", *store, "--dry-run"))
    assert rehearsed == causes(cli("add", "deep.csv", *STORE)) and len(rehearsed) >= 7


def test_a_suggestion_begins_as_the_user_began(tmp_path):
    write(tmp_path / "down.csv", "S (mm),Thrust (kN/m)\n12.5,4\n8.5,3\n")
    words = ["add", "down.csv", "--dry-run"]
    program = [sys.executable, "-m", "earthbench.cli"]
    for wrapper, begins in (("", program), ("./run", ["./run"])):
        variables = {**os.environ, "EARTHBENCH_COMMAND": wrapper}
        done = subprocess.run([*program, *words], capture_output=True, text=True, env=variables)
        assert shlex.split(done.stderr.splitlines()[-1]) == [*begins, *words, "--zero"]


def test_an_older_recipe_gives_its_points_and_check_names_the_misreading(cli, tmp_path, undrawn):
    """Release 0.3.0 took the spike for the wall's furthest, and drew a line to it from 0.4 mm."""
    rows = [f"{4.5 if n == 5 else n / 10},{6 - n / 20}" for n in range(51)]
    write(tmp_path / "log.csv", "\n".join(["S (mm),P1 z=1 m (kPa)", *rows, ""]))
    cli("add", "log.csv", "--stages=0,2 mm", "--dry-run", "--save-recipe", "rig.toml")
    edit(tmp_path / "rig.toml", "reduction = 2\n", "")
    assert cli("add", "log.csv", *STORE, "--recipe", "rig.toml").status == 0
    assert points(load_dataset("data/rig").tests[0])[1] == (
        2,
        pytest.approx(5.8 - 0.05 * 1.6 / 4.1),
    )
    done = cli("check", "data/rig")
    assert done.status == 0 and "at 2 mm was stored as 5.78, but its rows give 5." in done.err


def test_a_recipes_limit_is_blamed_on_the_recipe(cli):
    cli("add", "first.csv", *COLUMNS, *STORE, "--save-recipe", "rig.toml")
    done = cli("add", "next.csv", "--recipe=rig.toml", "--computed-by=Other", "--dry-run")
    assert done.status == 2 and "--recipe has the limit 'last'" in done.err


def test_what_is_said_of_origins(cli, undrawn):
    origins = [f"--origin={each}=measured+-2" for each in ("unit_weight", "phi", "delta")]
    assert "taken as 2 kN/m³" in cli("add", "first.csv", *COLUMNS, *STORE, *origins).out
    done = cli("add", "first.csv", *COLUMNS, *STORE[2:], "--append", "--set=phi=28")
    assert "--origin is given for phi." in done.out and "inherits no origin" in done.out


def addition(value):
    scalar = Scalar("thrust_horizontal", value, "kN/m")
    return Addition(scalars=[scalar], case=read_case("wall.toml"), citation="Made up")


def test_writers_take_turns(tmp_path):
    def add(value):
        add_to_dataset(
            "data", "d", addition(value), append=True, finish=lambda *_: time.sleep(0.05)
        )

    writers = [threading.Thread(target=add, args=[value]) for value in range(5, 11)]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join()
    values = [test.observations[0].value for test in load_dataset("data/d").tests]
    assert sorted(values) == [5, 6, 7, 8, 9, 10]
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["d"]


KILLED = """
import os, pathlib
from earthbench.datasets import *
def die_between_the_renames(folder, test):
    pathlib.Path("data/d").rename(folder.with_name(".replaced"))
    os._exit(9)
scalars = [Scalar("thrust_horizontal", 6, "kN/m")]
addition = Addition(scalars=scalars, case=read_case("wall.toml"))
add_to_dataset("data", "d", addition, append=True, finish=die_between_the_renames)
"""


def test_a_killed_writer_leaves_no_lock_and_loses_nothing(tmp_path):
    add_to_dataset("data", "d", addition(5))
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == 9
    dataset, _ = add_to_dataset("data", "d", addition(7), append=True)
    assert [test.observations[0].value for test in dataset.tests] == [5, 7]
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["d"]
