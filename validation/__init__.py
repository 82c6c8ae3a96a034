"""Comparing, scoring, fitting and verifying. Only these names are public."""

from typing import TYPE_CHECKING

from earthbench.solvers.lazy import on_first_use

if TYPE_CHECKING:
    from earthbench.validation.comparing.changes import Difference, diff
    from earthbench.validation.comparing.comparison import Comparison, compare
    from earthbench.validation.comparing.scoring import scores
    from earthbench.validation.comparing.statistics import error_statistics
    from earthbench.validation.fitting.back_analysis import Estimate, Fit, fit
    from earthbench.validation.running.registry import (
        get_method,
        load_plugin,
        methods,
        register,
        solve,
    )
    from earthbench.validation.running.runner import Runner
    from earthbench.validation.sweeping.dispatch import sweep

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
        "comparing.changes": ["Difference", "diff"],
        "comparing.comparison": ["Comparison", "compare"],
        "fitting.back_analysis": ["Estimate", "Fit", "fit"],
        "sweeping.dispatch": ["sweep"],
        "running.registry": ["get_method", "load_plugin", "methods", "register", "solve"],
        "running.runner": ["Runner"],
        "comparing.scoring": ["scores"],
        "comparing.statistics": ["error_statistics"],
    },
)
