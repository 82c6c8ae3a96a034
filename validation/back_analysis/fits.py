"""Back-analysis: the parameters that best fit some tests, and how well they are known."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...datasets.errors import suggest
from ...datasets.model import Dataset, WallTest
from ...datasets.quantities import QUANTITIES
from ...solvers.arguments import listed
from ...solvers.method import Method, OptionError, OptionValue
from ...solvers.notebook import html_card
from ...solvers.parameters import DELTA, PHI, ParameterName, unit, values_of
from ...solvers.result import Array, Status
from ..comparison.predictions import LIMIT_ONLY, REST_ONLY
from ..runs.registry import get_method
from ..runs.runner import Runner
from . import intervals
from .budget import Budget, Source, budget_of
from .free_parameters import FreeParameters, as_text
from .misfit import Misfit, Optimum

# Where to look for starts, as shares of a parameter's range. Cohesion is often a tiny share.
_SURVEY = {"phi": (0.2, 0.45, 0.7), "delta": (0.1, 0.5, 0.9)}
_SURVEY_OTHERS, _SURVEY_RATIOS = (0.01, 0.1, 0.5), (0.25, 0.45, 0.65)
# The search descends from so many of the best of those points.
STARTS, BRIEF_STARTS = 4, 2
# Each stage costs a solve at every trial, so a fit to more than this many is brief.
LONG_LOG = 30
# The half-width of a 95% interval, in known standard deviations.
NORMAL_QUANTILE = 1.959964
# Two optima are rivals if they differ by this share of a parameter's range.
APART = 0.05
# An angle within this share of its range from either end is on its bound.
NEAR_A_BOUND = 2e-3


@dataclass(frozen=True)
class Estimate:
    """A fitted parameter: an angle [°], a cohesion [kPa], or an option in its own unit.

    Parameters
    ----------
    value : float or None
        The best value, if the fit has one.
    low, high : float, optional
        Its 95% interval, from every source in the fit's budget, if there can be one.
    on_bound : bool
        Whether it lies at the end of its range or of the method's domain.
    """

    value: float | None
    low: float | None = None
    high: float | None = None
    on_bound: bool = False


@dataclass(frozen=True, eq=False)
class Fit:
    """The outcome of one back-analysis.

    Parameters
    ----------
    test : str
        The test's id, or ``joint``.
    method : str
        The method's name.
    parameters : dict
        An `Estimate` by name.
    status : {'ok', 'not-applicable', 'not-converged'}
        Only a fit that is ``ok`` has values.
    reason : str, optional
        Why it has none.
    identifiable : bool
        If false, the values are just one of the sets in `equally_good`.
    warnings : tuple of str
        What to know before trusting it.
    freedom : int, optional
        Observations less parameters.
    misfit : float, optional
        The root mean square of the residuals: in standard deviations, or else relative [-].
    weighted : bool
        Whether stated uncertainties weighted the residuals.
    correlation : dict, optional
        Between each pair of parameters.
    equally_good : list of dict
        Other sets of values with the same misfit.
    residuals : pandas.DataFrame
        A row for each observation, with predicted less measured in its unit.
    problem : object, optional
        What `earthbench.reports.plot_misfit` draws from.
    budget : pandas.DataFrame, optional
        A row for each ``source`` of error and each ``parameter``: the standard ``deviation`` that
        it gives, in the parameter's unit, and its ``share`` of the variance. Both are NaN for a
        source that is unknown, and so is not in the interval.
    observations : int, optional
        How many were fitted.
    sources : tuple, optional
        What a report reads the sources of `budget` from.
    """

    test: str
    method: str
    parameters: dict[str, Estimate]
    status: Status = "ok"
    reason: str | None = None
    identifiable: bool = False
    warnings: tuple[str, ...] = ()
    freedom: int | None = None
    misfit: float | None = None
    weighted: bool = False
    correlation: dict[str, dict[str, float]] | None = None
    equally_good: list[dict[str, float]] = field(default_factory=list)
    residuals: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    problem: Misfit | None = field(default=None, repr=False)
    budget: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    observations: int = 0
    sources: tuple[Source, ...] = field(default=(), repr=False)

    def __repr__(self) -> str:
        found = [f"{k} = {e.value:.4g}" for k, e in self.parameters.items() if e.value is not None]
        if found and not self.identifiable:
            found.append("not identifiable")
        return f"<Fit of {self.method} to {self.test}: {', '.join(found) or self.reason}>"

    def _repr_html_(self) -> str:
        rows = [
            (name, each.value, each.low, each.high, unit(name), "yes" if each.on_bound else "")
            for name, each in self.parameters.items()
            if each.value is not None
        ]
        return html_card(
            f"Fit of {self.method} to {self.test}: {self.status}",
            ("parameter", "value", "95% from", "to", "unit", "on a bound"),
            rows,
            [self.reason] if self.reason else self.warnings,
        )

    def to_dict(self) -> dict[str, Any]:
        """Give the fit as strict JSON data.

        Returns
        -------
        dict
            Every field but `problem` and `sources`.
        """
        plain = {k: v for k, v in vars(self).items() if k not in ("problem", "sources")}
        for name in ("residuals", "budget"):
            table = plain[name]
            plain[name] = table.astype(object).where(table.notna(), None).to_dict("records")
        estimates = {name: asdict(each) for name, each in self.parameters.items()}
        return {**plain, "parameters": estimates}


def fit(
    dataset: Dataset,
    method: str | Method,
    free: str | Sequence[str],
    *,
    tie: float | None = None,
    joint: bool = False,
    tests: str | Sequence[str] = (),
    quantities: str | Sequence[str] = (),
    options: Mapping[str, OptionValue] | None = None,
    runner: Runner | None = None,
) -> list[Fit]:
    """Find the parameters with which a method best matches each measured test.

    Parameters
    ----------
    dataset : Dataset
        The measurements.
    method : str or Method
        One of `methods`, or its name.
    free : str or sequence of str
        What to fit: 'phi', 'delta', 'cohesion' (or 'c'), 'adhesion', 'ocr', 'k0', 'young_modulus',
        'stiffness_exponent', 'pivot_depth',
        'box_length', 'box_delta', a line's 'load' or 'line_start', 'strip_pressure', 'strip_start',
        'strip_width', a break's 'distance' or 'rise', or a numeric option of the method. 'phi.2'
        is the second layer's, and loads and breaks are numbered likewise.
    tie : float, optional
        Hold δ at this share of φ, from 0 to 1 [-].
    joint : bool, default False
        Fit one set of values to all the tests.
    tests : str or sequence of str, optional
        Only the tests with these ids.
    quantities : str or sequence of str, optional
        Only these quantities, such as 'pressure' or 'moment'.
    options : mapping, optional
        The method's other options.
    runner : Runner, optional
        By default one process and no cache.

    Returns
    -------
    list of Fit
        One for each measured test, or a single one if `joint`.

    Raises
    ------
    OptionError
        If a name is unknown, the request contradicts itself, or nothing is left to fit.

    Examples
    --------
    >>> from earthbench.datasets import load_dataset
    >>> from earthbench.validation import fit
    >>> fit(load_dataset("tsagareli-1965"), "coulomb", "phi", tie=1)
    [<Fit of coulomb to h2.0: phi = 31.87, delta = 31.87>]
    """
    chosen, measured = get_method(method), select(dataset, listed(tests), listed(quantities))
    chosen.settings(options or {})
    groups = {"joint": measured} if joint else {test.id: [test] for test in measured}
    return [
        best_fit(
            name,
            Misfit(
                group,
                chosen,
                FreeParameters([t.case for t in group], chosen, listed(free), tie),
                options or {},
                runner or Runner(),
            ),
        )
        for name, group in groups.items()
    ]


def select(dataset: Dataset, tests: Sequence[str], quantities: Sequence[str]) -> list[WallTest]:
    """Return the tests that have any of these observations, with only those, and their groups."""
    for argument, wanted, known in (
        ("`tests`", tests, [test.id for test in dataset.tests]),
        ("`quantities`", quantities, list(QUANTITIES)),
    ):
        for name in wanted:
            if name not in known:
                raise OptionError(f"{argument}: {name!r} is unknown; {suggest(name, known)}")
    narrowed = [
        replace(
            t,
            group=dataset.group_of(t),
            observations=tuple(
                o for o in t.observations if o.quantity in (quantities or QUANTITIES)
            ),
        )
        for t in dataset.tests
        if not tests or t.id in tests
    ]
    if not any(test.observations for test in narrowed):
        raise OptionError(f"{dataset.id} has no such observations to fit")
    return [test for test in narrowed if test.observations]


def _starts(misfit: Misfit) -> list[list[float]]:
    """Return points to start from, and choose the observations that the best of them predicts."""
    free = misfit.free
    axes = [
        _SURVEY_RATIOS if free.by_ratio(name) else _SURVEY.get(name.key, _SURVEY_OTHERS)
        for name in free.names
    ]
    survey = (
        list(product(*axes))
        if len(axes) < 3 and not misfit.method.numerical
        else list(zip(*axes, strict=True))
    )
    points = [free.point(free.stated, {}), *map(list, survey)]
    misfit.use(max((np.isfinite(misfit.predict(free.values(p, {}))) for p in points), key=np.sum))
    usable = [point for point in points if np.isfinite(misfit.cost(free.values(point, {})))]
    usable.sort(key=lambda point: misfit.cost(free.values(point, {})))
    if misfit.method.numerical:
        return usable[: 1 if misfit.is_costly else 2]
    if sum(len(test.stages) for test in misfit.tests) > LONG_LOG:
        return usable[:BRIEF_STARTS]
    return usable


def _optima(misfit: Misfit, starts: Sequence[list[float]]) -> list[Optimum]:
    """Descend from each start, and return where each ends, the best first."""
    found: list[Optimum] = []
    for start in starts:
        found.append(misfit.minimise(start, {}, known=found))
    found.sort(key=lambda each: each.cost)
    count = len(misfit.free.names)
    may_stall = count > 1 and not (misfit.method.numerical or misfit.is_costly)
    if may_stall and any(misfit.is_at_an_edge(found[0].point, index) for index in range(count)):
        found[0] = misfit.along_the_edge(found[0])
    return found


def best_fit(name: str, misfit: Misfit, brief: bool = False) -> Fit:
    """Search from several starts, and say how well the best is known. A ``brief`` search has fewer
    starts, does not follow a valley of equally good fits, and does not list its residuals."""
    free, starts = misfit.free, _starts(misfit)[: BRIEF_STARTS if brief else STARTS]
    names = [each.text for each in free.names]
    if not misfit.used.any():
        status: Status = "not-converged" if misfit.unconverged else "not-applicable"
        # That a stage is not the limit says nothing of why the limit itself has no answer.
        reasons = misfit.reasons(free.values(starts[0], {}))
        reason = min(reasons, key=lambda text: (text in (LIMIT_ONLY, REST_ONLY), text))
        return Fit(name, misfit.method.name, dict.fromkeys(names, Estimate(None)), status, reason)
    optima = _optima(misfit, starts)
    best, freedom = optima[0], int(misfit.used.sum()) - len(free.names)
    jacobian = misfit.jacobian(best)
    rivals = [
        as_text(other.values)
        for other in optima[1:]
        if intervals.as_good(misfit, other, best) and np.abs(other.point - best.point).max() > APART
    ]
    determined = intervals.is_determined(misfit, jacobian)
    estimates = {
        key: Estimate(value, on_bound=_on_bound(misfit, best, key))
        for key, value in best.values.items()
    }
    warnings, correlation, alternatives = list(_cautions(misfit, best, estimates)), None, []
    if determined and not rivals:
        covariance = np.asarray(np.linalg.inv(jacobian.T @ jacobian), dtype=float)
        spread = np.sqrt(np.diag(covariance))
        matrix = (covariance / np.outer(spread, spread)).tolist()
        rows = (dict(zip(names, row, strict=True)) for row in matrix)
        correlation = dict(zip(names, rows, strict=True))
        budget = budget_of(misfit, best, jacobian)
        warnings += budget.remarks
        warnings += _add_intervals(misfit, best, budget, covariance, estimates)
        warnings += _disagreements(misfit, estimates)
    else:
        budget = Budget(names)
        alternatives = [as_text(best.values), *rivals]
        if not (determined or brief):
            alternatives = intervals.equally_good(misfit, best)
        warnings.insert(
            0, "the data cannot determine these parameters: other values fit equally well"
        )
    if free.tie is not None and PHI in estimates:
        estimates[DELTA] = _tied_delta(misfit, estimates[PHI], free.tie)
    return Fit(
        test=name,
        method=misfit.method.name,
        parameters={each.text: estimate for each, estimate in estimates.items()},
        identifiable=correlation is not None,
        warnings=tuple(warnings),
        freedom=max(freedom, 0),
        misfit=float(np.sqrt(best.cost / misfit.used.sum())),
        weighted=misfit.any_stated,
        correlation=correlation,
        equally_good=alternatives,
        residuals=pd.DataFrame() if brief else _residuals(misfit, best),
        problem=misfit,
        budget=budget.table,
        observations=int(misfit.used.sum()),
        sources=budget.sources,
    )


def _on_bound(misfit: Misfit, best: Optimum, name: ParameterName) -> bool:
    """Tell whether a parameter is at the end of its range, or where the method stops being
    computable.
    """
    index = misfit.free.names.index(name)
    is_an_angle = name.key in ("phi", "delta")
    if min(best.point[index], 1 - best.point[index]) <= NEAR_A_BOUND * is_an_angle:
        return True
    return not misfit.is_costly and misfit.is_at_an_edge(best.point, index)


def _cautions(misfit: Misfit, best: Optimum, estimates: dict[ParameterName, Estimate]) -> list[str]:
    found = [
        f"{name} lies on a bound of its range or of the method's domain: the data push it further"
        for name, each in estimates.items()
        if each.on_bound
    ]
    found += sorted({text for result in misfit.solve(best.values) for text in result.warnings})
    if not misfit.used.all():
        reasons = sorted(set(filter(None, misfit.reasons(best.values))))
        found.append(
            f"the fit leaves out {(~misfit.used).sum()} of the observations: {'; '.join(reasons)}"
        )
    if misfit.any_stated and not misfit.variance_known:
        found.append(
            "only some observations state an uncertainty; the rest get the same relative one"
        )
    if misfit.unconverged:
        found.append(
            f"{len(misfit.unconverged)} trial solves did not converge and were stepped around"
        )
    return found


def _add_intervals(
    misfit: Misfit,
    best: Optimum,
    budget: Budget,
    covariance: Array,
    estimates: dict[ParameterName, Estimate],
) -> list[str]:
    """Follow the misfit's own shape out to where a linear method would be at each half-width.

    ``covariance`` is that of the parameters, for a unit rise of the cost.
    """
    if budget.half_widths is None:
        return []
    notes = []
    if misfit.is_costly:
        notes.append("the intervals take the method as linear about the best fit, to save solves")
    limit = intervals.linear_limit if misfit.is_costly else intervals.profile_limit
    names = misfit.free.names
    for index, name in enumerate(names):
        variance = covariance[index, index]
        rise = max(float(budget.half_widths[index] ** 2 / variance), misfit.noise)
        moves = covariance[index] * np.sqrt(rise / variance)
        down, up = (dict(zip(names, each.tolist(), strict=True)) for each in (-moves, moves))
        low, is_cut_below = limit(misfit, best, name, rise, down)
        high, is_cut_above = limit(misfit, best, name, rise, up)
        estimates[name] = replace(estimates[name], low=low, high=high)
        if (is_cut_below or is_cut_above) and not estimates[name].on_bound:
            notes.append(f"the interval of {name} is cut short by a bound")
    return notes


def _tied_delta(misfit: Misfit, phi: Estimate, tie: float) -> Estimate:
    """Return the δ that follows φ. Its interval includes any uncertainty that is stated of it."""
    assert phi.value is not None
    value = tie * phi.value
    if phi.low is None or phi.high is None:
        return Estimate(value)
    stated = [test.parameters.get("delta") for test in misfit.tests]
    own = NORMAL_QUANTILE * max(each.uncertainty or 0.0 if each else 0.0 for each in stated)
    below, above = (float(np.hypot(tie * end - value, own)) for end in (phi.low, phi.high))
    return Estimate(value, max(value - below, 0.0), min(value + above, phi.high))


def _disagreements(misfit: Misfit, estimates: dict[ParameterName, Estimate]) -> list[str]:
    """Remark on each fitted value that is further from a measured one than their errors allow."""
    found = set()
    for test, name in product(misfit.tests, misfit.free.names):
        fitted = estimates[name]
        if not name.key:
            continue
        parameter = test.parameters.get(name.text) or test.parameters.get(name.key)
        if parameter is None or fitted.value is None or fitted.low is None or fitted.high is None:
            continue
        if parameter.origin != "measured" and not parameter.uncertainty:
            continue
        for stated in filter(None, values_of(test.case, name)):
            reach = (fitted.high if stated > fitted.value else fitted.low) - fitted.value
            allowed = np.hypot(reach, NORMAL_QUANTILE * (parameter.uncertainty or 0.0))
            if abs(stated - fitted.value) > allowed + 1e-4 * abs(stated):
                spread = f" ± {parameter.uncertainty:.2g}" if parameter.uncertainty else ""
                found.add(
                    f"the fitted {name}, {fitted.value:.4g}, disagrees with the stated "
                    f"{stated:.4g}{spread}"
                )
    return sorted(found)


def _residuals(misfit: Misfit, best: Optimum) -> pd.DataFrame:
    table = misfit.readings(best.values).drop(columns=["group", "calibration"])
    return table.assign(residual=table["predicted"] - table["measured"], fitted=misfit.used)
