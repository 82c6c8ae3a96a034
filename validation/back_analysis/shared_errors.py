"""The errors that readings share, as far as the residuals of a fit show them.

A cell keeps its gain and its zero through every stage, and neighbouring points of a curve or a
profile err together. Each such source is a set of random effects of one unknown variance. The
variances are estimated by restricted maximum likelihood, and kept only if they explain the
residuals clearly better than independent scatter does. Nothing depends on the order of the rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import nnls

from ...solvers.result import Array

SCATTER = "scatter of the readings"
CELLS = "errors that each cell keeps"
ALONG = "correlation along a curve or profile"
# Twice the gain in log likelihood from which a kind of shared error is counted, and from which it
# draws a warning. Independent errors seldom reach either.
COUNTED, CLEAR = 4.0, 7.0
# A correlated error is a mixture of first-order autoregressions with these coefficients. They are
# raised for a series of more than so many points, whose neighbours lie closer.
CORRELATIONS, LONG_SERIES = (0.5, 0.8, 0.95), 200
# A series shows a correlation only if it is this many times as long as the correlation lasts.
LEAST_LENGTHS = 2.0
# The errors of all the series are resolved into about so many cosines. Beyond so many cells,
# neighbours are taken together.
MOST_COSINES, LEAST_COSINES, MOST_CELLS = 40, 5, 40
# Scoring converges in a few rounds. The rest are for variances that alternate with zero.
ROUNDS = 25
# Satterthwaite's estimate is itself uncertain, and below this it gives absurdly wide intervals.
LEAST_FREEDOM = 3.0


@dataclass(frozen=True, eq=False)
class SharedErrors:
    """The variance that each source gives each parameter; the degrees of freedom of each
    parameter's total; and twice the gain in log likelihood over independent scatter."""

    variances: dict[str, Array]
    freedom: Array
    evidence: float


def shared_errors(
    readings: pd.DataFrame, residuals: Array, jacobian: Array, least_scatter: float
) -> SharedErrors | None:
    """Estimate the shared errors, or return ``None`` if the residuals show none.

    ``readings`` has each one's test, quantity, depth, displacement, prediction and scale. The
    residuals and their Jacobian are in those scales, as is the least variance of the scatter.
    """
    sources = list(_sources(readings))
    count, parameters = jacobian.shape
    if not sources or count - parameters < 3:
        return None
    # Work in the space that the effects span, less what the fit has absorbed.
    influence = np.linalg.pinv(jacobian)
    residuals = residuals - jacobian @ (influence @ residuals)
    effects = [each - jacobian @ (influence @ each) for _, each in sources]
    basis, sizes, _ = np.linalg.svd(np.hstack(effects), full_matrices=False)
    basis = basis[:, sizes > 1e-6 * sizes[0]]
    spanned = basis.T @ residuals
    rest = _Rest(
        count - parameters - len(spanned), float(residuals @ residuals - spanned @ spanned)
    )
    shapes = [np.eye(len(spanned))]
    shapes += [(basis.T @ each) @ (basis.T @ each).T for each in effects]

    names = np.array([SCATTER, *(name for name, _ in sources)])
    scatter = float(residuals @ residuals) / (count - parameters)
    variances, information, evidence = _best_model(np.array(shapes), names, spanned, rest, scatter)
    if not variances[1:].any():
        return None

    # What a unit of each variance adds to that of each parameter.
    reach = np.array(
        [(influence**2).sum(axis=1)] + [((influence @ z) ** 2).sum(axis=1) for _, z in sources]
    )
    is_present = np.r_[True, variances[1:] > 0]
    covariance = np.linalg.pinv(information[np.ix_(is_present, is_present)])
    uncertainty = np.einsum("kp,kl,lp->p", reach[is_present], covariance, reach[is_present])
    variances[0] = max(variances[0], least_scatter)
    total = variances @ reach
    freedom = np.maximum(2 * total**2 / uncertainty, LEAST_FREEDOM)  # Satterthwaite's
    # Part of a parameter's error shows in the residuals, and is large only when they are. That part
    # needs no allowance for the chance that the variances came out too small.
    with_residuals = np.zeros((len(spanned), parameters))
    for variance, (_, effect) in zip(variances[1:], sources, strict=True):
        with_residuals += variance * (basis.T @ effect) @ (influence @ effect).T
    of_residuals = np.tensordot(variances, np.array(shapes), 1)
    shown = (with_residuals * np.linalg.solve(of_residuals, with_residuals)).sum(axis=0)
    freedom /= np.maximum(1 - shown / total, 1e-3) ** 2
    by_source: dict[str, Array] = {}
    for name, variance, row in zip(names.tolist(), variances, reach, strict=True):
        if variance > 0:
            by_source[name] = by_source.get(name, 0.0) + variance * row
    return SharedErrors(by_source, np.minimum(freedom, count - parameters), evidence)


def _sources(readings: pd.DataFrame) -> Iterator[tuple[str, Array]]:
    """Yield each source's name and effects: a column of changes to the residuals for each."""
    scale, depth = readings["scale"].to_numpy(), readings["depth"].to_numpy()
    size, moved = readings["predicted"].to_numpy() / scale, readings["displacement"].to_numpy()
    gains, zeros, series = [], [], []
    for rows in map(np.asarray, readings.groupby(["test", "quantity"]).indices.values()):
        cell, stage = _ranks(depth[rows]), _ranks(moved[rows])
        cells = cell.max() + 1
        is_logged = len(rows) >= 2 * cells
        if is_logged and cells > 1:
            member = np.zeros((len(size), min(cells, MOST_CELLS)))
            member[rows, cell * member.shape[1] // cells] = 1.0
            gains.append(member * size[:, None])
            zeros.append(member / scale[:, None])
        # A log errs along its stages, in every cell alike; any other profile, along its depth.
        if is_logged:
            level = np.sqrt(np.bincount(cell, size[rows] ** 2) / np.bincount(cell))
            series.append((rows, stage, level[cell]))
        else:
            for own in (rows[stage == number] for number in range(stage.max() + 1)):
                level = np.full(len(own), np.sqrt(np.mean(size[own] ** 2)))
                series.append((own, _ranks(depth[own]), level))
    if gains:
        yield CELLS, _normalised(np.hstack(gains))
        yield CELLS, _normalised(np.hstack(zeros))
    for correlation in CORRELATIONS:
        least = LEAST_LENGTHS / (1 - correlation)
        long_enough = [each for each in series if each[1].max() + 1 >= round(least)]
        if long_enough:
            most = max(MOST_COSINES // len(long_enough), LEAST_COSINES)
            columns = [_autoregression(len(size), *each, correlation, most) for each in long_enough]
            yield ALONG, _normalised(np.hstack(columns))


def _ranks(values: Array) -> NDArray[np.intp]:
    """Number the distinct values from the least. Those that are missing count as one, the last."""
    return np.unique(np.where(np.isnan(values), np.inf, values), return_inverse=True)[1]


def _normalised(effects: Array) -> Array:
    return np.asarray(effects / (np.linalg.norm(effects) / np.sqrt(len(effects)) or 1.0))


def _autoregression(
    count: int,
    rows: NDArray[np.intp],
    place: NDArray[np.intp],
    level: Array,
    correlation: float,
    most: int,
) -> Array:
    """Return the slowest cosines along a series, each as large as it is in an autoregression."""
    points = place.max() + 1
    correlation **= min(LONG_SERIES / points, 1.0)
    waves = np.pi * np.arange(min(points, most)) / points
    cosines = np.cos(np.outer(np.arange(points) + 0.5, waves))
    cosines /= np.linalg.norm(cosines, axis=0)
    covariance = correlation ** np.arange(points)
    lagged = np.fft.irfft(np.abs(np.fft.rfft(cosines, 2 * points, axis=0)) ** 2, axis=0)[:points]
    variances = 2 * covariance @ lagged - 1
    effects = np.zeros((count, len(waves)))
    effects[rows] = level[:, None] * cosines[place] * np.sqrt(variances)
    return effects


@dataclass(frozen=True)
class _Rest:
    """The residuals that only the scatter can explain: their number, and their sum of squares."""

    freedom: int
    squares: float


def _best_model(
    shapes: Array, names: NDArray[np.str_], spanned: Array, rest: _Rest, scatter: float
) -> tuple[Array, Array, float]:
    """Fit each combination of the kinds of source, and keep the one in which each earns its place.

    Return its variances, their information matrix, and twice its gain in log likelihood.
    """
    independent = np.zeros(len(shapes))
    independent[0] = scatter
    plain = _deviance(shapes, spanned, rest, independent)
    best, most = (independent, np.zeros((len(shapes),) * 2), 0.0), 0.0
    for kinds in ([CELLS], [ALONG], [CELLS, ALONG]):
        if not set(kinds) <= set(names):
            continue
        is_used = np.isin(names, [SCATTER, *kinds])
        variances, information = np.zeros_like(independent), np.zeros_like(best[1])
        found = _most_likely(shapes[is_used], spanned, rest, independent[is_used])
        variances[is_used], information[np.ix_(is_used, is_used)] = found
        evidence = float(plain - _deviance(shapes, spanned, rest, variances))
        if evidence - COUNTED * len(kinds) > most:
            best, most = (variances, information, evidence), evidence - COUNTED * len(kinds)
    return best


def _deviance(shapes: Array, spanned: Array, rest: _Rest, variances: Array) -> Array:
    """Return minus twice the restricted log likelihood, but for a constant, for each row of
    variances.
    """
    covariance, scatter = np.einsum("...k,kij->...ij", variances, shapes), variances[..., 0]
    pulled = np.linalg.solve(covariance, spanned[:, None])[..., 0]
    within = np.linalg.slogdet(covariance)[1] + pulled @ spanned
    return np.asarray(within + rest.freedom * np.log(scatter) + rest.squares / scatter)


def _most_likely(shapes: Array, spanned: Array, rest: _Rest, start: Array) -> tuple[Array, Array]:
    """Return the variances, none negative, by Fisher's scoring; and their information matrix."""
    variances, least = start, 1e-6 * start[0]
    deviance = _deviance(shapes, spanned, rest, variances)
    for _ in range(ROUNDS):
        inverse = np.linalg.inv(np.einsum("k,kij->ij", variances, shapes))
        weighted, pulled = inverse @ shapes, inverse @ spanned
        information = np.einsum("kij,lji->kl", weighted, weighted) / 2
        information[0, 0] += rest.freedom / variances[0] ** 2 / 2
        observed = shapes @ pulled @ pulled / 2
        observed[0] += rest.squares / variances[0] ** 2 / 2
        sizes = np.sqrt(np.maximum(np.diag(information), 1e-300))
        root = np.linalg.cholesky(information / np.outer(sizes, sizes) + 1e-9 * np.eye(len(sizes)))
        aim = nnls(root.T, np.linalg.solve(root, observed / sizes))[0] / sizes
        aim[0] = max(aim[0], least)
        trials = variances + np.outer((1.0, 0.5, 0.1), aim - variances)
        deviances = _deviance(shapes, spanned, rest, trials)
        if deviances.min() > deviance - 1e-3:
            break
        variances, deviance = trials[deviances.argmin()], deviances.min()
    return variances.copy(), information
