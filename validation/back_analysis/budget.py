"""The uncertainty budget of a fit: what each source of error adds to each parameter.

The fit is taken as linear about its optimum, so a change in the residuals moves the parameters by
the pseudo-inverse of the Jacobian, and independent sources add in quadrature.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ...datasets.model import WallTest
from ...datasets.quantities import LOADS, QUANTITIES
from ...solvers.parameters import ParameterName, names_by_row, values_of
from ...solvers.result import Array
from ...solvers.side_friction import ASSUMPTIONS
from ..comparison.predictions import moved_case
from .misfit import Misfit, Optimum
from .shared_errors import ALONG, CELLS, CLEAR, SCATTER, shared_errors

LEVEL = 0.95
# Stated uncertainties of the readings are too small if so large a misfit has less than this chance.
REJECTED = 0.01
COLUMNS = ("source", "parameter", "deviation", "share")
# The parameters of which a budget says that they are held exactly, if they have no uncertainty.
_WEIGHTY = ("unit_weight", "phi", "delta", "side_delta")
# The kinds of source, beside those of the readings' own errors.
CALIBRATION, STATED = "calibration of the {}", "stated uncertainty of {}"
HELD_EXACTLY, ASSUMED = "{}, held exactly", "{}, as assumed"
_SYSTEMATIC = {
    CELLS: "each cell errs the same way through its stages",
    ALONG: "neighbouring residuals agree, so the error is systematic",
}


class Source(NamedTuple):
    """A source of error: its kind, and the quantity or the parameter that it concerns, if any.

    Two ``subjects`` are a ratio.
    """

    kind: str
    subjects: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.kind.format("/".join(self.subjects))


@dataclass(frozen=True, eq=False)
class Budget:
    """The variance that each source gives each free parameter, and the sources that are unknown.

    ``half_widths`` are those of the parameters' intervals; there are none if nothing measures the
    scatter of the readings.
    """

    names: list[str]
    variances: dict[Source, Array] = field(default_factory=dict)
    unknown: list[Source] = field(default_factory=list)
    half_widths: Array | None = None
    remarks: list[str] = field(default_factory=list)

    @property
    def sources(self) -> tuple[Source, ...]:
        """Every source, known or not."""
        return (*self.variances, *self.unknown)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each source and parameter. An unknown source has no deviation."""
        total = np.maximum(sum(self.variances.values(), np.zeros(len(self.names))), 1e-300)
        rows = [
            (str(source), name, np.sqrt(variance[index]), variance[index] / total[index])
            for index, name in enumerate(self.names)
            for source, variance in self.variances.items()
        ]
        rows += [
            (str(source), name, np.nan, np.nan) for name in self.names for source in self.unknown
        ]
        return pd.DataFrame(rows, columns=COLUMNS)


def budget_of(misfit: Misfit, best: Optimum, jacobian: Array) -> Budget:
    """Add up the readings' errors, and those that are stated of instruments and parameters."""
    influence = np.linalg.pinv(jacobian)
    readings = misfit.readings(best.values)[misfit.used].assign(scale=misfit.scale)
    measured, freedom, remarks = _independent_scatter(misfit, best, jacobian)
    stated: dict[Source, Array] = {}
    changes = *_calibrations(readings), *_held_parameters(misfit, best), *_assumed(misfit, best)
    for source, change in changes:
        stated[source] = stated.get(source, 0.0) + (influence @ change) ** 2
    half_widths = _half_widths(measured, freedom, stated) if measured else None

    residuals, least_scatter = misfit.residuals(best.values), float(misfit.variance_known)
    is_exact = best.cost <= misfit.noise
    shared = None if is_exact else shared_errors(readings, residuals, jacobian, least_scatter)
    if shared is not None and half_widths is not None:
        measured = shared.variances
        # A misfit that is systematic never makes a parameter better known.
        half_widths = np.maximum(half_widths, _half_widths(measured, shared.freedom, stated))
        kinds = [kind for kind in measured if kind != SCATTER]
        largest = max(kinds, key=lambda kind: (measured[kind] / measured[SCATTER]).max())
        remark = f"{_SYSTEMATIC[largest]}; the intervals allow for that"
        remarks = [remark] if shared.evidence > CLEAR else []

    unknown = [] if measured else [Source(SCATTER)]
    for quantity in sorted(set(readings["quantity"]).intersection(LOADS)):
        label, own = QUANTITIES[quantity].label, readings[readings["quantity"] == quantity]
        if own["calibration"].isna().any():
            unknown.append(Source(CALIBRATION, (label,)))
            is_one_instrument = quantity != "pressure" and own["test"].nunique() == 1
            if is_one_instrument and measured:
                remarks.append(
                    f"an error in the gain of the instrument that measured the {label} would not "
                    "show in the residuals, and is not in the intervals; state its calibration"
                )
    unknown += _held_exactly(misfit)

    variances = {Source(kind): variance for kind, variance in measured.items()} | stated
    names = [name.text for name in misfit.free.names]
    return Budget(names, variances, unknown, half_widths, remarks)


def _half_widths(
    measured: dict[str, Array], freedom: int | Array, stated: dict[Source, Array]
) -> Array:
    """Apply Welch and Satterthwaite's rule, with the stated uncertainties taken as known."""
    of_the_readings = sum(measured.values())
    total = of_the_readings + sum(stated.values())
    of_the_total = freedom * (total / np.maximum(of_the_readings, 1e-6 * total + 1e-300)) ** 2
    quantile = special.stdtrit(np.maximum(of_the_total, 1), (1 + LEVEL) / 2)
    return np.asarray(quantile * np.sqrt(total), dtype=float)


def _independent_scatter(
    misfit: Misfit, best: Optimum, jacobian: Array
) -> tuple[dict[str, Array], int, list[str]]:
    """Return the variances if the readings err independently, their freedom, and remarks."""
    count, parameters = jacobian.shape
    freedom = count - parameters
    unit_variance: Array = np.diag(np.linalg.inv(jacobian.T @ jacobian))
    is_rejected = freedom > 0 and special.chdtrc(freedom, best.cost) < REJECTED
    if misfit.variance_known and not is_rejected:
        return {SCATTER: unit_variance}, 10**9, []
    if freedom < 1:
        return {}, 0, ["no interval: the fit has no residual freedom and no stated uncertainty"]
    remarks = []
    if misfit.variance_known:
        remarks.append(
            "the misfit exceeds the stated uncertainties; the intervals follow the misfit"
        )
    return {SCATTER: unit_variance * (best.cost / freedom)}, freedom, remarks


def _calibrations(readings: pd.DataFrame) -> Iterator[tuple[Source, Array]]:
    """Yield what one deviation of each instrument's gain does to the residuals.

    Readings of one quantity in one group that state the same calibration are of one instrument.
    """
    changes = readings["calibration"] * (readings["predicted"] / readings["scale"])
    for _, own in readings.groupby(["group", "quantity", "calibration"]):
        label = QUANTITIES[own["quantity"].iloc[0]].label
        change = changes.where(changes.index.isin(own.index), 0.0)
        yield Source(CALIBRATION, (label,)), change.to_numpy()


def _held_parameters(misfit: Misfit, best: Optimum) -> Iterator[tuple[Source, Array]]:
    """Yield what one deviation of each held or tied parameter does to the residuals.

    The tests of one group share the error of a parameter for which they state the same value.
    """
    sharing: dict[tuple[str, str, str], list[int]] = {}
    for index, test in enumerate(misfit.tests):
        for name, parameter in sorted(test.parameters.items()):
            if parameter.uncertainty and _held(misfit, test, name):
                key = name, test.group, repr(values_of(test.case, name))
                sharing.setdefault(key, []).append(index)

    fitted = misfit.cases(best.values)
    for (name, _, _), indices in sharing.items():
        changes = []
        for way in (1, -1):
            cases = list(fitted)
            for index in indices:
                test = misfit.tests[index]
                step = way * (test.parameters[name].uncertainty or 0.0)
                cases[index] = (
                    moved_case(fitted[index], _held(misfit, test, name), step) or cases[index]
                )
            change = way * (misfit.predict_on(cases, best.values) - misfit.predict(best.values))
            # A side on which the case is invalid, or the method has no answer, is left out.
            if cases != fitted and np.isfinite(change[misfit.used]).all():
                changes.append(change[misfit.used] / misfit.scale)
        if changes:
            yield Source(STATED, (name,)), np.mean(changes, axis=0)


def _assumed(misfit: Misfit, best: Optimum) -> Iterator[tuple[Source, Array]]:
    """Yield what each assumption of the side factor does to the residuals, in every test alike."""
    if not any(case.box.side_delta for case in misfit.cases(best.values)):
        return
    results = misfit.solve(best.values)
    for assumption in ASSUMPTIONS:
        change = misfit.predict_otherwise(results, assumption) - misfit.predict(best.values)
        if change[misfit.used].any():
            yield Source(ASSUMED, (assumption,)), change[misfit.used] / misfit.scale


def _held(misfit: Misfit, test: WallTest, name: str) -> list[str]:
    """Return the names, layer by layer if need be, of what a parameter means and is not free."""
    free, key = misfit.free.names, ParameterName.parse(name).key
    if ParameterName.of(key) in free and key != "delta":  # plain delta is the wall's alone
        return []
    return [each for each in names_by_row(test.case, name) if ParameterName.parse(each) not in free]


def _held_exactly(misfit: Misfit) -> list[Source]:
    """List the parameters that weigh most, if any test holds them with no uncertainty.

    A tied δ follows φ, so what is held is their ratio.
    """
    found = []
    for name in _WEIGHTY:
        for test in misfit.tests:
            if name == "side_delta" and not test.case.box.side_delta:
                continue
            stated = [
                each
                for text, each in test.parameters.items()
                if ParameterName.parse(text).key == name
            ]
            if _held(misfit, test, name) and not any(each.uncertainty for each in stated):
                is_tied = name == "delta" and misfit.free.tie is not None
                found.append(Source(HELD_EXACTLY, ("delta", "phi") if is_tied else (name,)))
                break
    return found
