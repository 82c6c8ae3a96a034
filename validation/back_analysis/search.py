"""Least squares within the unit box, and how much effort a fit spends on it.

Most fits are nearly linear, and two or three Gauss-Newton steps finish them. SciPy's trust region
takes twice as many solves there, and more beside a bound, which it only ever approaches. So it is
kept for what those steps cannot do. Neither can follow the edge of a method's domain, where every
step down the slope leaves it; Nelder and Mead's simplex does that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import fmin, least_squares, lsq_linear

from ...solvers.result import Array

# The residuals at a point, or their Jacobian.
AtAPoint = Callable[[Array], Array]

# At most so many steps are taken. Each must gain what the linear model foretold, to this share.
STEPS, SURPRISE = 8, 0.5
# However well a step was foretold, this share of its gain is taken as still to be had.
LEFT_OVER = 0.01
# A step this short changes nothing that is reported.
SHORTEST = 1e-10
# Columns of the Jacobian that are less independent than this make a valley, with no one step down.
VALLEY = 1e-3
# The trust region starts this far inside the box.
INSIDE = 1e-9
# The simplex starts with sides up to this length, and ends at this one, or after so many trials for
# each parameter.
FIRST_SIDE, LAST_SIDE, SIMPLEX_TRIALS = 0.02, 1e-5, 100
# It starts at most so many times, and again only after it has gained this share of the cost.
SIMPLEX_STARTS, WORTHWHILE = 4, 1e-3


@dataclass(frozen=True)
class Effort:
    """The settings of a search. The defaults suit an analytic method."""

    # The search descends from so many starts, each with at most so many trial points.
    starts: int = 4
    trials: int = 60
    # With three or more parameters, it surveys so many points for each, and starts from a third.
    draws: int = 12
    # The step of a difference, as a share of the range, and the predictions' relative precision.
    step: float = 1e-5
    precision: float = 1e-9
    # Slopes that are less independent than this do not determine their parameters.
    independence: float = VALLEY
    # The ends of an interval are found to this share of its half-width.
    end_precision: float = 1e-3
    # Each end is then tested by descents from so many other starts.
    retrials: int = 1
    # A valley of equally good fits is followed at so many points.
    valley_points: int = 21
    # Whether the intervals take the method as linear, to save solves.
    is_linear: bool = False


# For a log, each of whose stages costs a solve at every trial, and for a report's many fits.
LONG_LOG = Effort(starts=2, draws=3, retrials=0)
BRIEF = replace(LONG_LOG, draws=1, valley_points=0)
# An adapted mesh makes a numerical method's answer rough on a scale of 0.1%.
NUMERICAL = Effort(
    starts=2,
    trials=12,
    draws=0,
    retrials=0,
    step=0.02,
    precision=1e-3,
    independence=0.02,
    end_precision=0.03,
    valley_points=6,
)
# For three or more parameters of a numerical method.
COSTLY = replace(NUMERICAL, starts=1, is_linear=True)


def gauss_newton(
    residuals: AtAPoint, slopes: AtAPoint, x: Array, tolerance: float
) -> tuple[Array, bool]:
    """Step downhill for as long as the linear model holds.

    Return the last point, and whether under the share ``tolerance`` of its cost is left to gain.
    """
    for _ in range(STEPS):
        now, jacobian = residuals(x), slopes(x)
        if not jacobian.any():
            return x, True
        step = _step(jacobian, now, x)
        if step is None:
            break
        cost = _squares(now)
        foretold = cost - _squares(now + jacobian @ step)
        if foretold <= tolerance * cost or np.abs(step).max() < SHORTEST:
            return x, True
        moved = (x + step).clip(0, 1)
        gained = cost - _squares(residuals(moved))
        surprise = abs(gained / foretold - 1)
        if np.isnan(surprise) or surprise > SURPRISE:
            break
        x = moved
        if gained * max(surprise**2, LEFT_OVER) <= tolerance * (cost - gained):
            return x, True
    return x, False


def trust_region(
    residuals: AtAPoint, slopes: AtAPoint, x: Array, tolerance: float, trials: int
) -> Array:
    """Descend with at most so many trial points, however rough or curved the cost is."""
    # SciPy's first step is no longer than the start is far from zero, so it would never leave a
    # lower bound of zero. It is given the box from 1 to 2.
    start = 1 + x.clip(INSIDE, 1 - INSIDE)
    if not np.isfinite(residuals(start - 1)).all():
        return x
    found = least_squares(
        _shifted(residuals),
        start,
        _shifted(slopes),
        bounds=(1, 2),
        ftol=tolerance,
        xtol=max(tolerance * x.max() / 2, SHORTEST),
        gtol=1e-14,
        max_nfev=trials,
    )
    return np.asarray(found.x - 1)


def simplex(misfit: Callable[[Array], float], slopes: AtAPoint, x: Array) -> Array:
    """Descend from a point whose misfit is finite, among others at which it may be infinite.

    A simplex can fall flat against an edge, so it is started again for as long as that gains.
    """

    def cost(point: Array) -> float:
        if point.min() < 0 or point.max() > 1:
            return np.inf
        return misfit(point)

    for _ in range(SIMPLEX_STARTS):
        before = cost(x)
        corners = [min(x + side, x - side, key=cost) for side in _sides(slopes(x))]
        x = fmin(
            cost,
            x,
            xtol=LAST_SIDE,
            ftol=np.inf,
            maxfun=SIMPLEX_TRIALS * len(x),
            disp=False,
            initial_simplex=np.vstack([x, *corners]),
        )
        if cost(x) >= (1 - WORTHWHILE) * before:
            break
    return x


def _sides(jacobian: Array) -> Array:
    """Return a simplex's first sides, as rows. The longest lies along the misfit's valley, which
    may run close beside the edge.
    """
    curvatures, directions = np.linalg.eigh(jacobian.T @ jacobian)
    lengths = np.full(len(curvatures), FIRST_SIDE)
    if curvatures[0] > VALLEY**2 * curvatures[-1]:
        lengths *= np.sqrt(curvatures[0] / curvatures)
    return np.asarray((directions * lengths).T)


def _shifted(function: AtAPoint) -> AtAPoint:
    return lambda x: function(x - 1)


def _step(jacobian: Array, residuals: Array, x: Array) -> Array | None:
    """Return the linear model's best step within the box, or ``None`` if it has a valley."""
    sizes = np.linalg.norm(jacobian, axis=0)
    if not sizes.all():
        return None
    scaled, _, rank, _ = np.linalg.lstsq(jacobian / sizes, -residuals, rcond=VALLEY)
    if rank < len(x):
        return None
    step = np.asarray(scaled / sizes, dtype=float)
    if (-x <= step).all() and (step <= 1 - x).all():
        return step
    return np.asarray(lsq_linear(jacobian, -residuals, (-x, 1 - x), method="bvls").x)


def _squares(residuals: Array) -> float:
    return float(residuals @ residuals)
