"""The model on seeded random walls, and the relations that must hold between its answers.

    python benchmarks/relations.py [WALLS [FIRST_SEED]]

The walls are in turn at the limit state, at a displacement and at rest. Half are a
laboratory's. It exits 1 if a relation is broken.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import common
from cross_checks.random_walls import moved_wall, random_wall, resting_wall
from cross_checks.relations import RELATIONS, relate
from cross_checks.rules import Finding

from earthbench.solvers.description import describe
from earthbench.validation import solve


def examine(seed: int) -> tuple[str, list[Finding]]:
    case = (random_wall, moved_wall, resting_wall)[seed % 3](seed)
    result, seconds = common.timed(partial(solve, case, "fem"))
    findings = list(relate(case, result))
    error = result.reason or f"error {result.details['mesh_error']:.1%}"
    broken = [f"BROKEN by {each.excess:.2%}: {each.rule}" for each in findings if each.excess]
    print(
        f"{seed}, {seconds:.0f} s, {error}: {describe(case)}",
        *broken,
        sep="\n    ",
        file=sys.stderr,
    )
    return result.status, findings


def main(count: int = 60, first: int = 2000) -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        walls = list(pool.map(examine, range(first, first + count)))
    findings = [finding for _, found in walls for finding in found]
    common.header("relation", "checks", "broken")
    for relation in RELATIONS:
        own = [each for each in findings if each.rule == relation]
        common.row([relation, len(own), sum(each.excess > 0 for each in own)])
    print("\nThe walls themselves:", dict(Counter(status for status, _ in walls)))
    sys.exit(1 if any(each.excess for each in findings) else 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
