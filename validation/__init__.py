"""Comparing, scoring, fitting and verifying. Only these names are public."""

from typing import TYPE_CHECKING

from earthbench.solvers.lazy import on_first_use

if TYPE_CHECKING:
    from earthbench.validation.changes import Difference, diff
    from earthbench.validation.comparison import Comparison, compare
    from earthbench.validation.fitting import Estimate, Fit, fit
    from earthbench.validation.grid import sweep
    from earthbench.validation.registry import get_method, load_plugin, methods, register, solve
    from earthbench.validation.runner import Runner
    from earthbench.validation.scoring import scores
    from earthbench.validation.statistics import error_statistics

__all__ = [
    "Comparison",
    "Difference",
    "Estimate",
    "Fit",
    "Runner",
    "compare",
    "diff",
    "error_statistics",
    "fit",
    "get_method",
    "load_plugin",
    "methods",
    "register",
    "scores",
    "solve",
    "sweep",
]

__getattr__ = on_first_use(
    __name__,
    {
        "changes": ["Difference", "diff"],
        "comparison": ["Comparison", "compare"],
        "fitting": ["Estimate", "Fit", "fit"],
        "grid": ["sweep"],
        "registry": ["get_method", "load_plugin", "methods", "register", "solve"],
        "runner": ["Runner"],
        "scoring": ["scores"],
        "statistics": ["error_statistics"],
    },
)
