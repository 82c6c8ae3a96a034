"""Holding the BLAS to one thread, which keeps the order of its sums, and so an adapted mesh, the
same in every run. More threads gain nothing on blocks as small as ours."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

# The limit is the whole process's, so the first thread to come sets it and the last lifts it.
_lock, _limit, _users = threading.Lock(), ExitStack(), 0


@cache
def _libraries() -> Any:
    """Find the libraries that have threads, which takes longer than many a task."""
    import scipy.linalg  # noqa: F401  (a BLAS that loads later would not be held)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold NumPy's and SciPy's BLAS to one thread."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(_libraries().limit(limits=1))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
