"""The points here are synthetic."""

import hashlib
import shlex

import pytest
from pytest import approx
from support import CASE, PSF, dataset_folder, write

from earthbench.datasets import load_dataset, load_datasets
from earthbench.datasets.resultant import resultant

PROFILE = "depth (m),pressure (kPa)\n0.5,2.75\n1,5.1\n1,5.3\n1.5,6.35\n"


@pytest.fixture
def add(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "case.toml", CASE)

    def run(*arguments, points=PROFILE, new=True):
        write(tmp_path / "in.csv", points)
        usual = ["in.csv", "--case", "case.toml", "--id", "d", "--citation", "c"] if new else []
        return cli("add", *usual, "--into", "data", *arguments)

    return run


def snapshot(folder):
    return {path: path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


def test_new_dataset_keeps_the_original_and_draws_a_preview(add, cli, tmp_path):
    assert add().status == 0
    points = cli("show", "data/d", "--json").json["tests"][0]["observations"]
    assert [(p["depth"], p["value"]) for p in points] == [
        (0.5, 2.75),
        (1, 5.1),
        (1, 5.3),
        (1.5, 6.35),
    ]
    folder = tmp_path / "data/d"
    assert (folder / "original/test-1-in.csv").read_text() == PROFILE
    assert hashlib.sha256(PROFILE.encode()).hexdigest() in (folder / "dataset.toml").read_text()
    assert (folder / "preview-test-1.png").read_bytes().startswith(b"\x89PNG")
    assert cli("check", folder, "--strict").status == 0
    write(folder / "original/test-1-in.csv", "changed")
    assert "checksum" in cli("check", folder).err


@pytest.mark.parametrize(
    ("points", "value"),
    [
        ("z/H,σ/(γH)\n0.25,0.1\n", 3.6),
        ("height above base (cm),pressure (psf)\n150,100\n", 100 * PSF),
        ("elevation (mm),pressure (tf/m²)\n−500,0.5\n", 4.903325),
    ],
)
def test_axes_and_units_are_converted_on_reading(add, points, value):
    add(points=points)
    (point,) = load_dataset("data/d").tests[0].observations
    assert (point.depth, point.value) == approx((0.5, value))


def test_scalars_origins_and_more_tests(add):
    origins = [
        f"--origin={o}" for o in ("phi=measured+-1.5", "delta=assumed", "unit_weight=measured")
    ]
    add("--observe", "thrust=0.9+-0.05 tf/m", "--uncertainty", "0.2", *origins)
    assert add("--id", "d", "--append", "--observe", "height=0.4 H", new=False).status == 0
    assert add("--append").status == 0
    first, second = load_dataset("data/d").tests
    thrust, height = first.observations[-2:]
    assert (thrust.value, thrust.uncertainty, height.value) == approx((8.825985, 0.4903325, 0.8))
    assert (first.points[0].uncertainty, first.parameters["phi"].uncertainty) == (0.2, 1.5)
    assert (first.basis, second.basis, second.id) == ("independent", "unstated", "test-2")


def test_completing_a_shipped_set_up_stands_in_for_it(add):
    for test in ("h2.0", "h3.0"):
        assert (
            add("in.csv", "--from", "tsagareli-1965", "--test", test, "--append", new=False).status
            == 0
        )
    catalogue, shipped = load_datasets(["data"]), load_dataset("tsagareli-1965")
    (ours,) = (d for d in catalogue.datasets if d.id == shipped.id)
    assert catalogue.replaced == [shipped.id]
    assert [len(test.observations) for test in ours.tests] == [5, 0, 4, 0, 0]
    assert [(t.case, t.basis) for t in ours.tests] == [(t.case, t.basis) for t in shipped.tests]


def test_set_up_under_a_new_id_does_not_count_its_measurements_twice(add):
    add("in.csv", "--from", "tsagareli-1965", "--test", "h2.0", "--id", "mine", new=False)
    (test,) = load_dataset("data/mine").tests
    assert (len(test.observations), test.basis) == (4, "calibrated")


def test_new_test_inherits_neither_units_nor_shared_values(add):
    add("--from", "leygue-1885", "--test", "vertical-level", "--observe", "height=0.07", new=False)
    assert add("--id", "leygue-1885", "--append").status == 0
    tests = load_dataset("data/leygue-1885").tests
    assert [each.quantity for each in tests[2].observations] == ["moment", "slip_angle", "height"]
    case = tests[-1].case
    assert (case.wall.height, case.layers[0].unit_weight) == approx((2, 18))
    assert (case.wall.movement, tests[-1].basis) == ("translation", "unstated")


@pytest.mark.parametrize(
    ("arguments", "new", "message"),
    [
        ([], True, "--append"),
        (["--id", "../out"], True, "cannot be an id"),
        (["--id", "/tmp/out"], True, "cannot be an id"),
        (["--append", "--test", "../t"], True, "cannot be an id"),
        (["--force", "--id", "mine"], True, "not a dataset"),
        (["--force", "--origin", "fi=measured"], True, "unknown parameter"),
        (["--force", "--uncertainty", "-1"], True, "greater than 0"),
        (["--force", "--observe", "thrust=1,234"], True, "VALUE"),
        (["--force", "--observe", "thrust=1 m"], True, "no unit of force"),
        (["--force", "--citation", " "], True, "needs its source"),
        (["in.csv", "--id", "d", "--append"], False, "--force replaces it"),
        (["in.csv", "--from", "tsagareli-1965"], False, "h2.5"),
    ],
)
def test_refusal_leaves_everything_as_it_was(add, tmp_path, arguments, new, message):
    add()
    write(tmp_path / "data/mine/thesis.txt", "precious")
    before = snapshot(tmp_path)
    done = add(*arguments, new=new)
    assert done.status == 2 and message in done.err
    assert snapshot(tmp_path) == before


def test_failure_at_the_last_moment_leaves_the_old_dataset(add, tmp_path, monkeypatch):
    add()
    before = snapshot(tmp_path / "data")

    def full_disk(*arguments, **keywords):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", full_disk)
    assert add("--force", points="z (m),p (kPa)\n1,1\n").status == 2
    assert snapshot(tmp_path / "data") == before


def test_force_replaces(add):
    add()
    add("in.csv", "--id", "d", "--append", "--force", points="z (m),p (kPa)\n1,4\n", new=False)
    assert [point.value for point in load_dataset("data/d").tests[0].points] == [4]


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ("0.5,2.75\n1,5\n2.2,6\n", "a.csv:4: depth 2.2 m is below the foot"),
        ("0.5,2750\n1,5100\n", "times Rankine's"),
        ("0.5,0.00275\n1,0.0051\n", "of Rankine's"),
        ("1.42,0.25\n2.75,0.5\n5.1,1\n6.35,1.5\n", "axes look swapped"),
        ("0.5,-2.75\n1,-5\n", "negative pressure"),
    ],
)
def test_check_warns_of_the_suspicious(cli, tmp_path, points, message):
    done = cli("check", dataset_folder(tmp_path, points))
    assert done.status == 0 and message in done.err
    assert cli("check", tmp_path, "--strict").status == 1


def test_area_is_checked_against_a_stated_thrust(add):
    assert "disagrees with the area" in add("--observe", "thrust=16").err
    assert "disagrees" not in add("--observe", "thrust=9", "--force").err


def test_rule_for_the_unmeasured_ends(tmp_path):
    found = resultant(load_dataset(dataset_folder(tmp_path, "1.5,6\n0.5,3\n1,5\n1,7\n")).tests[0])
    assert (found.thrust, found.covered) == approx((3 + 6, 0.5))
    assert found.height == approx((3 * 4 / 3 + 6 * 0.5) / 9)


def test_a_hundred_thousand_points(add):
    rows = "".join(f"{n / 50_000},{n / 10_000}\n" for n in range(100_000))
    assert "Read 100,000 points" in add(points="z (m),p (kPa)\n" + rows).out


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ("1,2\n", "as in --columns pressure,depth --units kPa,m,"),
        ('z (m),p (kPa)\n1,"1,234"\n', "--decimal point or --decimal comma"),
        ("z (m),p (kPa)\n1,`units=a b`\n", "'`units=a b`' is not a number"),
    ],
)
def test_the_librarys_arguments_are_named_as_flags(add, points, message):
    assert message in add(points=points).err


LOG = "S (mm),z=0.5 m (kPa),z=1 m (kPa),Thrust (kN/m),Time\n0,4,8,17,9\n1,3,7,13,10\n4,2.5,5,9,11\n"


def test_a_log_is_shown_and_a_dry_run_writes_nothing(add, tmp_path):
    done = add("--dry-run", "--limit", "last", points=LOG)
    assert done.status == 0 and not (tmp_path / "data").exists()
    for said in ("at a depth of 0.5 m", "left out", "9 points at 3 stages", "stage at 4.0 mm"):
        assert said in done.out
    assert add("--limit", "4", points=LOG).status == 0
    (test,) = load_dataset("data/d").tests
    assert (list(test.stages), test.limit) == ([0, 0.001, 0.004], 0.004)
    assert [each.value for each in test.at_limit.observations] == [2.5, 5, 9]


def test_stages_are_added_and_replaced_one_by_one(add):
    more = ["in.csv", "--id", "d", "--append"]
    assert "no limit theory is scored" in add("--displacement", "0.1% H").err
    assert add(*more, "--displacement", "4 mm", "--limit", "4 mm", new=False).status == 0
    assert "at 2 mm already" in add(*more, "--displacement", "2 mm", new=False).err
    add(*more, "--displacement", "2 mm", "--force", points="z (m),p (kPa)\n1,4\n", new=False)
    (test,) = load_dataset("data/d").tests
    assert {k: len(stage.points) for k, stage in test.stages.items()} == {0.002: 1, 0.004: 4}


def test_the_command_that_is_printed_works(add, cli):
    done = add("--series=nothing", points="Depth (m),A (kPa),B (kPa)\n0.5,2.75,3\n")
    words = shlex.split(done.err.splitlines()[-1])
    assert done.status == 2 and words[0] == "earthbench" and cli(*words[1:]).status == 0


def test_a_density_serves_as_a_unit_weight(add, tmp_path):
    write(tmp_path / "case.toml", CASE.replace("18.0", "1630") + '[units]\nunit_weight = "kg/m3"\n')
    assert add().status == 0
    assert load_dataset("data/d").tests[0].case.layers[0].unit_weight == approx(15.985, abs=1e-3)
