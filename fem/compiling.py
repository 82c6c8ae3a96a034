"""Compiling the inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[F], F]:
    """numba's ``njit``, which keeps its machine code on disk if any folder can be written."""

    def compile_(function: F) -> F:
        try:
            return cast(F, njit(cache=True, **options)(function))
        except RuntimeError:  # no such folder, so each process compiles for itself
            return cast(F, njit(**options)(function))

    return compile_
