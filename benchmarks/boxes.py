"""The rule for when a box bears on the load, against the bounds on seeded random walls.

python benchmarks/boxes.py [WALLS [FIRST_SEED]]

Each wall is solved in a box and without it. The box's least effect is the distance between the
two pairs of bounds, and its likely effect that between their middles.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import common
from cross_checks.boxes import Effect, boxed_wall, effect_of_the_box

from earthbench.solvers.description import describe


def measure(seed: int) -> Effect | None:
    return effect_of_the_box(boxed_wall(seed))


def main(count: int = 60, first: int = 0) -> None:
    seeds = range(first, first + count)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        found = {s: e for s, e in zip(seeds, pool.map(measure, seeds), strict=True) if e}
    common.header("state", "the rule says", "walls", "likely effect, median", "most", "least, most")
    for state in ("active", "passive"):
        for bears in (False, True):
            own = [e for s, e in found.items() if (boxed_wall(s).state, e.bears) == (state, bears)]
            likely = sorted(each.likely for each in own) or [0.0]
            least = max((each.least for each in own), default=0.0)
            sizes = (f"{each:.1%}" for each in (likely[len(likely) // 2], likely[-1], least))
            common.row([state, "bears" if bears else "no bearing", len(own), *sizes])
    print(f"\n{count - len(found)} walls have no bounds. Effects over 1% that the rule misses:")
    for seed, each in found.items():
        if not each.bears and each.likely > 0.01:
            print(f"{seed}: {each.likely:.1%}; {describe(boxed_wall(seed))}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
