"""The misfit around a fit, as a table to draw."""

from itertools import product

import numpy as np
import pandas as pd

from ...solvers.parameters import DELTA, PHI, ParameterName
from .fits import Fit

# The points along each axis. There are fewer where each costs several solves, or a numerical one.
POINTS, JOINT_POINTS, NUMERICAL_POINTS = 41, 17, 7


def misfit_map(fit: Fit) -> pd.DataFrame:
    """Return the root-mean-square misfit over one or two free parameters, the others at their best.

    Those are φ and δ if both are free. The misfit is NaN where δ > φ or the method has no answer.
    """
    problem = fit.problem
    if problem is None:
        raise ValueError(f"there is no fit to draw: {fit.reason}")
    free = problem.free
    best = {name: fit.parameters[name.text].value or 0.0 for name in free.names}
    names = sorted(free.names, key=lambda name: (name != PHI, name != DELTA))[:2]
    count = POINTS
    if problem.method.numerical:
        count = NUMERICAL_POINTS
    elif len(names) > 1 and len(problem.tests) > 1:
        count = JOINT_POINTS
    rows = []
    for point in product(*(np.linspace(*_window(fit, name), count) for name in names)):
        values = {**best, **dict(zip(names, map(float, point), strict=True))}
        allowed = DELTA not in values or values[DELTA] <= free.limits(DELTA, values)[1]
        cost = problem.cost(values) if allowed else np.inf
        rows.append((*point, np.sqrt(cost / problem.used.sum()) if np.isfinite(cost) else np.nan))
    return pd.DataFrame(rows, columns=[*map(str, names), "misfit"])


def _window(fit: Fit, name: ParameterName) -> tuple[float, float]:
    assert fit.problem is not None
    low, high = fit.problem.free.limits(name, {})
    estimate = fit.parameters[name.text]
    seen = [v for v in (estimate.value, estimate.low, estimate.high) if v is not None]
    seen += [values[name.text] for values in fit.equally_good]
    if name == DELTA:
        return 0.0, min(high, _window(fit, PHI)[1]) if PHI in fit.problem.free.names else high
    if fit.problem.free.by_ratio(name):
        return max(min(seen) / 2, low), min(max(seen) * 2, high)
    margin = 6.0 if name.key == "phi" else max(np.ptp(seen), max(seen) / 2, (high - low) / 200)
    return max(min(seen) - margin, low), min(max(seen) + margin, high)
