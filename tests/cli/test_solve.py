import pytest
from cross_checks.random_walls import random_wall
from pytest import approx
from support import CASE, PLF, write

from earthbench.datasets.formats.cases import unit_slips
from earthbench.validation import methods


@pytest.fixture
def case(tmp_path):
    return write(tmp_path / "case.toml", CASE)


def test_json_holds_every_analytic_method(cli, case):
    results = cli("solve", case, "--depths", "1,2", "--json").json["results"]
    assert [r["method"] for r in results] == [m.name for m in methods(numerical=False)]
    assert (results[0]["status"], results[0]["moment"], results[0]["profile"]) == (
        "not-applicable",
        None,
        None,
    )
    assert results[1]["profile"] == {
        "depth": [1, 2],
        "pressure": approx([5.5306, 11.0613], abs=1e-4),
    }


def test_table_plot_and_options(cli, case, tmp_path):
    done = cli("solve", case, "--option", "K=0.1", "--depths", "0,2", "--plot", tmp_path / "p.png")
    assert done.status == 0 and "infinite at the foot" in done.out
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_unconverged_solve_shows_no_number_and_exits_1(cli, case, tmp_path):
    plugin = write(
        tmp_path / "quitter.py",
        "from earthbench.solvers import Domain, Method, NotConverged\n"
        "def give_up(case):\n"
        "    raise NotConverged('gave up')\n"
        "DOMAIN = Domain('active', ('wall friction',))\n"
        "QUITTER = Method('quitter', give_up, 'Made up', 'Made up', DOMAIN)\n",
    )
    done = cli("solve", case, "--plugin", plugin, "--method", "quitter", "--json")
    assert done.status == 1 and done.json["results"][0]["thrust_horizontal"] is None


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("height = 2.0", "height = -2", ":4: wall.height: must be greater than 0"),
        ("height = 2.0", "height = nan", ":4: wall.height: must be a finite number"),
        ("height = 2.0", 'height = "2"', ":4: wall.height: must be a number"),
        ("height = 2.0", "height = true", ":4: wall.height: must be a number"),
        ("height = 2.0", "hieght = 2", ":4: wall.hieght: unknown key; did you mean 'height'?"),
        ("delta = 25.0", "delta = 33", ":5: wall.delta: 33° exceeds phi"),
        ("delta = 25.0", "slope = 3", ":5: wall.slope: unknown key; it belongs under [ground]"),
        ("phi = 32.0", "phi = 32\nthickness = 1", ":9: layers[1].thickness: the layers end at 1 m"),
        ("phi = 32.0", "phi = 32,0", ":8: is not valid TOML"),
        ("phi = 32.0", "", ":6: layers[1].phi: is required"),
        ("[[layers]]", "[layers]", ":6: layers: must be a list"),
        ('"active"', '"activ"', ":2: state: must be 'active'"),
    ],
)
def test_bad_case_names_the_file_line_and_field(cli, tmp_path, old, new, message):
    done = cli("solve", write(tmp_path / "bad.toml", CASE.replace(old, new)), "--json")
    assert (done.status, done.out) == (2, "")
    assert "bad.toml" + message in done.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "colomb"], "did you mean 'coulomb'"),
        (["--depths", "3"], "not on the wall"),
        (["--depths", "nan"], "not a finite number"),
        (["--option", "m"], "KEY=VALUE"),
        (["--option", "zz=1"], "no chosen method"),
        (["--plot", "p.doc"], "must end in"),
    ],
)
def test_bad_arguments(cli, case, arguments, message):
    done = cli("solve", case, *arguments)
    assert done.status == 2 and message in done.err


def test_missing_file(cli, tmp_path):
    done = cli("solve", tmp_path / "none.toml")
    assert done.status == 2 and "none.toml: cannot be read" in done.err


def test_listings(cli):
    assert "paik-salgado" in cli("methods").out
    assert len(cli("methods", "--json").json["methods"]) == len(methods())
    assert "leygue-1885" in cli("datasets").out
    assert "8.51" in cli("show", "tsagareli-1965").out
    point = cli("show", "xie-2003", "--json").json["tests"][0]["observations"][0]
    assert (point["quantity"], point["depth"], point["value"]) == ("pressure", 3.8, 4.152)
    assert "did you mean 'xie-2003'" in cli("show", "xie-2004").err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("18.0", "1.63", ":7: layers[1].unit_weight: 1.63 kN/m³ looks like a value in g/cm³: 16"),
        ("18.0", "140", "looks like a value in lb/ft³"),
        ("18.0", "1630", "looks like a value in kg/m³"),
        ("18.0", "4.5", "outside the usual"),
        ("25.0", "0.35", ":5: wall.delta: 0.35° looks like an angle in radians"),
        (CASE[CASE.index("25.0") :], "0\n[[layers]]\nunit_weight = 18\nphi = 0.52", "phi: 0.52°"),
        ("= 2.0", "= 2000", "in cm or mm"),
        ("32.0", "32\nyoung_modulus = 13", "in MPa"),
        ("32.0", "32\ncohesion = 5000", "in Pa"),
        ("32.0", "32\n[ground]\nwater_unit_weight = 1", "water_unit_weight: 1 kN/m³"),
    ],
)  # fmt: skip
def test_another_unit_draws_a_warning_from_solve_add_and_check(cli, tmp_path, old, new, message):
    file = write(tmp_path / "case.toml", CASE.replace(old, new))
    done = cli("solve", file, "--method=rankine", "--json")
    assert done.status == 0 and message in done.err and done.json
    cause = message.rpartition(": ")[2]
    words = ("--case", file, "--id=d", "--into", tmp_path, "--citation=c", "--observe=thrust=9")
    assert cause in cli("add", *words).err
    checked = cli("check", tmp_path / "d", "--strict")
    assert checked.status == 1 and cause in checked.err


def test_an_ordinary_wall_draws_no_such_warning(cli, case):
    assert cli("solve", case).err == ""
    assert not any(list(unit_slips(random_wall(seed))) for seed in range(10))


def test_a_case_in_feet_and_pounds(cli, tmp_path):
    text = CASE.replace("32.0", '"30.0°"').replace("18.0", "120") + '[units]\nlength = "ft"\n'
    file = write(tmp_path / "case.toml", text + 'unit_weight = "pcf"\n')
    done = cli("solve", file, "--method=rankine", "--json")
    assert done.json["results"][0]["thrust_horizontal"] == approx(80 * PLF) and not done.err
    wrong = cli("solve", write(file, text.replace('"ft"', '"kPa"')))
    assert wrong.status == 2 and ":10: units.length: 'kPa' is no unit of length" in wrong.err
