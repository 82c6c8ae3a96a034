"""The least misfit over the whole of the parameters' ranges, and whether it lies on a bound."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from ...solvers.parameters import ParameterName
from .free_parameters import Values
from .misfit import Misfit, Optimum

# Where to look for starts, as shares of a parameter's range. Cohesion is often a tiny share, and a
# method's option, which has no key, may be anywhere.
_SURVEY = {"phi": (0.2, 0.45, 0.7), "delta": (0.1, 0.5, 0.9), "": (0.01, 0.1, 0.3, 0.5, 0.7, 0.9)}
_SURVEY_OTHERS, _SURVEY_RATIOS = (0.01, 0.1, 0.5), (0.25, 0.45, 0.65)
# An angle within this share of its range from either end is on its bound.
NEAR_A_BOUND = 2e-3


def survey(misfit: Misfit) -> list[list[float]]:
    """Return the stated point, and others that are spread over the likely values."""
    free = misfit.free
    axes = [
        _SURVEY_RATIOS if free.by_ratio(name) else _SURVEY.get(name.key, _SURVEY_OTHERS)
        for name in free.names
    ]
    if misfit.method.numerical:
        points = np.transpose(axes)
    elif len(axes) < 3:
        points = np.array(list(product(*axes)))
    else:
        draws = np.random.default_rng(0).random((len(axes), misfit.effort.draws * len(axes)))
        points = np.transpose(list(map(np.quantile, axes, draws)))
    return [free.point(free.stated, {}), *points.tolist()]


def best_starts(misfit: Misfit, fixed: Values) -> list[list[float]]:
    """Return the points of the survey at which the method has an answer, the best first."""
    points = {tuple(misfit.free.values(each, fixed).values()): each for each in survey(misfit)}

    def cost(point: list[float]) -> float:
        return misfit.cost(misfit.free.values(point, fixed))

    return sorted((each for each in points.values() if np.isfinite(cost(each))), key=cost)


def least_misfit(misfit: Misfit) -> Optimum:
    """Descend from several starts, and return the best end.

    Three or more parameters make more hollows and flats to stop in, so their starts are the best of
    many rough descents.
    """
    count, starts = len(misfit.free.names), best_starts(misfit, {})
    more = misfit.effort.draws * count // 3
    if count > 2 and more > misfit.effort.starts:
        rough = [misfit.minimise(start, {}, is_loose=True) for start in starts[:more]]
        starts = [each.point.tolist() for each in sorted(rough, key=lambda each: each.cost)]
    return descend(misfit, starts[: misfit.effort.starts])


def descend(misfit: Misfit, starts: Sequence[list[float]]) -> Optimum:
    """Return the best end of the descents from these points, which may follow a domain's edge."""
    found: list[Optimum] = []
    for start in starts:
        found.append(misfit.minimise(start, {}, known=found))
    best = min(found, key=lambda each: each.cost)
    count = len(misfit.free.names)
    may_stall = count > 1 and not misfit.method.numerical
    if may_stall and any(misfit.is_at_an_edge(best.point, index) for index in range(count)):
        return misfit.along_the_edge(best)
    return best


def is_on_bound(misfit: Misfit, best: Optimum, name: ParameterName) -> bool:
    """Tell whether a parameter is at the end of its range, or of the method's domain."""
    index = misfit.free.names.index(name)
    is_an_angle = name.key in ("phi", "delta")
    if min(best.point[index], 1 - best.point[index]) <= max(NEAR_A_BOUND * is_an_angle, 1e-12):
        return True
    return not misfit.effort.is_linear and misfit.is_at_an_edge(best.point, index)
