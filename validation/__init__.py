"""Comparing, scoring and verifying. Only these names are public.

Those that need pandas or scipy load on first use, which keeps a single solve quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from earthbench.validation.registry import get_method, methods, solve
from earthbench.validation.runner import Runner

if TYPE_CHECKING:
    from earthbench.validation.comparison import Comparison, compare
    from earthbench.validation.fitting import Estimate, Fit, fit
    from earthbench.validation.scoring import scores
    from earthbench.validation.statistics import error_statistics

__all__ = [
    "Comparison",
    "Estimate",
    "Fit",
    "Runner",
    "compare",
    "error_statistics",
    "fit",
    "get_method",
    "methods",
    "scores",
    "solve",
]

_MODULES = {
    "comparison": ("Comparison", "compare"),
    "fitting": ("Estimate", "Fit", "fit"),
    "scoring": ("scores",),
    "statistics": ("error_statistics",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
