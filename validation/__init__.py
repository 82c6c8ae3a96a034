"""Running the methods, and judging them against measurements and known answers.

Start with `solve` for one wall, `compare` and `scores` for datasets, `fit` for a back-analysis
and `sweep` for a parameter study.

Inside, ``runs`` serves ``comparison``, on which ``back_analysis``, ``sweeps``, ``verification``,
``papers`` and users' ``studies`` build. ``report_results`` gathers all that a report shows, and
``known_answers`` the part that needs no dataset. Only the names in ``__all__`` are public.
"""

from typing import TYPE_CHECKING

from ..solvers.lazy import on_first_use

if TYPE_CHECKING:
    from .back_analysis.fits import Estimate, Fit, fit
    from .comparison.changes import Difference, diff
    from .comparison.ranking import rank
    from .comparison.scores import scores
    from .comparison.statistics import error_statistics
    from .comparison.table import Comparison, compare
    from .runs.registry import get_method, load_plugin, methods, register, solve
    from .runs.runner import Runner
    from .sweeps import sweep
    from .verification.support_factor import support_factor
    from .verification.theory_checks import Outcome, verify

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
        "comparison.changes": ["Difference", "diff"],
        "comparison.table": ["Comparison", "compare"],
        "back_analysis.fits": ["Estimate", "Fit", "fit"],
        "sweeps": ["sweep"],
        "runs.registry": ["get_method", "load_plugin", "methods", "register", "solve"],
        "verification.support_factor": ["support_factor"],
        "verification.theory_checks": ["Outcome", "verify"],
        "runs.runner": ["Runner"],
        "comparison.ranking": ["rank"],
        "comparison.scores": ["scores"],
        "comparison.statistics": ["error_statistics"],
    },
)


def __dir__() -> list[str]:
    return list(__all__)
