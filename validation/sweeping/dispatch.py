"""A sweep from start to finish, in local processes or on a cluster."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import pandas as pd

from ...solvers.case import Case
from ...solvers.method import Method, OptionValue
from ..running import registry
from ..running.runner import Runner
from .cluster import on_cluster
from .parameter_grid import ParameterGrid


def run_grid(
    grid: ParameterGrid, runner: Runner, scheduler: str | None = None
) -> Iterator[pd.DataFrame]:
    """The rows a piece at a time, in order, so that a study of any size can go straight to disk."""
    if scheduler:
        return on_cluster(grid, scheduler, runner.progress)
    inner = Runner(cache=runner.cache)
    return runner.map(
        "Sweeping", [partial(grid.rows, piece, inner) for piece in grid.pieces(runner.jobs)]
    )


def sweep(
    case: Case,
    vary: Mapping[str, Sequence[float]],
    methods: Sequence[str | Method] = (),
    *,
    tie: float | None = None,
    options: Mapping[str, OptionValue] | None = None,
    runner: Runner | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Run the methods, by default the analytic ones, on every combination of the values.

    A case that is invalid or fails is a row with its reason. ``tie`` holds δ at this share of φ.
    """
    chosen = [registry.get_method(each) for each in methods or registry.methods(numerical=False)]
    grid = ParameterGrid(case, vary, chosen, options or {}, tie)
    return pd.concat(run_grid(grid, runner or Runner(), scheduler), ignore_index=True)
