"""The state at rest and the limit state of a wall that has moved only part of the way."""

from functools import lru_cache

from ..case import Case
from ..common.stages import displaced, resting
from ..domain import DISPLACEMENT, SMOOTH_WALL
from ..method import Method
from ..result import NotApplicable, NotConverged, Result
from ..theories import THEORIES

_BY_NAME = {method.name: method for method in THEORIES}
AT_REST = _BY_NAME["at-rest"]
LIMIT_THEORIES = tuple(name for name in _BY_NAME if name != AT_REST.name)
NEEDS_A_DISPLACEMENT = {DISPLACEMENT: "needs wall.displacement; at the limit it is another theory"}


def share_of_height(case: Case) -> float:
    """Return the wall's displacement over its height."""
    assert case.wall.displacement is not None
    return case.wall.displacement / case.wall.height


def at_limit(case: Case, theory: str) -> Result:
    return _answered(_BY_NAME[theory], _solved(theory, displaced(case, None)))


def covers(case: Case, theory: str) -> bool:
    return _solved(theory, displaced(case, None)).status == "ok"


def at_rest(case: Case) -> tuple[Result, tuple[str, ...]]:
    """Solve the wall at rest, and keep the warnings that matter before it slips."""
    found = _answered(AT_REST, _solved("at-rest", resting(case)))
    return found, tuple(each for each in found.warnings if each not in SMOOTH_WALL.values())


@lru_cache(maxsize=32)
def _solved(name: str, case: Case) -> Result:
    """Solve a wall at rest or at its limit once, for all its stages."""
    return _BY_NAME[name].solve(case)


def _answered(method: Method, result: Result) -> Result:
    if result.status == "ok":
        return result
    failure = NotApplicable if result.status == "not-applicable" else NotConverged
    raise failure(f"{method.name}, on which it rests, gives no answer: {result.reason}")
