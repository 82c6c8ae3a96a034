"""A sweep from start to finish, in local processes or on a cluster."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import pandas as pd

from ...solvers.case import Case
from ...solvers.listing import listed
from ...solvers.method import Method, OptionValue
from ..running import registry
from ..running.runner import Runner
from .cluster import on_cluster
from .parameter_grid import ParameterGrid


def run_grid(
    grid: ParameterGrid, runner: Runner, scheduler: str | None = None
) -> Iterator[pd.DataFrame]:
    """Return the rows a piece at a time, in order, so that a study of any size can go straight to
    disk.
    """
    if scheduler:
        return on_cluster(grid, scheduler, runner.progress)
    inner = Runner(cache=runner.cache)
    return runner.map(
        "Sweeping", [partial(grid.rows, piece, inner) for piece in grid.pieces(runner.jobs)]
    )


def sweep(
    case: Case,
    vary: Mapping[str, float | Iterable[float]],
    methods: str | Method | Iterable[str | Method] = (),
    *,
    tie: float | None = None,
    options: Mapping[str, OptionValue] | None = None,
    runner: Runner | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Run methods on every combination of some values.

    Parameters
    ----------
    case : Case
        What is not varied.
    vary : mapping
        Values by name, in the units of a `Case`: any of its numbers, one layer's such as 'phi.2',
        or a numeric option. The last name varies fastest.
    methods : str or Method, or an iterable of them, optional
        By default, every analytic method.
    tie : float, optional
        Hold δ at this share of φ, from 0 to 1 [-].
    options : mapping, optional
        Each goes to the methods that have it.
    runner : Runner, optional
        By default one process and no cache.
    scheduler : str, optional
        The address of a Dask scheduler to run on.

    Returns
    -------
    pandas.DataFrame
        A row for each case and method, with the numbers of a `Result`; one that is invalid or
        fails has its ``reason``. A varied 'height' is the column ``wall_height``.

    Raises
    ------
    OptionError
        If a name is unknown, there are too many cases, or the cluster cannot be used.

    Examples
    --------
    >>> from earthbench.solvers import uniform_case
    >>> from earthbench.validation import sweep
    >>> case = uniform_case(height=6, unit_weight=18, phi=30)
    >>> sweep(case, {"phi": [0, 30]}, "rankine")["thrust_horizontal"].round(1).tolist()
    [324.0, 108.0]
    """
    axes: dict[str, tuple[float, ...]] = {name: listed(values) for name, values in vary.items()}
    grid = ParameterGrid(case, axes, registry.chosen_methods(methods), options or {}, tie)
    return pd.concat(run_grid(grid, runner or Runner(), scheduler), ignore_index=True)
