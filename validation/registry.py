"""Every method, analytic and numerical, by name."""

from collections.abc import Mapping, Sequence

from earthbench.datasets.errors import suggest
from earthbench.fem.methods import NUMERICAL
from earthbench.solvers.case import Case
from earthbench.solvers.method import Method, OptionError, OptionValue
from earthbench.solvers.registry import ANALYTIC
from earthbench.solvers.result import Result


def methods(numerical: bool = True) -> list[Method]:
    """The methods in their listed order, with or without the slow numerical ones."""
    return [method for method in (*ANALYTIC, *NUMERICAL) if numerical or not method.numerical]


def get_method(method: str | Method) -> Method:
    """The method with this name."""
    if isinstance(method, Method):
        return method
    known = {each.name: each for each in methods()}
    if method not in known:
        raise OptionError(f"there is no method {method!r}; {suggest(method, known)}")
    return known[method]


def solve(case: Case, method: str | Method, /, **options: OptionValue) -> Result:
    """Solve one case by one method."""
    return get_method(method).solve(case, **options)


def share_options(
    chosen: Sequence[Method], options: Mapping[str, OptionValue]
) -> list[dict[str, OptionValue]]:
    """For each method, the options that it takes, checked. Each must be taken by some method."""
    offered = {option.name for method in chosen for option in method.options}
    for name in options:
        if name not in offered:
            hint = suggest(name, sorted(offered)) if offered else "they take none"
            raise OptionError(f"no chosen method has the option {name!r}; {hint}")
    shares = [{o.name: options[o.name] for o in m.options if o.name in options} for m in chosen]
    for method, share in zip(chosen, shares, strict=True):
        method.settings(share)
    return shares
