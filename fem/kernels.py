"""Compiling the inner loops.

What a kernel calls is compiled with it, and NumPy's functions are slow to compile. So kernels keep
to plain loops, and leave sorting, joining and selecting to their callers.
"""

import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

NOTICE = "Compiling the finite-element kernels, which takes up to half a minute; "
KEPT, NOT_KEPT = "later runs reuse them.", "set NUMBA_CACHE_DIR to a writable folder to keep them."


def kernel(**options: Any) -> Callable[[F], F]:
    """Return numba's ``njit``, which keeps its machine code on disk if it can."""
    options["no_cfunc_wrapper"] = True

    def compile_(function: F) -> F:
        try:
            compiled = njit(cache=True, **options)(function)
        except RuntimeError:  # no such folder, so each process compiles for itself
            _NOTICE.ending = NOT_KEPT
            return cast(F, njit(**options)(function))
        _drop_stale_indexes(Path(compiled.stats.cache_path), function)
        return cast(F, compiled)

    return compile_


def _drop_stale_indexes(folder: Path, function: Callable[..., Any]) -> None:
    """Delete what numba kept of a kernel from before an edit to any of its sources.

    numba would notice an edit to the kernel's own file, but only after unpickling types that may
    no longer exist. It would never notice one to a type or a function that is imported.
    """
    with suppress(OSError):
        edited = max(source.stat().st_mtime for source in _sources(function))
        module = Path(inspect.getfile(function)).stem
        for index in folder.glob(f"{module}.{function.__name__}-*.nbi"):
            if index.stat().st_mtime < edited:
                index.unlink()


def _sources(function: Callable[..., Any]) -> set[Path]:
    """Return a function's file, and those of the modules in its package that it imports from."""
    package = function.__module__.partition(".")[0]
    files = {Path(inspect.getfile(function))}
    for imported in function.__globals__.values():
        module = inspect.getmodule(imported)
        if module and module.__name__.startswith(f"{package}."):
            files.add(Path(inspect.getfile(module)))
    return files


def inner(**options: Any) -> Callable[[F], F]:
    """Return numba's ``njit`` for a function that only kernels call.

    It is kept within their code.
    """
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[[F], F], njit(**options))


class _Notice(event.Listener):
    """Says why nothing else is happening, the first time that a kernel is not found on disk."""

    said, ending = False, KEPT

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith(__name__.rpartition(".")[0]):
            self.said = True
            print(NOTICE + self.ending, file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


_NOTICE = _Notice()
event.register("numba:compile", _NOTICE)  # type: ignore[no-untyped-call]
