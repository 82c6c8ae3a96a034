import os
import socket
import subprocess
import sys

import pandas as pd
import pytest
from distributed import Client, LocalCluster
from pytest import approx
from support import ROOT, wall, write

from earthbench.validation import sweep, sweeps

WALL = ROOT / "examples/wall.toml"


@pytest.fixture
def run(cli, tmp_path):
    def sweep_(*arguments, name="s.csv"):
        done = cli("sweep", WALL, *arguments, "--out", tmp_path / name)
        return done, pd.read_csv(tmp_path / name) if (tmp_path / name).exists() else None

    return sweep_


def test_grid_table_and_chart(run, tmp_path):
    done, table = run(
        "--vary=phi=15:35:5", "--vary=height=3,6", "--method=rankine", "--method=liu", "--jobs=1"
    )
    assert done.status == 0 and len(table) == 20 and (tmp_path / "s.png").exists()
    row = table.query("phi == 30 and wall_height == 6 and method == 'rankine'").iloc[0]
    assert (row["thrust_horizontal"], row["height"]) == approx((108, 2))
    failed = table[table["status"] != "ok"]
    assert (
        set(failed["phi"]) == {15}
        and failed["reason"].str.contains("wall.delta: 20° exceeds").all()
    )


def test_steps_reach_their_end_and_a_sampled_chart_says_so(run):
    done, table = run("--vary=m=0:1:0.1", "--vary=phi=20:40:1", "--method=twin-shear", "--jobs=1")
    assert (
        sorted(set(table["m"])) == [n / 10 for n in range(11)] and "12 of the 21 values" in done.err
    )


def test_tie():
    table = sweep(wall(), {"phi": [10, 30]}, ["coulomb"], tie=1)
    assert table["thrust_horizontal"][1] == approx(83.38, abs=0.005)


@pytest.mark.parametrize(
    "vary",
    ["fi=1,2", "phi=20:40:0", "phi=40:20:5", "phi=20:40", "phi=a", "phi.2=30", "phi=0:1:1e-9"],
)
def test_bad_grid(run, vary):
    done, table = run("--vary", vary)
    assert done.status == 2 and "--vary" in done.err and table is None


def test_scheduler_that_does_not_answer(run, monkeypatch):
    monkeypatch.setattr(sweeps, "CONNECT_SECONDS", 0.5)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        done, table = run(
            "--vary=phi=30", "--scheduler", f"tcp://127.0.0.1:{held.getsockname()[1]}"
        )
    assert done.status == 2 and "cannot reach" in done.err and table is None


# Rankine's answer, but the worker that first meets φ = 30 is killed, as is any that meets φ = 45.
DEADLY = """
import os, signal
from pathlib import Path
from earthbench.solvers import Domain
from earthbench.solvers import Method
from earthbench.validation import solve

def answer(case):
    phi, mark = case.layers[0].phi, Path({mark!r})
    if os.getpid() != {client} and (phi == 45 or (phi == 30 and not mark.exists())):
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return solve(case, "rankine")

DEADLY = Method("deadly", answer, "", "", Domain(("active",), ("wall friction",)))
"""


def test_dask_cluster_survives_a_killed_worker(run, tmp_path):
    plugin = write(
        tmp_path / "p.py", DEADLY.format(mark=str(tmp_path / "killed"), client=os.getpid())
    )
    common = ["--plugin", plugin, "--method=deadly"]
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address=None,
        scheduler_kwargs={"allowed_failures": 1},
    ) as local:
        address = ["--scheduler", local.scheduler_address]
        done, table = run(*common, "--vary=phi=20:40:0.5", *address)
        lost, rows = run(*common, "--vary=phi=45", *address, name="lost.csv")
    assert done.status == 0 and (tmp_path / "killed").exists()
    assert table.equals(run(*common, "--vary=phi=20:40:0.5", "--jobs=1", name="here.csv")[1])
    assert lost.status == 1 and "died" in rows["reason"][0]


def test_a_scheduler_without_earthbench_is_bad_input(run, tmp_path):
    script = (
        "import sys; sys.modules['earthbench'] = None;"
        "from distributed.cli.dask_scheduler import main; main()"
    )
    file = tmp_path / "scheduler.json"
    options = ["--host=127.0.0.1", "--port=0", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    command = [sys.executable, "-c", script, *options, "--scheduler-file", file]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as scheduler:
        try:
            with Client(scheduler_file=file, timeout=60) as client:
                done, table = run("--vary=phi=30", "--scheduler", client.scheduler.address)
        finally:
            scheduler.kill()
    assert done.status == 2 and "need earthbench installed" in done.err and table is None


def test_one_command_draws_the_figures_of_a_theory_paper(cli, tmp_path):
    out, charts = tmp_path / "liu.csv", ("profile", "coefficient", "height_over_h")
    flags = [f"--chart={name}" for name in charts] + [
        "--method=coulomb",
        "--method=liu",
        "--jobs=1",
    ]
    done = cli(
        "sweep", ROOT / "examples/wall.toml", "--vary=delta/phi=0:1:0.5", "--out", out, *flags
    )
    assert done.status == 0, done.err
    assert {each.name for each in tmp_path.glob("*.png")} == {f"liu-{name}.png" for name in charts}
    rows = pd.read_csv(out).set_index(["method", "delta/phi"])
    # Liu et al. print 88.35 kN/m for this wall with δ = φ, and h/H = 0.405.
    assert rows.loc[("liu", 1), "coefficient"] == pytest.approx(88.35 / 324, rel=1e-4)
    assert rows.loc[("liu", 1), "height_over_h"] == pytest.approx(0.405, abs=1e-3)
    assert rows.loc[("coulomb", 0), "coefficient"] == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    "flags",
    [
        ["--vary=delta/phi=0,1.2"],
        ["--vary=delta/phi=0", "--tie=delta=phi"],
        ["--vary=phi=30", "--chart=Ka"],
    ],
)
def test_a_wrong_share_or_chart_is_refused(cli, tmp_path, flags):
    done = cli("sweep", ROOT / "examples/wall.toml", "--out", tmp_path / "a.csv", *flags)
    assert done.status == 2 and not list(tmp_path.iterdir())
