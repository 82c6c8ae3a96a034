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
from ...solvers.result import Status
from ..comparison.predictions import LIMIT_ONLY, REST_ONLY
from ..runs.registry import get_method
from ..runs.runner import Runner
from . import intervals
from .budget import Budget, Source, budget_of
from .free_parameters import FreeParameters, as_text
from .misfit import Misfit, Optimum
from .optimum import descend, is_on_bound, least_misfit, survey
from .search import BRIEF

# The half-width of a 95% interval, in known standard deviations.
NORMAL_QUANTILE = 1.959964
# Two optima are rivals if they differ by this share of a parameter's range.
APART = 0.05
# The data do not tell a parameter whose interval holds this share of all that it can be.
WHOLE_RANGE = 0.9
# A fit starts again from a point whose cost is less than its own by this share.
BETTER = 1e-3
UNDETERMINED = "the data cannot determine"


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
        If false, the data do not tell one parameter or more: see `equally_good`.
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
        Sets of values that fit as well: within the intervals, if there are any.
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
        Fit one set of values to all the tests, but for any that are excluded and not named.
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
    if joint and not tests:
        measured = [test for test in measured if not test.excluded]
        if not measured:
            raise OptionError(f"every test of {dataset.id} is excluded; name some in `tests`")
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


def best_fit(name: str, misfit: Misfit) -> Fit:
    """Fit the most observations that the method can predict, and say how well the best is known."""
    free = misfit.free
    surveyed = [free.values(point, {}) for point in survey(misfit)]
    misfit.use(max((np.isfinite(misfit.predict(values)) for values in surveyed), key=np.sum))
    if not misfit.used.any():
        status: Status = "not-converged" if misfit.unconverged else "not-applicable"
        # That a stage is not the limit says nothing of why the limit itself has no answer.
        reasons = misfit.reasons(surveyed[0])
        reason = min(reasons, key=lambda text: (text in (LIMIT_ONLY, REST_ONLY), text))
        empty = {each.text: Estimate(None) for each in free.names}
        return Fit(name, misfit.method.name, empty, status, reason)
    best = least_misfit(misfit)
    while True:
        found = _fit_at(name, misfit, best)
        # Following a valley may have led into a deeper one.
        least = min(misfit.optima, key=lambda each: each.cost)
        if misfit.method.numerical or intervals.as_good(misfit, best, least, BETTER * best.cost):
            return found
        best = min(descend(misfit, [least.point.tolist()]), least, key=lambda each: each.cost)


def _fit_at(name: str, misfit: Misfit, best: Optimum) -> Fit:
    free, jacobian = misfit.free, misfit.jacobian(best)
    names = [each.text for each in free.names]
    estimates = {
        key: Estimate(value, on_bound=is_on_bound(misfit, best, key))
        for key, value in best.values.items()
    }
    warnings = _cautions(misfit, best, estimates)
    budget, correlation = Budget(names), None
    alternatives = _exact_rivals(misfit, best, intervals.undetermined(misfit, jacobian))
    if alternatives:
        warnings.insert(0, f"{UNDETERMINED} these parameters: other values fit equally well")
    else:
        covariance = np.asarray(np.linalg.inv(jacobian.T @ jacobian), dtype=float)
        spread = np.sqrt(np.diag(covariance))
        matrix = (covariance / np.outer(spread, spread)).tolist()
        rows = (dict(zip(names, row, strict=True)) for row in matrix)
        correlation = dict(zip(names, rows, strict=True))
        budget = budget_of(misfit, best, jacobian)
        warnings += budget.remarks
    if budget.half_widths is not None:
        ends = intervals.ends(misfit, best, covariance, budget.half_widths)
        for key, (low, high) in ends.items():
            estimates[key] = replace(estimates[key], low=low.values()[key], high=high.values()[key])
            if _spans_its_range(low, high):
                alternatives = intervals.equally_good(misfit, best, key, low.rise)
                warnings.insert(0, f"{UNDETERMINED} {key}: nearly any value fits about as well")
            elif (low.is_cut_short() or high.is_cut_short()) and not estimates[key].on_bound:
                warnings.append(f"the interval of {key} is cut short by a bound")
        if misfit.effort.is_linear:
            warnings.append("the intervals take the method as linear, to save solves")
        warnings += _disagreements(misfit, estimates)
    if free.tie is not None and PHI in estimates:
        estimates[DELTA] = _tied_delta(misfit, estimates[PHI], free.tie)
    return Fit(
        test=name,
        method=misfit.method.name,
        parameters={each.text: estimate for each, estimate in estimates.items()},
        identifiable=not alternatives,
        warnings=tuple(warnings),
        freedom=max(int(misfit.used.sum()) - len(names), 0),
        misfit=float(np.sqrt(best.cost / misfit.used.sum())),
        weighted=misfit.any_stated,
        correlation=correlation,
        equally_good=alternatives,
        residuals=pd.DataFrame() if misfit.effort is BRIEF else _residuals(misfit, best),
        problem=misfit,
        budget=budget.table,
        observations=int(misfit.used.sum()),
        sources=budget.sources,
    )


def _exact_rivals(
    misfit: Misfit, best: Optimum, undetermined: Sequence[ParameterName]
) -> list[dict[str, float]]:
    """Return sets of values with the very same misfit, if there are any: in a valley, or apart."""
    if undetermined:
        return intervals.equally_good(misfit, best, undetermined[-1])
    rivals = [best]
    for other in misfit.optima:
        is_apart = all(np.abs(other.point - each.point).max() > APART for each in rivals)
        if is_apart and abs(other.cost - best.cost) <= 1e-6 * best.cost + 4 * misfit.noise:
            rivals.append(other)
    return [as_text(each.values) for each in rivals] if len(rivals) > 1 else []


def _spans_its_range(low: intervals.End, high: intervals.End) -> bool:
    """Tell whether an interval holds nearly all that its parameter can be: for δ, from 0 to φ."""
    free = low.misfit.free
    first, last = (free.point(end.values(), {}) for end in (low, high))
    index = free.names.index(low.name)
    return last[index] - first[index] >= WHOLE_RANGE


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
