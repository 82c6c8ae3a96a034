"""The processes that share a runner's work. They are kept between batches."""

import atexit
import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from ...fem.threads import one_thread

T = TypeVar("T")

# One of loky's executors, which declare no types.
Pool = Any
# What a worker sends back: its answers, and what was logged on the way.
Reply = tuple[list[T], list[logging.LogRecord]]

# A worker that has had nothing to do for this long ends.
IDLE_SECONDS = 300
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
_pools: dict[int, Pool] = {}


def pool_of(count: int) -> Pool:
    """Return the pool of so many workers. They start when they are first given work."""
    from joblib.externals.loky import ProcessPoolExecutor

    if count not in _pools:
        _pools[count] = ProcessPoolExecutor(
            count,
            timeout=IDLE_SECONDS,
            env=_ONE_THREAD,
            initializer=_end_with,
            initargs=(os.getpid(),),
        )
    return _pools[count]


def submit(pool: Pool, tasks: Sequence[Callable[[], T]]) -> Future[Reply[T]]:
    """Queue some tasks for one worker."""
    level = logging.getLogger("earthbench").getEffectiveLevel()
    future: Future[Reply[T]] = pool.submit(_in_worker, tasks, level)
    return future


def stop(pool: Pool) -> None:
    """End a pool's workers at once, with whatever they were doing or had still to do."""
    for count, kept in list(_pools.items()):
        if kept is pool and _pools.pop(count, None):
            # loky would look for these tasks after it has dropped them, and print a traceback.
            with suppress(Empty):
                while True:
                    pool._work_ids.get_nowait()
            pool.shutdown(kill_workers=True)


@atexit.register
def _stop_all() -> None:
    """End every pool while Python is still whole."""
    for pool in list(_pools.values()):
        stop(pool)


def on_one_thread(task: Callable[[], T]) -> T:
    """Run a task with the order of sums that it would have in any other process."""
    with one_thread():
        return task()


def _end_with(parent: int) -> None:
    """Have this worker end if its parent is killed, which would leave it waiting for ever."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    if os.name == "posix":  # elsewhere a process keeps its first parent's number
        threading.Thread(target=watch, daemon=True).start()


def _in_worker(tasks: Sequence[Callable[[], T]], level: int) -> Reply[T]:
    """Run some tasks, and keep what they log for the parent's own handlers."""
    from logging.handlers import QueueHandler

    logger, records = logging.getLogger("earthbench"), SimpleQueue[logging.LogRecord]()
    handler = QueueHandler(records)
    logger.setLevel(level)
    logger.addHandler(handler)
    try:
        answers = [on_one_thread(task) for task in tasks]
    finally:
        logger.removeHandler(handler)
    return answers, [records.get() for _ in range(records.qsize())]
