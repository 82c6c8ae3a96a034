"""Every method on seeded random walls, and the rules that must hold between them.

    python benchmarks/cross_examination.py [WALLS [FIRST_SEED]]

It exits 1 if a rule is broken without a warning. The numerical methods solve one wall in ten a
second time, enlarged; the analytic methods, every wall. One wall in five is also solved at a
displacement.
"""

import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context

import common
import numpy as np
from cross_checks.random_walls import moved_wall, random_wall
from cross_checks.rules import RULES, Finding, cross_examine

from earthbench.solvers import Case, Result

NUMERICAL = ("fem", "static-bound", "kinematic-bound")


def examine(
    build: Callable[[int], Case], seed: int
) -> tuple[dict[str, Result], list[Finding], float]:
    work = partial(cross_examine, build(seed), seed % 10 == 0)
    (results, findings), seconds = common.timed(work)
    kept = {name: replace(results[name], solution=None) for name in NUMERICAL}
    model, bound = results["fem"], results["static-bound"]
    notes = [*(each for each in findings if each.excess), *model.warnings]
    notes += {each.reason for each in kept.values()} - {None}
    errors = (bound.details.get("gap"), model.details.get("mesh_error"))
    shown = [f"{error:.2%}" for error in errors if isinstance(error, float)]
    print(
        f"{build.__name__}({seed}), {seconds:.0f} s:", *shown, *notes, file=sys.stderr, flush=True
    )
    return kept, findings, seconds


def main(count: int = 200, first: int = 1000) -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        seeds = range(first, first + count)
        walls = list(pool.map(partial(examine, random_wall), seeds))
        moved = list(pool.map(partial(examine, moved_wall), seeds[::5]))
    findings = [finding for _, found, _ in walls + moved for finding in found]
    common.header("rule", "checks", "broken, with a warning", "broken silently")
    for rule in RULES:
        own = [each for each in findings if each.rule == rule]
        warned = sum(each.excess > 0 and each.warned for each in own)
        common.row([rule, len(own), warned, sum(each.silent for each in own)])

    common.header("method", "solved", "error under 2%", "median", "largest", "not solved")
    for name, key in (("static-bound", "gap"), ("fem", "mesh_error")):
        results = [each[name] for each, _, _ in walls]
        errors = [float(each.details[key] or 0) for each in results if each.status == "ok"]
        close = sum(error < 0.02 for error in errors)
        others = Counter(each.reason for each in results if each.reason)
        sizes = [f"{np.median(errors):.2%}", f"{max(errors):.1%}"]
        common.row(
            [name, len(errors), f"{close} ({close / len(errors):.1%})", *sizes, dict(others)]
        )
    times = [seconds for _, _, seconds in walls]
    print(f"\nEvery method on a wall: median {np.median(times):.1f} s, most {max(times):.0f} s")
    sys.exit(1 if any(each.silent for each in findings) else 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
