"""Compiling the inner loops.

What a kernel calls is compiled with it, and NumPy's functions are slow to compile. So kernels keep
to plain loops, and leave sorting, joining and selecting to their callers.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

NOTICE = "Compiling the finite-element kernels, which takes some 15 s; later runs reuse them."


def kernel(**options: Any) -> Callable[[F], F]:
    """numba's ``njit``, which keeps its machine code on disk if any folder can be written."""
    options["no_cfunc_wrapper"] = True

    def compile_(function: F) -> F:
        try:
            return cast(F, njit(cache=True, **options)(function))
        except RuntimeError:  # no such folder, so each process compiles for itself
            return cast(F, njit(**options)(function))

    return compile_


def inner(**options: Any) -> Callable[[F], F]:
    """For a function that only kernels call. It is kept within theirs."""
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Callable[[F], F], njit(**options))


class _Notice(event.Listener):
    """Says why nothing else is happening, the first time that a kernel is not found on disk."""

    said = False

    def on_start(self, started: Any) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith(__name__.rpartition(".")[0]):
            self.said = True
            print(NOTICE, file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())  # type: ignore[no-untyped-call]
