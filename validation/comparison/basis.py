"""Methods that are not the same on every test, and what each method's errors are evidence of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...datasets.model import Basis, WallTest
from ...solvers.method import Method, Option
from ..runs.registry import is_ours

if TYPE_CHECKING:
    import pandas as pd

# From the strongest evidence to the weakest.
BASES: tuple[Basis, ...] = ("independent", "unstated", "calibrated")


@dataclass(frozen=True)
class PerTest(Method):
    """A method that has a form of its own for each test, by the ids of its dataset and itself.

    Options fitted to the other tests are one kind, and another program's results are the other.
    """

    forms: Mapping[tuple[str, str], Method] = field(default_factory=dict)


def on_test(method: Method, dataset: str, test: str) -> Method:
    """Return the form of a method that is scored on one test."""
    return method.forms.get((dataset, test), method) if isinstance(method, PerTest) else method


def options_without_origin(method: Method) -> list[Option]:
    """Return the numbers of a user's method that may or may not have been tuned on the tests."""
    if is_ours(method):
        return []
    return [option for option in method.options if not option.choices and option.origin is None]


def basis_of(method: Method, test: WallTest) -> Basis:
    """Say whether a method's error on a test is that of a prediction, by the weaker of the two."""
    own: Basis = "unstated" if options_without_origin(method) else "independent"
    if any(option.origin == "fitted" for option in method.options):
        own = "calibrated"
    return max(own, test.basis, key=BASES.index)


def by_basis(scores: "pd.DataFrame") -> Iterator[tuple[str, "pd.DataFrame"]]:
    """Yield each basis with its scores, and with the better-founded scores on the same tests.

    So a tuned method is set beside the others, but only in a table that is called a calibration.
    """
    tests = scores["dataset"].astype(str) + "/" + scores["test"].astype(str)
    weakness = scores["basis"].map(BASES.index)
    for basis in sorted(scores["basis"].unique(), key=lambda each: (each != BASES[0], each)):
        is_on_its_tests = tests.isin(tests[scores["basis"] == basis])
        yield basis, scores[is_on_its_tests & (weakness <= BASES.index(basis))]
