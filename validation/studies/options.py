"""A method's options: stated beforehand, declared as fitted, or fitted by the report."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from ...datasets.errors import suggest
from ...datasets.model import Dataset, WallTest
from ...datasets.quantities import LOADS
from ...solvers.case import Case
from ...solvers.method import Method, Option, OptionError, OptionValue
from ...solvers.result import NotApplicable, Result
from ..back_analysis.leaving_out import turns
from ..comparison.basis import PerTest, options_without_origin
from ..comparison.predictions import Observed
from ..runs.runner import Runner

# The tests are left out in at most so many turns, each of which is a fit.
MOST_TURNS = 10
FORMS = 'a value, { value = 0.7, origin = "fitted" } or { fit = true }'
FITTED, NOT_FITTED = "fitted by the report", "not fitted"
# What may be amiss with a fitted option, by its key in the record.
CAUTIONS = {
    "on_bound": "ends on a bound of its range or of the method's domain",
    "no_effect": "has no effect of its own on the fit to the measured loads",
}


class Setting(NamedTuple):
    """What a user says of one option. One that is to be fitted has no value."""

    value: OptionValue | None
    origin: Literal["stated", "fitted"] = "stated"


@dataclass(frozen=True)
class Tuned(PerTest):
    """A method whose ``fitted`` options are, on each test, those that suit the other tests.

    Its own defaults suit all the tests. ``left_out`` says whether a test or its group is left out.
    ``cautions`` has an option's name and a key of ``CAUTIONS``, and whether that holds for the fit
    to all the tests, rather than only when some are left out.
    """

    fitted: tuple[str, ...] = ()
    left_out: str = ""
    cautions: Mapping[tuple[str, str], bool] = field(default_factory=dict)


def setting_of(method: Method, name: str, given: Any) -> Setting:
    """Check what is given for an option, or raise ``OptionError``."""
    known = {option.name: option for option in method.options}
    if name not in known:
        hint = suggest(name, known) if known else "it has none"
        raise OptionError(f"{method.name} has no option {name!r}; {hint}")
    if given == {"fit": True}:
        _require_fittable(method, known[name])
        return Setting(None)
    table = given if isinstance(given, Mapping) else {"value": given}
    value, origin = table.get("value"), table.get("origin", "stated")
    is_a_value = isinstance(value, str | int | float) and not isinstance(value, bool)
    if not is_a_value or origin not in ("stated", "fitted") or table.keys() - {"value", "origin"}:
        raise OptionError(f"option {name} must be {FORMS}, not {given!r:.60}")
    return Setting(known[name].parse(table["value"]), origin)


def _require_fittable(method: Method, option: Option) -> None:
    if method.numerical or option.choices:
        raise OptionError(
            f"option {option.name} of {method.name} is not a number that can be fitted"
        )
    if isinstance(option.default, int):
        raise OptionError(
            f"option {option.name} of {method.name} is a whole number; to fit it, write its "
            f"default as {option.default:.1f}"
        )
    if not math.isfinite(option.high - option.low):
        raise OptionError(f"option {option.name} needs a low and a high end to be fitted")


Settings = Mapping[str, Mapping[str, Setting]]


def settings_of(methods: Sequence[Method], options: Mapping[str, Mapping[str, Any]]) -> Settings:
    """Check the options of these methods, by the name of each."""
    known = {method.name: method for method in methods}
    found = {}
    for name, own in options.items():
        if name not in known:
            hint = suggest(name, known)
            raise OptionError(f"`options`: {name!r} is not among the methods that are run; {hint}")
        found[name] = {key: setting_of(known[name], key, given) for key, given in own.items()}
    return found


def _with_defaults(method: Method, settings: Mapping[str, Setting]) -> Method:
    options = []
    for option in method.options:
        value, origin = settings.get(option.name, (None, None))
        options.append(option if value is None else replace(option, default=value, origin=origin))
    return replace(method, options=tuple(options))


def configured(method: Method, settings: Settings, datasets: Sequence[Dataset]) -> Method:
    """Return the method with its options set, and with any that are to be fitted fitted."""
    own = settings.get(method.name, {})
    method = _with_defaults(method, own) if own else method
    names = tuple(name for name, setting in own.items() if setting.value is None)
    return _tuned(method, names, datasets) if names else method


class _Test(NamedTuple):
    key: tuple[str, str]
    group: str
    test: WallTest
    is_inside: bool


def _tuned(method: Method, names: tuple[str, ...], datasets: Sequence[Dataset]) -> Method:
    """Fit the options once for each group that is left out or, in a single group, for each test."""
    tests = _scored_tests(method, datasets)
    counted = [each for each in tests if not each.test.excluded]
    teachers = [each for each in counted if each.is_inside] or counted
    by_group = len({each.group for each in teachers}) > 1
    taught = {each.key: each.test for each in teachers}

    forms: dict[tuple[str, str], Method] = {}
    cautions: dict[tuple[str, str], bool] = {}
    for turn in turns([each.group if by_group else each.key for each in tests], MOST_TURNS):
        left_out = {tests[place].key for place in turn}
        form, amiss = _fitted(method, names, [taught[key] for key in taught if key not in left_out])
        forms |= dict.fromkeys(sorted(left_out), form)
        cautions |= dict.fromkeys(amiss, False)
    # A wall with no load to fit may have a height or a slip angle, and was never used in a fit.
    on_all, amiss = _fitted(method, names, list(taught.values())) if taught else (method, [])
    cautions |= dict.fromkeys(amiss, True)
    unit = "group" if by_group else "test"
    return Tuned(**vars(on_all), forms=forms, fitted=names, left_out=unit, cautions=cautions)


def _scored_tests(method: Method, datasets: Sequence[Dataset]) -> list[_Test]:
    """Return the tests that have a measured load which the method predicts, with those alone."""
    found = []
    for dataset in datasets:
        for test in dataset.tests:
            loads = tuple(each for each in test.observations if each.quantity in LOADS)
            observed = Observed(replace(test, observations=loads))
            stated = observed.predict(method, (job() for job in observed.jobs(method, test.case)))
            is_predicted = np.isfinite(stated.values)
            if is_predicted.any():
                is_inside = not stated.warnings[is_predicted].any()
                key = dataset.id, test.id
                found.append(_Test(key, dataset.group_of(test), observed.test, is_inside))
    return found


def _fitted(
    method: Method, names: tuple[str, ...], tests: list[WallTest]
) -> tuple[Method, list[tuple[str, str]]]:
    """Return the method at its best on these tests, and what is amiss with each option."""
    from ..back_analysis.free_parameters import FreeParameters
    from ..back_analysis.intervals import undetermined
    from ..back_analysis.misfit import Misfit
    from ..back_analysis.optimum import is_on_bound, least_misfit
    from ..back_analysis.search import BRIEF

    if not tests:
        return replace(method, function=_no_other_test), []
    free = FreeParameters([test.case for test in tests], method, names, None)
    misfit = Misfit(tests, method, free, {}, Runner(), BRIEF)
    misfit.use(np.isfinite(misfit.predict(free.values(free.point(free.stated, {}), {}))))
    best = least_misfit(misfit)
    idle = undetermined(misfit, misfit.jacobian(best))
    amiss = []
    for name in free.names:
        if name in idle:
            amiss.append((name.text, "no_effect"))
        elif is_on_bound(misfit, best, name):
            amiss.append((name.text, "on_bound"))
    # On a test that was left out of the fit, the value is as good as one stated beforehand.
    settings = {name.text: Setting(value) for name, value in best.values.items()}
    return _with_defaults(method, settings), amiss


def _no_other_test(case: Case, **options: OptionValue) -> Result:
    raise NotApplicable("its options are to be fitted on other tests, and there is none")


def option_record(methods: Sequence[Method]) -> dict[str, dict[str, dict[str, Any]]]:
    """Return every option's value and origin. A fitted one has its range and warnings too."""
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for method in methods:
        unstated = options_without_origin(method)
        for option in method.options:
            origin = option.origin or ("unstated" if option in unstated else "default")
            entry = {"value": option.default, "origin": origin}
            if isinstance(method, Tuned) and option.name in method.fitted:
                entry |= _tuning(method, option.name)
            found.setdefault(method.name, {})[option.name] = entry
    return found


def set_options(methods: Sequence[Method]) -> list[dict[str, Any]]:
    """List the options that are not a built-in method's defaults, each with its method's name."""
    found = []
    for method, own in option_record(methods).items():
        found += [{"method": method, "option": name, **entry} for name, entry in own.items()]
    return [entry for entry in found if entry["origin"] != "default"]


def tuning_warnings(methods: Sequence[Method]) -> list[str]:
    """Return a sentence for each option that ends on a bound, has no effect, or was not fitted."""
    return [
        f"the option {entry['option']} of {entry['method']} {warning}"
        for entry in set_options(methods)
        for warning in entry.get("warnings", ())
    ]


def _tuning(method: Tuned, name: str) -> dict[str, Any]:
    if not method.forms:
        warning = "could not be fitted, since the method predicts no measured load"
        return {"origin": NOT_FITTED, "warnings": [warning]}
    forms = [form for form in method.forms.values() if form.function is not _no_other_test]
    values = [float(form.settings({})[name] or 0.0) for form in forms]
    ends = {"low": min(values), "high": max(values)} if values else {}
    flags = {key: (name, key) in method.cautions for key in CAUTIONS}
    warnings = [
        text if method.cautions[name, key] else f"{text} when some tests are left out"
        for key, text in CAUTIONS.items()
        if flags[key]
    ]
    return {"origin": FITTED, "left_out": method.left_out, **ends, **flags, "warnings": warnings}
