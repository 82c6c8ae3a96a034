"""Whole commands on two cores, and the coefficient functions beside groundhog's.

    python benchmarks/speed.py [PART]...

The parts are arrays, commands, large_ground, first_report, many_tests, tables_of_tests and
long_log.

Needs the `benchmark` extra, and Linux for the memory figures. ``first_report`` clones the last
commit. The walls and the tests are synthetic, and exist only in a temporary folder.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import common
import numpy as np
import psutil
import tomlkit

from earthbench.datasets import Dataset, Observation, WallTest, load_dataset
from earthbench.solvers import Case, coulomb_coefficient, liu_coefficients, uniform_case
from earthbench.solvers.case import State
from earthbench.validation import Runner, compare, fit, methods, solve
from earthbench.validation.back_analysis.angles import fit_angles

EARTHBENCH = (sys.executable, "-P", "-m", "earthbench.cli")
ROOT = Path(__file__).parent.parent
WALL = ROOT / "examples/wall.toml"


def command(
    cache: Path, arguments: Sequence[object], program: Sequence[object] = EARTHBENCH
) -> tuple[float, float]:
    """Seconds, and the peak of the memory of the process and its workers together, in MB."""
    line = [str(word) for word in (*program, *arguments)]
    environment = {k: v for k, v in os.environ.items() if not k.endswith("_NUM_THREADS")}
    start, peak, quiet = time.perf_counter(), 0.0, subprocess.DEVNULL
    process = subprocess.Popen(
        line, env=environment | {"EARTHBENCH_CACHE": str(cache)}, stdout=quiet, stderr=quiet
    )
    while True:
        try:
            if process.wait(1.0):
                raise SystemExit(f"failed: {line}")
            return time.perf_counter() - start, peak
        except subprocess.TimeoutExpired:
            peak = max(peak, _memory(process.pid))


def _memory(pid: int) -> float:
    try:
        process = psutil.Process(pid)
        return (
            sum(p.memory_full_info().pss for p in [process, *process.children(recursive=True)])
            / 1e6
        )
    except psutil.NoSuchProcess:
        return 0.0


def synthetic(folder: Path, count: int) -> Path:
    """A dataset of noisy profiles, each on a different wall."""
    folder.mkdir()
    random, text = (
        np.random.default_rng(count),
        'format = 1\ntitle = "Synthetic"\nsource.citation = "None"\n',
    )
    for number in range(count):
        phi, share = random.uniform(28, 40), random.uniform(0.4, 0.9)
        case = uniform_case(height=2, unit_weight=18, phi=phi, delta=share * phi)
        profile, depth = solve(case, "liu").profile, np.linspace(0.1, 1.9, 12)
        assert profile is not None
        points = np.c_[depth, profile.at(depth) * random.normal(1, 0.05, 12)]
        np.savetxt(
            folder / f"{number}.csv", points, delimiter=",", header="depth,pressure", comments=""
        )
        text += (
            f'[[tests]]\nid = "t{number}"\ncase.state = "active"\n'
            f"case.wall = {{ height = 2, delta = {share * phi} }}\n"
            f"case.layers = [{{ unit_weight = 18, phi = {phi} }}]\n"
            f'profiles = [{{ file = "{number}.csv", length_unit = "m", pressure_unit = "kPa", '
            'obtained = "derived" }]\n'
        )
    (folder / "dataset.toml").write_text(text)
    return folder


def line(name: str, seconds: float, memory: float = 0.0) -> None:
    common.row([name, f"{seconds:.3g} s", f"{memory:.0f} MB" if memory else ""])


def arrays(folder: Path) -> None:
    from groundhog.excavations.basic import earthpressurecoefficients_poncelet

    random = np.random.default_rng(0)
    phi = random.uniform(25, 45, 10**6)
    delta, batter, slope = (
        phi * random.uniform(0.6, 0.85, 10**6),
        *random.uniform(0, 15, (2, 10**6)),
    )
    angles = {
        "phi_eff": phi,
        "interface_friction_angle": delta,
        "wall_angle": batter,
        "top_angle": slope,
    }
    theirs, peer = common.timed(
        partial(earthpressurecoefficients_poncelet, **angles, validate=False), 5
    )
    ours, seconds = common.timed(partial(coulomb_coefficient, phi, delta, batter, slope), 5)
    np.testing.assert_allclose(ours, theirs["KaC [-]"], rtol=1e-9)
    line("Coulomb's Ka on 10⁶ cases, checks on", seconds)
    line("groundhog's Ka and Kp on them, checks off", peer)

    def liu() -> object:
        law = liu_coefficients(phi, delta)
        return law.thrust(6, 18), law.moment(6, 18)

    line("liu's thrust and moment on 10⁶ cases", common.timed(liu, 5)[1])


def commands(folder: Path) -> None:
    one = load_dataset(synthetic(folder / "one", 1))
    seconds = common.timed(partial(fit, one, "liu", ["phi", "delta"]), 3)[1]
    line("fit of liu's φ and δ to 12 points, with intervals, warm", seconds)
    line("solve, every analytic method, whole process", solving(WALL))
    focus = ("report", "--only", folder / "one", "--no-fem", "--no-cache")
    seconds, memory = command(folder / "cache", [*focus, "--out", folder / "focused"])
    line("report on one new profile, no FEM and no cache", seconds, memory)
    study = ("report", ROOT / "examples/study/study.toml", "--no-cache")
    seconds, memory = command(folder / "cache", [*study, "--out", folder / "study"])
    line("the example study", seconds, memory)
    regress = partial(subprocess.run, [ROOT / "run", "regress"], capture_output=True, check=True)
    line("./run regress", common.timed(regress, 2)[1])


def solving(case: Path) -> float:
    """The median time of five whole processes."""
    once = partial(subprocess.run, [*EARTHBENCH, "solve", case], capture_output=True, check=True)
    return float(np.median([common.timed(once)[1] for _ in range(5)]))


def ground(layers: int, points: int = 0) -> dict[str, Any]:
    """A wall 6 m high, in random layers and under a rough, rising surface."""
    random = np.random.default_rng(layers + points)
    soils = [
        {"thickness": 6 / layers, "unit_weight": 18.0, "phi": random.uniform(28, 38)}
        for _ in range(layers)
    ]
    distances = np.linspace(0, 30, points + 1)[1:]
    rises = np.cumsum(random.uniform(-0.1, 0.3, points)) * 30 / max(points, 1)
    return {
        "format": 1,
        "state": "active",
        "wall": {"height": 6.0, "delta": 18.0},
        "ground": {"surface": np.c_[distances, rises].tolist()},
        "layers": soils,
    }


def large_ground(folder: Path) -> None:
    for layers, points in ((40, 0), (160, 0), (1, 1500), (1, 6000)):
        (folder / "wall.toml").write_text(tomlkit.dumps(ground(layers, points)))
        size = f"{points:,} surveyed points" if points else f"{layers} layers"
        line(f"solve, every analytic method, {size}", solving(folder / "wall.toml"))

    case, depths = Case.model_validate(ground(3)), np.linspace(0.2, 5.8, 15)
    profile = solve(case, "trial-wedge").profile
    assert profile is not None
    noisy = profile.at(depths) * np.random.default_rng(0).normal(1, 0.03, len(depths))
    points = tuple(Observation("pressure", p, z) for z, p in zip(depths, noisy, strict=True))
    data = Dataset("synthetic", "", "", (WallTest("a", case, points),))
    theories = [method for method in methods() if not method.numerical]
    seconds = common.timed(partial(fit_angles, [data], theories, Runner()))[1]
    line("a report's back-analysis of a three-layer test, by every theory", seconds)


def first_report(folder: Path) -> None:
    clone = folder / "clone"
    subprocess.run(["git", "clone", "-q", ROOT, clone], check=True)
    report = partial(command, arguments=["report", "--out", folder / "report"])
    seconds, memory = report(folder / "first", program=[clone / "run"])
    line("fresh clone to the first report", seconds, memory)
    size = sum(each.stat().st_size for each in (clone / ".venv").rglob("*") if each.is_file())
    common.row(["its environment", "", f"{size / 1e6:.0f} MB"])
    for name in ("empty cache", "cached"):
        seconds, memory = report(folder / "second", program=[clone / "run"])
        line(f"full report, {name}", seconds, memory)


def many_tests(folder: Path) -> None:
    data = synthetic(folder / "many", 100)
    arguments = ["report", "--only", data, "--no-fem", "--out", folder / "large"]
    seconds, memory = command(folder / "cache", arguments)
    line("report on 100 tests with profiles, no FEM", seconds, memory)


def made_up_table(path: Path, count: int) -> Path:
    """A sheet of tests in both states, with five to a reference and one value each."""
    random = np.random.default_rng(0)
    lines = ["Test,Reference,Density,H (m),gamma (kN/m3),phi,delta,State,Thrust (kN/m)"]
    for number in range(count):
        state: State = "passive" if number // 5 % 3 == 2 else "active"
        phi, delta = random.uniform((30, 14), (42, 24)).round(1)
        height, density = random.choice([0.5, 1, 2]), "dense" if phi > 36 else "loose"
        case = uniform_case(state, height=height, unit_weight=16, phi=phi, delta=delta)
        thrust = solve(case, "lancellotta").thrust_horizontal * random.lognormal(0, 0.15)
        cells = number, f"Work {number // 5}", density, height, 16, phi, delta, state, thrust
        lines.append("T" + ",".join(map(str, cells)))
    path.write_text("\n".join(lines) + "\n")
    return path


def tables_of_tests(folder: Path) -> None:
    for count in (60, 600):
        sheet, data = made_up_table(folder / "sheet.csv", count), folder / f"table-{count}"
        add = ["add", sheet, "--table", "--id", data.name, "--into", folder, "--citation", "None"]
        line(f"add a table of {count} tests", *command(folder / "cache", add))
        seconds = common.timed(partial(compare, load_dataset(data)), 2)[1]
        line("compare on them, by every analytic method, warm", seconds)
        out = folder / f"report-{count}"
        flags = ["--by", "density", "--no-fits", "--no-fem", "--no-cache", "--out", out]
        seconds, memory = command(folder / "cache", ["report", "--only", data, *flags])
        files = sum(each.is_file() for each in out.rglob("*"))
        line(f"their report, with no fits and no FEM: {files} files", seconds, memory)


def long_log(folder: Path) -> None:
    random, moved = np.random.default_rng(0), np.linspace(0, 20, 100_000)
    pressures = np.outer(18 * (0.25 + 0.2 * np.exp(-moved)), [0.5, 1.0, 1.5])
    rows = np.c_[moved, pressures] + random.normal(0, 0.002, (len(moved), 4))
    header = "Displacement (mm),P1 z=0.5 m (kPa),P2 z=1 m (kPa),P3 z=1.5 m (kPa)"
    np.savetxt(folder / "log.csv", rows, "%.5f", ",", header=header, comments="")
    add = ["add", folder / "log.csv", "--case", WALL, "--into", folder, "--citation", "None"]
    whole = [*add, "--id", "whole", "--limit", "last"]
    line("add a log of 100,000 rows and three cells, whole", *command(folder / "cache", whole))


def main() -> None:
    parts = (arrays, commands, large_ground, first_report, many_tests, tables_of_tests, long_log)
    common.header("", "time", "peak memory")
    with tempfile.TemporaryDirectory() as folder:
        for part in parts:
            if part.__name__ in (sys.argv[1:] or [part.__name__]):
                part(Path(folder))


if __name__ == "__main__":
    main()
