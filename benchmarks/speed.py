"""Whole commands on two cores, and the coefficient functions beside groundhog's.

    python benchmarks/speed.py [--quick | --many]

--quick leaves out the full report, and --many adds it with 50 and with 200 more tests.
Needs the `benchmark` extra, and Linux for the memory figures. The added profile tests are synthetic
and exist only in a temporary folder.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import common
import numpy as np
import psutil
from groundhog.excavations.basic import earthpressurecoefficients_poncelet

from earthbench.datasets import load_dataset
from earthbench.solvers import coulomb_coefficient, liu_coefficients, uniform_case
from earthbench.validation import fit, solve

EARTHBENCH = (sys.executable, "-P", "-m", "earthbench.cli")
ROOT = Path(__file__).parent.parent
WALL = ROOT / "examples/wall.toml"


def command(cache: Path, *arguments: object) -> tuple[float, float]:
    """Seconds, and the peak of the memory of the process and its workers together, in MB."""
    line = [*EARTHBENCH, *map(str, arguments)]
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


def line(name: str, seconds: float, target: float, memory: float = 0.0) -> None:
    used = f"{memory:.0f} MB" if memory else ""
    common.row(
        [
            name,
            f"{seconds:.3g} s",
            used,
            f"{target:.3g} s",
            common.verdict(seconds <= target and memory < 1000),
        ]
    )


def arrays() -> None:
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
    line(
        "Coulomb's Ka on 10⁶ cases, checks on; target: groundhog's Ka and Kp, checks off",
        seconds,
        peer,
    )

    def liu() -> object:
        law = liu_coefficients(phi, delta)
        return law.thrust(6, 18), law.moment(6, 18)

    line(
        "liu's thrust and moment on 10⁶ cases; target: ten times our Coulomb",
        common.timed(liu, 5)[1],
        10 * seconds,
    )


def main() -> None:
    common.header("", "time", "peak memory", "target", "")
    arrays()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one = load_dataset(synthetic(folder / "one", 1))
        line(
            "fit of liu's φ and δ to 12 points, with intervals, warm",
            common.timed(partial(fit, one, "liu", ["phi", "delta"]), 3)[1],
            1,
        )
        once = partial(
            subprocess.run, [*EARTHBENCH, "solve", WALL], capture_output=True, check=True
        )
        run = partial(command, folder / "cache")
        line(
            "solve, every analytic method, whole process, median of 9",
            float(np.median([common.timed(once)[1] for _ in range(9)])),
            0.7,
        )
        focus = ("report", "--only", folder / "one", "--no-fem", "--no-cache")
        seconds, memory = run(*focus, "--out", folder / "focused")
        line("report on one new profile, no FEM and no cache", seconds, 8, memory)
        regress = partial(
            subprocess.run, [ROOT / "run", "regress"], capture_output=True, check=True
        )
        line("./run regress", common.timed(regress, 2)[1], 10)
        if "--quick" in sys.argv:
            return
        report = partial(run, "report", "--jobs", 2, "--out", folder / "report")
        seconds, memory = report()
        line("full report, empty cache", seconds, 180, memory)
        base, memory = report()
        line("full report, cached", base, 4, memory)
        for count in (50, 200) if "--many" in sys.argv else ():
            seconds, memory = report("--datasets", synthetic(folder / f"n{count}", count))
            each = f"{seconds:.0f} s, {(seconds - base) / count:.2f} s a test"
            common.row(
                [
                    f"full report with {count} new profile tests",
                    each,
                    f"{memory:.0f} MB",
                    "linear, 1 GB",
                    "",
                ]
            )


if __name__ == "__main__":
    main()
