"""Every method, analytic and numerical, by name."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from os import PathLike
from pathlib import Path

from ...datasets.errors import Fault, InputError, suggest
from ...datasets.files.text import read_bytes
from ...fem.methods import NUMERICAL
from ...solvers.analytic import ANALYTIC
from ...solvers.case import Case
from ...solvers.method import Method, OptionError, OptionValue
from ...solvers.result import Result
from . import plugins

_OURS = {method.name: method for method in (*ANALYTIC, *NUMERICAL)}


@cache
def _added() -> dict[str, Method]:
    """Users' methods by name, beginning with those of installed packages."""
    return {m.name: _checked(m, place) for place, m in plugins.from_entry_points()}


def _checked(method: Method, place: Path | str, source: bytes = b"") -> Method:
    if method.name in _OURS:
        raise InputError(Fault(place, f"{method.name!r} is the name of a built-in method"))
    return plugins.guarded(method, place, source)


def register(method: Method) -> None:
    """Add a method of your own, in place of any added before under its name.

    Parameters
    ----------
    method : Method
        An exception in its function becomes a ``not-converged`` result.

    Raises
    ------
    InputError
        If its name is malformed, or is that of a built-in method.
    """
    _added()[method.name] = _checked(method, "register")


def load_plugin(file: str | PathLike[str]) -> None:
    """Run a Python file and add the methods that it defines.

    Parameters
    ----------
    file : str or path-like
        Each `Method` at its top level is added.

    Raises
    ------
    InputError
        If the file cannot be run, defines no method, or names one wrongly.
    """
    source = read_bytes(Path(file))
    found = [method for method in plugins.from_file(Path(file), source) if not is_ours(method)]
    if not found:
        raise InputError(Fault(Path(file), "defines no Method at its top level"))
    _added().update({method.name: _checked(method, Path(file), source) for method in found})


def plugin_checksums() -> dict[str, dict[str, str]]:
    """Return, for each method of the user's that is loaded, its file's name and checksum."""
    return {name: plugins.origin_of(method) for name, method in _added().items()}


def is_ours(method: Method) -> bool:
    """Tell whether all of its code is this package's."""
    ours = _OURS.get(method.name)
    return ours is not None and (ours is method or _same(ours, method))


def _same(ours: Method, other: Method) -> bool:
    """Tell whether a method is a copy of ours, as one that has been to a worker is.

    Copies of a ``partial`` are unequal, so their parts are compared.
    """
    parts = [
        (getattr(m.function, "func", m.function), getattr(m.function, "args", ()), m.domain)
        for m in (ours, other)
    ]
    return parts[0] == parts[1]


def methods(numerical: bool = True) -> list[Method]:
    """List the methods, your own included.

    Parameters
    ----------
    numerical : bool, default True
        Whether to include the slow, numerical ones.

    Returns
    -------
    list of Method
        In the order of the report.

    Examples
    --------
    >>> from earthbench.validation import methods
    >>> [method.name for method in methods()][:3]
    ['at-rest', 'rankine', 'coulomb']
    """
    return [m for m in (*ANALYTIC, *_added().values(), *NUMERICAL) if numerical or not m.numerical]


def get_method(method: str | Method) -> Method:
    """Find a method by its name.

    Parameters
    ----------
    method : str or Method
        A `Method` is returned as it is.

    Returns
    -------
    Method
        With its domain, options and source.

    Raises
    ------
    OptionError
        If there is no such method.

    Examples
    --------
    >>> from earthbench.validation import get_method
    >>> get_method("liu").domain.states
    ('active',)
    """
    if isinstance(method, Method):
        return method
    known = _OURS if method in _OURS else _OURS | _added()
    if method not in known:
        raise OptionError(f"there is no method {method!r}; {suggest(method, known)}")
    return known[method]


def chosen_methods(given: str | Method | Iterable[str | Method] | None) -> list[Method]:
    """Return one method or several, each once; or every analytic method if none is given."""
    named = [given] if isinstance(given, str | Method) else given or ()
    found = {method.name: method for method in map(get_method, named)}
    return list(found.values()) or methods(numerical=False)


def solve(case: Case, method: str | Method, /, **options: OptionValue) -> Result:
    """Solve one case by one method.

    Parameters
    ----------
    case : Case
        The wall and its ground.
    method : str or Method
        One of `methods`, or its name.
    **options : float or int or str
        Any of the method's options, each in its own unit.

    Returns
    -------
    Result
        A case that cannot be computed gives a status and a reason, and no numbers.

    Raises
    ------
    OptionError
        If the method or an option is unknown, or an option does not take its value.

    Examples
    --------
    >>> from earthbench.solvers import uniform_case
    >>> from earthbench.validation import solve
    >>> case = uniform_case(height=6, unit_weight=18, phi=30, delta=30)
    >>> print(f"{solve(case, 'liu').thrust_horizontal:.2f}")
    88.35
    """
    return get_method(method).solve(case, **options)


def share_options(
    chosen: Sequence[Method], options: Mapping[str, OptionValue]
) -> list[dict[str, OptionValue]]:
    """Check the options, and give each method those that it takes.

    Each must be taken by some method.
    """
    offered = {option.name for method in chosen for option in method.options}
    for name in options:
        if name not in offered:
            hint = suggest(name, sorted(offered)) if offered else "they take none"
            raise OptionError(f"no chosen method has the option {name!r}; {hint}")
    shares = [{o.name: options[o.name] for o in m.options if o.name in options} for m in chosen]
    for method, share in zip(chosen, shares, strict=True):
        method.settings(share)
    return shares
