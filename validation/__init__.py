"""Comparing, scoring and verifying. Only these names are public.

Those that need pandas or scipy load on first use, which keeps a single solve quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from earthbench.validation.registry import get_method, methods, solve
from earthbench.validation.runner import Runner

if TYPE_CHECKING:
    from earthbench.validation.comparison import Comparison, compare
    from earthbench.validation.scoring import scores

__all__ = ["Comparison", "Runner", "compare", "get_method", "methods", "scores", "solve"]

_MODULES = {"Comparison": "comparison", "compare": "comparison", "scores": "scoring"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
