"""Accuracy, time and memory of slip-line, the model and the bounds; one core, warm.

python benchmarks/accuracy.py [defaults | close_bounds | without_dilation | growth | profile]...

The memory figures need Linux.
"""

import cProfile
import pstats
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path

import common

from earthbench.fem.methods import working_in
from earthbench.fem.workspace import Workspace
from earthbench.solvers import Case, Result, uniform_case
from earthbench.solvers.case import State
from earthbench.validation import get_method

ANGLES = [(phi, phi * share) for phi, share in product((20, 25, 30, 35, 40), (0, 1 / 3, 2 / 3, 1))]
STATES: tuple[State, ...] = ("active", "passive")


def wall(state: State, phi: float, delta: float, **more: float) -> Case:
    return uniform_case(state, height=6, unit_weight=18, phi=phi, delta=delta, **more)


def run(
    case: Case, method: str, workspace: Workspace | None = None, **options: float
) -> tuple[Result, float, float]:
    solver = working_in(workspace or Workspace(), get_method(method))
    result, seconds = common.timed(partial(solver.solve, case, **options))
    if result.thrust_horizontal is None:
        raise SystemExit(f"{method} failed on {case}: {result.reason}")
    return result, result.thrust_horizontal, seconds


def defaults() -> None:
    common.header("worst of 20 walls", "error or gap", "time")
    slip_times = []
    for state in STATES:
        errors, gaps, times, bound_times, covered, bracketed = [], [], [], [], 0, 0
        for case in (wall(state, *angles) for angles in ANGLES):
            _, exact, seconds = run(case, "slip-line")
            slip_times.append(seconds)
            result, thrust, seconds = run(case, "fem")
            errors.append(abs(thrust / exact - 1))
            times.append(seconds)
            covered += errors[-1] <= float(result.details["mesh_error"] or 0)
            # The kinematic bound is timed with the static, whose work it shares.
            shared = Workspace()
            _, a, first = run(case, "static-bound", shared)
            _, b, second = run(case, "kinematic-bound", shared)
            gaps.append(abs(a - b) / exact)
            bound_times.append(first + second)
            bracketed += min(a, b) * (1 - 1e-4) <= exact <= max(a, b) * (1 + 1e-4)
        for name, sizes, taken in (
            (f"fem, {state} (estimate covers {covered})", errors, times),
            (f"both bounds, {state} (bracket {bracketed})", gaps, bound_times),
        ):
            common.row([name, f"{max(sizes):.2%}", f"{max(taken):.2f} s"])
    common.row(["slip-line", "", f"{1e3 * max(slip_times):.0f} ms"])


def close_bounds() -> None:
    common.header("both bounds, active, accuracy=0.001", "gap", "time")
    for angles in ANGLES:
        result, _, seconds = run(wall("active", *angles), "static-bound", accuracy=0.001)
        gap = float(result.details["gap"] or 0)
        common.row(["φ = {}°, δ = {:.1f}°".format(*angles), f"{gap:.3%}", f"{seconds:.1f} s"])


def without_dilation() -> None:
    common.header("worst of 20 walls", "largest residual", "time")
    for state in STATES:
        runs = [run(wall(state, *angles, dilation=0), "fem", elements=1000) for angles in ANGLES]
        slowest = max(seconds for _, _, seconds in runs)
        worst = max(float(result.details["residual"] or 0) for result, _, _ in runs)
        common.row([f"fem, {state}, ψ = 0, 1,000 elements", f"{worst:.1e}", f"{slowest:.1f} s"])


def _in_new_process(method: str, elements: int) -> list[object]:
    case = wall("active", 30, 30)
    run(case, method, elements=300)
    # A machine's speed drifts, so each size is timed over about as many seconds.
    seconds, repeats = 0.0, 30_000 // elements
    for _ in range(repeats):
        result, thrust, taken = run(case, method, elements=elements)
        seconds += taken / repeats
    # The peak that getrusage gives may be inherited from the parent process.
    status = Path("/proc/self/status").read_text()
    peak = int(status.partition("VmHWM:")[2].split()[0]) / 1024
    error = thrust / run(case, "slip-line")[1] - 1
    return [
        method,
        result.details["elements"],
        f"{error:+.3%}",
        f"{result.details.get('gap') or result.details['mesh_error']:.3%}",
        f"{seconds:.2f} s",
        f"{peak:.0f} MB",
    ]


def growth() -> None:
    common.header("φ = δ = 30°, active", "elements", "error", "stated", "time", "peak memory")
    for method, elements in product(("fem", "static-bound"), (1000, 10_000)):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            common.row(pool.submit(_in_new_process, method, elements).result())


def profile() -> None:
    profiler = cProfile.Profile()
    profiler.runcall(run, wall("active", 30, 30), "fem")
    pstats.Stats(profiler).strip_dirs().sort_stats("tottime").print_stats(6)


if __name__ == "__main__":
    for name in ("slip-line", "fem", "static-bound", "kinematic-bound"):
        run(wall("active", 30, 20), name)
    run(wall("active", 30, 20, dilation=0), "fem", elements=300)
    parts = {
        each.__name__: each for each in (defaults, close_bounds, without_dilation, growth, profile)
    }
    for name in sys.argv[1:] or parts:
        parts[name]()
