"""Running the methods, and judging them against measurements and known answers.

Start with `solve` for one wall, `compare` and `scores` for datasets, `fit` for a back-analysis
and `sweep` for a parameter study.

Inside, ``running`` serves ``comparing``, on which ``fitting``, ``sweeping``, ``verifying`` and
``papers`` build; ``study`` and ``mechanics`` gather all that a report shows. Only the names in
``__all__`` are public.
"""

from typing import TYPE_CHECKING

from ..solvers.lazy import on_first_use

if TYPE_CHECKING:
    from .comparing.changes import Difference, diff
    from .comparing.comparison import Comparison, compare
    from .comparing.ranking import rank
    from .comparing.scoring import scores
    from .comparing.statistics import error_statistics
    from .fitting.back_analysis import Estimate, Fit, fit
    from .running.registry import (
        get_method,
        load_plugin,
        methods,
        register,
        solve,
    )
    from .running.runner import Runner
    from .sweeping.dispatch import sweep
    from .verifying.support import support_factor
    from .verifying.theory import Outcome, verify

__all__ = [
    "Comparison",
    "Difference",
    "Estimate",
    "Fit",
    "Outcome",
    "Runner",
    "compare",
    "diff",
    "error_statistics",
    "fit",
    "get_method",
    "load_plugin",
    "methods",
    "rank",
    "register",
    "scores",
    "solve",
    "support_factor",
    "sweep",
    "verify",
]

__getattr__ = on_first_use(
    __name__,
    {
        "comparing.changes": ["Difference", "diff"],
        "comparing.comparison": ["Comparison", "compare"],
        "fitting.back_analysis": ["Estimate", "Fit", "fit"],
        "sweeping.dispatch": ["sweep"],
        "running.registry": ["get_method", "load_plugin", "methods", "register", "solve"],
        "verifying.support": ["support_factor"],
        "verifying.theory": ["Outcome", "verify"],
        "running.runner": ["Runner"],
        "comparing.ranking": ["rank"],
        "comparing.scoring": ["scores"],
        "comparing.statistics": ["error_statistics"],
    },
)


def __dir__() -> list[str]:
    return list(__all__)
