"""A sweep on a Dask cluster. The scheduler gives a dead worker's pieces to the others."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import CancelledError
from functools import partial
from importlib import import_module
from typing import Any

import pandas as pd

from ...solvers.method import OptionError
from ..running.provenance import source_digest
from ..running.runner import Progress, Runner, WorkerLost
from ..running.workers import on_one_thread
from .parameter_grid import ParameterGrid

CONNECT_SECONDS = 10
# Pieces that are submitted ahead of the one being waited for.
WINDOW = 1000


def on_cluster(grid: ParameterGrid, address: str, progress: Progress) -> Iterator[pd.DataFrame]:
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
