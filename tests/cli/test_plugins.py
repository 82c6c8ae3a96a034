"""The points here are synthetic."""

import sys

import pandas as pd
import pytest
from pytest import approx
from support import ROOT, dataset_folder, wall, write

from earthbench.validation import load_plugin, solve

EXAMPLE, WALL = ROOT / "examples/my_theory.py", ROOT / "examples/wall.toml"


def test_example_joins_solve(cli):
    results = cli("solve", WALL, "--plugin", EXAMPLE, "--option", "n=0", "--json").json["results"]
    by_name = {result["method"]: result for result in results}
    assert by_name["bulge"]["moment"] == approx(by_name["coulomb"]["moment"])


def test_example_joins_fit(cli, tmp_path):
    load_plugin(EXAMPLE)
    truth = solve(wall(height=2, phi=32, delta=25), "bulge", n=0.7).profile
    folder = dataset_folder(tmp_path, "".join(f"{z},{truth.at(z)[0]}\n" for z in (0.5, 1, 1.5)))
    (found,) = cli("fit", folder, "--plugin", EXAMPLE, "--method=bulge", "--free=n", "--json").json[
        "fits"
    ]
    assert found["parameters"]["n"]["value"] == approx(0.7, rel=1e-4)


def test_example_runs_in_worker_processes(cli, tmp_path):
    out = tmp_path / "s.csv"
    cli(
        "sweep",
        WALL,
        "--plugin",
        EXAMPLE,
        "--method=bulge",
        "--vary=n=0:1:0.25",
        "--jobs=2",
        "--out",
        out,
    )
    assert pd.read_csv(out)["height"].diff().dropna().gt(0).sum() == 4


def test_entry_point(cli, tmp_path, monkeypatch):
    write(tmp_path / "their_theory.py", EXAMPLE.read_bytes())
    write(tmp_path / "theirs-1.dist-info/METADATA", "Name: theirs\nVersion: 1\n")
    write(
        tmp_path / "theirs-1.dist-info/entry_points.txt",
        "[earthbench.methods]\nbulge = their_theory:BULGE\n",
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert cli("solve", WALL, "--method=bulge", "--json").json["results"][0]["status"] == "ok"
    del sys.modules["their_theory"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\nx(\n", "p.py:2: SyntaxError"),
        ("x = 1\n1 / 0\n", "p.py:2: ZeroDivisionError"),
        ("x = 1\n", "defines no Method"),
        (EXAMPLE.read_text("utf-8").replace('"bulge"', '"liu"'), "built-in"),
        (EXAMPLE.read_text("utf-8").replace('"bulge"', '"../x"'), "cannot name a method"),
    ],
    ids=range(5),
)
def test_bad_plugin(cli, tmp_path, source, message):
    done = cli("methods", "--plugin", write(tmp_path / "p.py", source))
    assert done.status == 2 and message in done.err


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("layers[0]", "layers[1]", "IndexError at p.py:"),
        ("0, height, 201", "0, 1, 201", "foot of the wall"),
    ],
)
def test_a_bug_in_one_method_costs_no_other(cli, tmp_path, old, new, reason):
    broken = write(tmp_path / "p.py", EXAMPLE.read_text("utf-8").replace(old, new))
    done = cli("solve", WALL, "--plugin", broken, "--method=bulge", "--method=liu", "--json")
    theirs, ours = done.json["results"]
    assert done.status == 1 and reason in theirs["reason"] and ours["status"] == "ok"
