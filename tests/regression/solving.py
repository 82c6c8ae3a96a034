"""Solving the rows of the baselines. It uses public names only, so that any release can run it."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

SCALARS = (
    "thrust_horizontal", "thrust_vertical", "thrust_water", "moment", "height", "crack_depth",
    "slip_angle",
)  # fmt: skip
SHARES = np.linspace(0, 1, 41)
# Of those shares of the height, the ones at which a baseline holds the pressure.
KEPT = (0, 7, 17, 27, 37, 40)
UNKNOWN = "unknown to this revision"
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def solve_job(job):
    """The numbers of one solve. Its sentences are only counted: rewording is no regression."""
    from earthbench.solvers import Case, OptionError
    from earthbench.validation import get_method

    name, tables, options = job
    try:
        case, method = Case.model_validate(tables), get_method(name)
        method.settings(options)
    except (ValueError, OptionError):
        return {"status": UNKNOWN}
    try:
        return numbers_of(method.solve(case, **options), case.wall.height)
    except Exception as error:  # a crash is a change like any other, on the walls that cause it
        return {"status": f"{type(error).__name__}: {error}"[:80]}


def numbers_of(result, height):
    found = {"status": result.status}
    if result.status != "ok":
        return found
    found["warnings"] = len(result.warnings)
    found |= {name: getattr(result, name) for name in SCALARS}
    # An error that a side factor has renamed is still the mesh's, and has that tolerance.
    for name, value in result.details.items():
        found[f"details_{name.removeprefix('plane_strain_')}"] = value
    if profile := result.profile:
        found["profile"] = profile.at(height * SHARES)
        found |= {f"pressure_at_{SHARES[n]:g}H": found["profile"][n] for n in KEPT}
        # The points, which figures draw, are apart from the curve that gave those pressures.
        is_finite = np.isfinite(profile.pressure)
        area = np.trapezoid(profile.pressure[is_finite], profile.depth[is_finite])
        found["pressure_mean"] = area / height
        if getattr(profile, "error", None) is not None:
            found["band"] = np.trapezoid(profile.error, profile.depth) / height
    if lines := getattr(result.solution, "lines", None):
        found["slip_lines_reach"] = np.mean([np.hypot(*line[-1]) for line in lines])
        found["slip_lines_start"] = np.mean([line[0] @ (1, 2) for line in lines])
    if len(curve := getattr(result.solution, "thrust", ())) > 1:
        moved = result.solution.displacement
        found["thrust_at_rest"] = curve[0]
        found["thrust_at_first"] = np.interp(min(1e-4 * height, moved[-1] / 2), moved, curve)
    return found


def solve_jobs(jobs):
    return [solve_job(job) for job in jobs]


def workers():
    """A pool with one thread to a process, which keeps the order of sums the same."""
    before = {name: os.environ.get(name) for name in ONE_THREAD}
    os.environ.update(ONE_THREAD)
    count = min(os.cpu_count() or 1, 8)
    pool = ProcessPoolExecutor(count, get_context("spawn"))
    for _ in range(count):  # they start now, and import while the walls are being drawn
        pool.submit(_import)
    for name, value in before.items():
        os.environ.pop(name)
        os.environ.update({name: value} if value else {})
    return pool


def _import():
    from earthbench.validation import get_method  # noqa: F401


def solve_all(pool, jobs):
    """The jobs of one wall stay together, since methods share their work on it."""
    by_wall = {}
    for index, (_, tables, _) in enumerate(jobs):
        by_wall.setdefault(repr(tables), []).append(index)
    walls = list(by_wall.values())
    size = max(len(walls) // 100, 1)
    pieces = [sum(walls[start : start + size], []) for start in range(0, len(walls), size)]  # noqa: RUF017
    answers = pool.map(solve_jobs, [[jobs[index] for index in piece] for piece in pieces])
    found = {}
    for piece, own in zip(pieces, answers, strict=True):
        found.update(zip(piece, own, strict=True))
    return [found[index] for index in range(len(jobs))]
