"""A method: a function from a case to a result, with its source, domain and options."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from .case import Case
from .domain import Domain
from .result import SCALARS, NotApplicable, NotConverged, Result

OptionValue = float | int | str


class OptionError(ValueError):
    """An unknown method or option, or a value that an option does not take."""


@dataclass(frozen=True)
class Option:
    """A setting of a method: one of ``choices``, or else a number from ``low`` to ``high``.

    An integer default makes it a whole number. A default of ``None`` leaves it to the method.
    """

    name: str
    default: OptionValue | None
    help: str
    choices: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = math.inf

    def parse(self, value: OptionValue) -> OptionValue:
        """Check a value, which may be text as typed on a command line."""
        if self.choices:
            if value not in self.choices:
                wanted = " or ".join(self.choices)
                raise OptionError(f"option {self.name} must be {wanted}, not {value!r}")
            return value
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        whole = isinstance(self.default, int)
        in_range = math.isfinite(number) and self.low <= number <= self.high
        if not in_range or (whole and not number.is_integer()):
            raise OptionError(
                f"option {self.name} must be a {'whole ' if whole else ''}number "
                f"from {self.low:g} to {self.high:g}, not {value!r}"
            )
        return int(number) if whole else number


@dataclass(frozen=True)
class Method:
    """``function(case, **options)`` is called only for cases inside ``domain``.

    It may raise ``NotApplicable`` or ``NotConverged``, which become the result's status.
    ``equations`` are in the LaTeX subset of matplotlib's mathtext. A ``numerical`` method is
    slow: it runs only when asked for.
    """

    name: str
    function: Callable[..., Result]
    summary: str
    source: str
    domain: Domain
    options: tuple[Option, ...] = ()
    equations: tuple[str, ...] = ()
    numerical: bool = False

    def settings(self, options: Mapping[str, OptionValue]) -> dict[str, OptionValue | None]:
        """Every option's value: those given, checked, and the defaults of the rest."""
        known = {option.name: option for option in self.options}
        for name in options:
            if name not in known:
                offered = f"its options are {', '.join(known)}" if known else "it has none"
                raise OptionError(f"{self.name} has no option {name!r}; {offered}")
        return {
            name: option.parse(options[name]) if name in options else option.default
            for name, option in known.items()
        }

    def solve(self, case: Case, /, **options: OptionValue) -> Result:
        """Solve a case. One that cannot be computed gives a status and a reason, no numbers."""
        settings = self.settings(options)
        try:
            if refusal := self.domain.refusal(case):
                raise NotApplicable(refusal)
            result = self.function(case, **settings)
            if not _is_finite(result):
                raise NotConverged("the computation gave a value that is not a finite number")
        except NotApplicable as error:
            return Result(self.name, "not-applicable", str(error))
        except NotConverged as error:
            return Result(self.name, "not-converged", str(error))
        warnings = self.domain.warnings(case) + result.warnings
        return replace(result, method=self.name, warnings=warnings)


def _is_finite(result: Result) -> bool:
    """Whether every number is finite, but for a pressure that is singular at the foot."""
    numbers = [*(getattr(result, name) for name in SCALARS), *result.details.values()]
    if not all(math.isfinite(each) for each in numbers if isinstance(each, float)):
        return False
    if result.profile is None:
        return True
    pressure = result.profile.pressure
    return bool(np.isfinite(pressure[:-1]).all() and not np.isnan(pressure[-1]))
