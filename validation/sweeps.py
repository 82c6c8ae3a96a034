"""Parameter studies: methods over a grid of cases, in local processes or on a Dask cluster."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from pydantic import ValidationError

from ..datasets.errors import suggest
from ..datasets.files.toml import explain, field_name
from ..datasets.quantities import THRUST
from ..datasets.units import factor
from ..fem.errors import MesherCrashed
from ..fem.workspace import Workspace
from ..solvers.arguments import listed
from ..solvers.case import Case
from ..solvers.method import Method, OptionError, OptionValue
from ..solvers.parameters import NAMES, ParameterName, values_of, with_tie
from ..solvers.result import Result
from .comparison.table import result_row
from .runs import registry
from .runs.provenance import source_digest
from .runs.runner import Job, Progress, Runner, WorkerLost
from .runs.workers import on_one_thread

MAX_CASES = 10_000_000
LARGEST_PIECE = 200
CONNECT_SECONDS = 10
# Pieces that are submitted ahead of the one being waited for.
WINDOW = 1000
# The name by which δ is varied as a share of φ.
SHARE = "delta/phi"
RATIOS = ("coefficient", "height_over_h")


@dataclass(frozen=True)
class ParameterGrid:
    """``axes`` are parameters of the case or numeric options; the last varies fastest."""

    case: Case
    axes: Mapping[str, Sequence[float]]
    methods: Sequence[Method]
    options: Mapping[str, OptionValue]
    tie: float | None = None

    def __post_init__(self) -> None:
        for name in self._names.values():
            if name.text in (*self._numeric_options, SHARE):
                continue
            if name.key not in NAMES:
                known = [*NAMES, SHARE, *self._numeric_options]
                raise OptionError(f"`vary`: {name.text!r} is unknown; {suggest(name.text, known)}")
            try:
                values_of(self.case, name)
            except LookupError as error:
                raise OptionError(f"`vary`: {error}") from None
        registry.share_options(self.methods, self.options)
        if self.tie is not None and ("delta" in self.axes or not 0 <= self.tie <= 1):
            raise OptionError("`tie`: delta must be from 0 to 1 times phi, and not varied too")
        if SHARE in self.axes and (self.tie is not None or "delta" in self.axes):
            raise OptionError(f"`vary`: {SHARE} cannot go with `tie`, or with delta")
        if not all(0 <= share <= 1 for share in self.axes.get(SHARE, ())):
            raise OptionError(f"`vary`: {SHARE} must be from 0 to 1")
        if not (self.axes and 0 < self.size <= MAX_CASES):
            raise OptionError(f"`vary` must give from 1 to {MAX_CASES:,} cases")

    @property
    def _numeric_options(self) -> set[str]:
        """The options that can be varied. A number of the case comes first if a name is both."""
        options = (option for method in self.methods for option in method.options)
        return {option.name for option in options if not option.choices} - set(NAMES)

    @cached_property
    def _names(self) -> dict[str, ParameterName]:
        return {
            text: ParameterName(text)
            if text in self._numeric_options
            else ParameterName.parse(text)
            for text in self.axes
        }

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def pieces(self, workers: int) -> list[range]:
        """Small enough to share out, and one case each where a case is slow. But a slow wall's
        displacements stay together, since one loading serves them all."""
        step = min(max(self.size // (8 * workers), 1), LARGEST_PIECE)
        if any(method.numerical for method in self.methods):
            names = list(self.axes)
            inner = names[names.index("displacement") :] if "displacement" in names else []
            step = math.prod(len(self.axes[name]) for name in inner)
        return [range(start, min(start + step, self.size)) for start in range(0, self.size, step)]

    def rows(self, piece: range, runner: Runner, lost: str = "") -> pd.DataFrame:
        """Return a row for each case and method.

        ``lost`` is the reason to give in place of solving.
        """
        points = {index: self._point(index) for index in piece}

        def wall(index: int) -> list[float]:
            return [value for name, value in points[index].items() if name != "displacement"]

        rows, workspace = {}, Workspace()
        for index in sorted(piece, key=wall):
            varied = {column(name): value for name, value in points[index].items()}
            results = (
                Result(method.name, "not-converged", lost)
                if lost
                else self.solve(method, points[index], runner, workspace)
                for method in self.methods
            )
            rows[index] = [
                varied | result_row(result) | self._ratios(points[index], result)
                for result in results
            ]
        return pd.DataFrame([row for index in piece for row in rows[index]])

    def _point(self, index: int) -> dict[str, float]:
        place = np.unravel_index(index, [len(values) for values in self.axes.values()])
        return {k: float(v[int(i)]) for (k, v), i in zip(self.axes.items(), place, strict=True)}

    def _case(self, point: Mapping[str, float]) -> Case:
        soil = {name: point[text] for text, name in self._names.items() if name.key}
        return with_tie(self.case, soil, point.get(SHARE, self.tie))

    def _ratios(self, point: Mapping[str, float], result: Result) -> dict[str, float]:
        """Return a result's thrust over γH²/2, and the height of its resultant over H."""
        if result.status != "ok":
            return dict.fromkeys(RATIOS, np.nan)
        case = self._case(point)
        thrust, height = np.array([result.thrust_horizontal, result.height], float)
        coefficient = thrust / factor(THRUST.load_unit, THRUST.dimension, case)
        return dict(zip(RATIOS, (coefficient, height / case.wall.height), strict=True))

    def solve(
        self, method: Method, point: Mapping[str, float], runner: Runner, workspace: Workspace
    ) -> Result:
        """Solve the wall that has these values of the ``axes``."""
        varied = {text: point[text] for text, name in self._names.items() if not name.key}
        given = {**self.options, **varied}
        options = {o.name: given[o.name] for o in method.options if o.name in given}
        try:
            method.settings(options)
            job = Job(method, self._case(point), options, True, workspace)
        except ValidationError as error:
            causes = (
                f"{field_name(each['loc'])}: {explain(Case, each)}" for each in error.errors()
            )
            return Result(method.name, "not-applicable", "invalid case: " + "; ".join(causes))
        except OptionError as error:
            return Result(method.name, "not-applicable", str(error))
        try:
            return runner.solve("", [job])[0]
        except MesherCrashed as error:  # it costs the sweep this row, and is not cached
            return Result(method.name, "not-converged", str(error))


def column(name: str) -> str:
    """Return the column of a varied parameter; ``height`` is the resultant's."""
    return "wall_height" if name == "height" else name


def _on_cluster(grid: ParameterGrid, address: str, progress: Progress) -> Iterator[pd.DataFrame]:
    """Yield the grid's rows, in order.

    A piece that keeps killing its workers becomes failed rows.
    """
    with _connect(address) as client:
        _require_earthbench(client)
        killed = import_module("distributed").KilledWorker
        pieces = grid.pieces(max(len(client.nthreads()), 1))
        futures: deque[Any] = deque()
        progress("Sweeping", 0, len(pieces))
        for done, piece in enumerate(pieces):
            for ahead in pieces[done + len(futures) : done + WINDOW]:
                futures.append(client.submit(_work, grid, ahead, source_digest(), pure=False))
            try:
                yield futures.popleft().result()
            except killed:
                yield grid.rows(piece, Runner(), lost="every worker that took this case died")
            except (CancelledError, ConnectionError, ImportError, RuntimeError) as error:
                raise WorkerLost(f"the cluster could not go on: {error}") from None
            progress("Sweeping", done + 1, len(pieces))


def _connect(address: str) -> Any:
    try:
        client = import_module("distributed").Client
    except ImportError:
        raise OptionError('`scheduler` needs Dask: pip install "dask[distributed]"') from None
    try:
        return client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise OptionError(f"`scheduler`: cannot reach {address}: {error}") from None


def _require_earthbench(client: Any) -> None:
    """Check that the scheduler and the workers have earthbench, by a call that every Python can
    unpack.
    """
    try:
        client.run_on_scheduler(exec, "import earthbench.validation", {})
        client.run(exec, "import earthbench.validation", {})
    except ImportError as error:
        cause = f"the scheduler and every worker need earthbench installed ({error})"
        raise OptionError(f"`scheduler`: {cause}") from None


def _work(grid: ParameterGrid, piece: range, digest: str) -> pd.DataFrame:
    if source_digest() != digest:
        raise OptionError("`scheduler`: a worker has other earthbench code than this machine")
    return on_one_thread(partial(grid.rows, piece, Runner()))


def run_grid(
    grid: ParameterGrid, runner: Runner, scheduler: str | None = None
) -> Iterator[pd.DataFrame]:
    """Return the rows a piece at a time, in order, so that a study of any size can go straight to
    disk.
    """
    if scheduler:
        return _on_cluster(grid, scheduler, runner.progress)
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
        or a numeric option. 'delta/phi' is δ as a share of φ. The last name varies fastest.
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
        ``coefficient`` is the horizontal thrust over γH²/2, and ``height_over_h`` is h/H [-].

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
