"""How often a fit's interval holds the truth, and a ranking wrongs it, when errors are shared.

    python benchmarks/shared_errors.py [fits | rankings] [TRIALS]

All the data are made up, by ``tests/scenarios.py``.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import common
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

import scenarios


def fits(trials: int, name: str) -> list[object]:
    outcomes, seconds = common.timed(lambda: [scenarios.fitted(name, n) for n in range(trials)])
    covered, width = np.transpose(outcomes)
    return [name, f"{covered.mean():.1%}", f"±{width.mean():.2f}°", f"{seconds / trials:.2f} s"]


def rankings(trials: int, name: str) -> list[object]:
    outcomes = np.array([scenarios.ranked(name, seed) for seed in range(trials)])
    wronged, has_interval, covered = outcomes.mean(axis=0)
    return [name, f"{wronged:.1%}", f"{covered / has_interval:.1%}" if has_interval else "none"]


def main(part: str = "", trials: str = "300") -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        if part in ("", "fits"):
            common.header("errors", "the interval of φ covers", "its mean half-width", "time")
            for row in pool.map(partial(fits, int(trials)), scenarios.FITS):
                common.row(row)
        if part in ("", "rankings"):
            common.header("errors", "the truth is called worse", "its bias interval covers")
            for row in pool.map(partial(rankings, int(trials)), scenarios.RANKINGS):
                common.row(row)


if __name__ == "__main__":
    main(*sys.argv[1:])
