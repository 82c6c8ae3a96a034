"""A method: a function from a case to a result, with its source, domain and options."""

import logging
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from .arguments import listed
from .case import Case
from .common.geostatic import at_one_g
from .domain import Domain
from .result import SCALARS, NotApplicable, NotConverged, Result
from .side_friction import in_plane_strain, with_side_friction

_log = logging.getLogger(__name__)

OptionValue = float | int | str


class OptionError(ValueError):
    """An unknown method or option, or a value that an option does not take."""


@dataclass(frozen=True)
class Option:
    """A setting of a method: one of some words, or else a number.

    Parameters
    ----------
    name : str
        The keyword by which the method's function takes it.
    default : float or int or str or None
        An int makes it a whole number. None leaves the value to the function.
    help : str
        One line that says what it does, with its unit.
    choices : tuple of str, optional
        The words that it takes.
    low, high : float, optional
        The range of a number, in the option's own unit. With both, it can be fitted.
    origin : {'stated', 'fitted'}, optional
        Whether a numeric default was stated beforehand, or fitted to the tests on which the method
        is scored. Without one, the errors of a method of your own do not count as independent.
    """

    name: str
    default: OptionValue | None
    help: str
    choices: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    origin: Literal["stated", "fitted"] | None = None

    def parse(self, value: OptionValue) -> OptionValue:
        """Check a value.

        Parameters
        ----------
        value : float or int or str
            In the option's own unit; a number may be text, as typed.

        Returns
        -------
        float or int or str
            The value in its proper type.

        Raises
        ------
        OptionError
            If the option does not take it.
        """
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
    """A theory or a numerical model, with its source, domain and options.

    Parameters
    ----------
    name : str
        Of a-z, 0-9 and hyphens.
    function : callable
        ``function(case, **options)`` returns a `Result`. It is called only for cases inside
        `domain`, and may raise `NotApplicable` or `NotConverged`, which become the status.
        Its case is in plane strain at 1 g: a centrifuge's gravity is already in the unit weights,
        and the friction of a box's sides is applied to what it returns.
    summary : str
        One line on what it assumes.
    source : str
        Its bibliographic reference.
    domain : Domain
        The cases that it covers.
    options : Option or tuple of Option, optional
        Its settings.
    equations : str or tuple of str, optional
        For the report, in the LaTeX subset of matplotlib's mathtext.
    numerical : bool, default False
        Whether it is slow, and so runs only when asked for.
    family : str, optional
        The kind of theory, such as 'wedges' or 'arching'. A report's figure opens with the closest
        method of each family. By default it is a family of its own.
    title : str, optional
        Its name in a report, such as 'Paik & Salgado (2003)'. By default, `name`.
    reference : mapping, optional
        Its source as BibTeX fields, such as ``author``, ``title``, ``journal`` and ``year``.
    departures : mapping, optional
        The checks of `earthbench.validation.verify` from which it departs on purpose, each with
        the reason. Those are then measured, and do not fail.

    Examples
    --------
    >>> from earthbench.solvers import Domain, Method, from_diagram, uniform_case
    >>> def fluid(case):
    ...     height = case.wall.height
    ...     return from_diagram(case, [0, height], [0, case.layers[0].unit_weight * height])
    >>> method = Method("fluid", fluid, "Soil with no strength", "Pascal", Domain("active"))
    >>> method.solve(uniform_case(height=2, unit_weight=18, phi=30)).thrust_horizontal
    36.0
    """

    name: str
    function: Callable[..., Result]
    summary: str
    source: str
    domain: Domain
    options: tuple[Option, ...] = ()
    equations: tuple[str, ...] = ()
    numerical: bool = False
    family: str = ""
    title: str = ""
    reference: Mapping[str, str] = field(default_factory=dict)
    departures: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "options", listed(self.options))
        object.__setattr__(self, "equations", listed(self.equations))

    def settings(self, options: Mapping[str, OptionValue]) -> dict[str, OptionValue | None]:
        """Check some options and fill in the rest.

        Parameters
        ----------
        options : mapping
            Values by name.

        Returns
        -------
        dict
            Every option's value.

        Raises
        ------
        OptionError
            If an option is unknown, or does not take its value.
        """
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
        """Solve a case.

        Parameters
        ----------
        case : Case
            The wall and its ground.
        **options : float or int or str
            Any of the method's options, each in its own unit.

        Returns
        -------
        Result
            A case that cannot be computed gives a status and a reason, and no numbers.

        Raises
        ------
        OptionError
            If an option is unknown, or does not take its value.
        """
        result = self._attempt(case, self.settings(options))
        _log.info("%s: %s", self.name, result.reason or result.status)
        return result

    def _attempt(self, case: Case, settings: Mapping[str, OptionValue | None]) -> Result:
        try:
            if refusal := self.domain.refusal(case):
                raise NotApplicable(refusal)
            result = self._computed(case, settings)
            if not _is_finite(result):
                raise NotConverged("the computation gave a value that is not a finite number")
        except NotApplicable as error:
            return Result(self.name, "not-applicable", str(error))
        except NotConverged as error:
            return Result(self.name, "not-converged", str(error))
        warnings = self.domain.warnings(case) + result.warnings
        return replace(result, method=self.name, warnings=warnings)

    def _computed(self, case: Case, settings: Mapping[str, OptionValue | None]) -> Result:
        """Call the function in plane strain at 1 g, and allow for the sides of a box afterwards.

        A function that builds on another method therefore gets no side factor from it.
        """
        plane = self.domain.bearing_part(in_plane_strain(at_one_g(case)))
        return with_side_friction(case, self.function(plane, **settings), self.numerical)


def _is_finite(result: Result) -> bool:
    """Tell whether every number is finite, but for a pressure that is singular at the foot."""
    numbers = [*(getattr(result, name) for name in SCALARS), *result.details.values()]
    if not all(math.isfinite(each) for each in numbers if isinstance(each, float)):
        return False
    if result.profile is None:
        return True
    pressure = result.profile.pressure
    return bool(np.isfinite(pressure[:-1]).all() and not np.isnan(pressure[-1]))
