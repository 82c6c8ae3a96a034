"""Checking any method against mechanics, on seeded walls within its declared domain."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...solvers.case import Case, State
from ...solvers.common.movement import displaced
from ...solvers.description import describe
from ...solvers.method import Method, OptionValue
from ...solvers.parameters import similar_wall, with_values
from ...solvers.result import Array, NotApplicable, NotConverged, Profile, Result
from ...solvers.uniform import uniform_case
from ..runs.registry import get_method, solve
from ..runs.runner import Runner
from . import identities, seeded_walls
from .identities import share_of_load, stated_error
from .support_factor import support_factor

# An identity holds if it is out by no more than this share of the load.
TOLERANCE = 0.005
# A numerical method is given only so many walls in each state, and no line.
NUMERICAL_WALLS = 2
SMOOTH_PHIS, ROUGH_PHIS, ROUGHNESS = (31.0, 23.0, 39.0), (25.0, 32.5, 40.0), (0.0, 0.5, 1.0)
SUPPORT_WALL = {"phi": 34.0, "delta": 20.0}
CHECKS = {
    "answers": "it answers every wall, or says why not",
    "rankine": "Rankine's thrust on a smooth wall",
    "scaling": "forces scale with height and weight",
    "area": "the profile's area and moment are its own",
    "shear": "shear within the wall's friction, in the right sense",
    "tension": "no tension on the wall",
    "continuity": "no jump as a parameter varies",
    "exact-active": "active thrust against the exact one",
    "exact-passive": "passive thrust against the exact one",
    "support": "the support factor of its diagram",
}
COLUMNS = ("method", "check", "verdict", "walls", "low", "high", "wall", "note")

Verdict = Literal["passes", "fails", "measured", "not checked"]


@dataclass(frozen=True)
class Outcome:
    """One check of one method.

    Parameters
    ----------
    method : str
        The method's name.
    check : str
        One of 'answers', 'rankine', 'scaling', 'area', 'shear', 'tension', 'continuity',
        'exact-active', 'exact-passive' and 'support'.
    verdict : {'passes', 'fails', 'measured', 'not checked'}
        An identity passes or fails. An approximation is measured.
    walls : int
        How many walls the check was made on.
    low, high : float, optional
        The range of its error, as a share of the load; for 'support', the factor's bounds [-].
    case : Case, optional
        The plainest wall on which it fails, or else the wall that was measured.
    note : str, optional
        Why it was not checked, why it departs on purpose, or how it fails.
    """

    method: str
    check: str
    verdict: Verdict
    walls: int = 0
    low: float | None = None
    high: float | None = None
    case: Case | None = None
    note: str = ""


class _Trial(NamedTuple):
    case: Case
    error: float
    allowed: float = TOLERANCE
    note: str = ""


def verify(
    method: str | Method, *, options: Mapping[str, OptionValue] | None = None, support: bool = True
) -> list[Outcome]:
    """Check a method against mechanics, on seeded walls within its declared domain.

    Seven identities must hold within 0.5% of the load, but for any that the method lists among its
    ``departures``. Its thrust against the exact one, and its support factor, are only measured.

    Parameters
    ----------
    method : str or Method
        One of `methods`, or its name.
    options : mapping, optional
        Values of its options, by name, each in its own unit.
    support : bool, default True
        Whether to bound the support factor, which takes seconds and needs gmsh.

    Returns
    -------
    list of Outcome
        One for each check.

    Raises
    ------
    OptionError
        If the method or an option is unknown.

    Examples
    --------
    >>> from earthbench.validation import verify
    >>> [each.check for each in verify("coulomb", support=False) if each.verdict == "fails"]
    []
    """
    chosen = get_method(method)
    chosen.settings(options or {})
    examiner = _Examiner(chosen, partial(chosen.solve, **(options or {})))
    return [*examiner.identities(), *examiner.against_exact(), examiner.support(support)]


def verify_all(methods: Sequence[Method], support: bool, runner: Runner) -> list[Outcome]:
    """Check several methods."""
    tasks = [partial(verify, method, support=support) for method in methods]
    checked = runner.map("Checking the theories", tasks, cached=True)
    return [outcome for outcomes in checked for outcome in outcomes]


def outcome_table(outcomes: list[Outcome]) -> pd.DataFrame:
    """Return a row for each outcome, with its wall in words."""
    rows = [{**vars(each), "wall": describe(each.case) if each.case else ""} for each in outcomes]
    return pd.DataFrame(rows, columns=COLUMNS)


def _support_outcome(name: str, case: Case, diagram: Profile) -> Outcome:
    """Bound a diagram's support factor. A straight one is a multiple of the exact diagram."""
    depths = np.linspace(0.05, 0.95, 10) * case.wall.height
    ratios = diagram.at(depths) / depths
    if np.allclose(ratios, ratios[0], rtol=1e-6) and ratios[0] > 0 and case.box.length is None:
        factor = _exact_thrust(case) / (ratios[0] * case.wall.height**2 / 2)
        return Outcome(name, "support", "measured", 1, factor, factor, case)
    try:
        lower, upper = support_factor(case, diagram, accuracy=0.02)
    except (NotApplicable, NotConverged) as error:
        return Outcome(name, "support", "not checked", note=str(error))
    return Outcome(name, "support", "measured", 1, lower, upper if upper < np.inf else None, case)


@lru_cache(maxsize=64)
def _exact_thrust(case: Case) -> float:
    """Return slip-line's thrust on the plain wall that has this one's angles of friction."""
    values: dict[str, Any] = {"phi": case.layers[0].phi, "delta": case.wall.delta}
    wall = uniform_case(case.state, **seeded_walls.PLAIN, **values)
    return solve(wall, "slip-line").thrust_horizontal or np.nan


class _Examiner:
    """One method, with each of its results kept for the checks that share them."""

    def __init__(self, method: Method, solve: Callable[[Case], Result]) -> None:
        self._method, self._solve = method, lru_cache(maxsize=None)(solve)
        self._states: tuple[State, ...] = method.domain.states
        self._limit_states = [state for state in self._states if state != "at-rest"]
        self._most = NUMERICAL_WALLS if method.numerical else None

    def identities(self) -> Iterator[Outcome]:
        """Yield the outcome of each identity."""
        drawn = (seeded_walls.walls_within(self._method, state) for state in self._states)
        walls = [case for own in drawn for case in own[: self._most]]
        answered = [case for case in walls if self._is_answered(case)]
        yield self._answers(walls, len(answered))
        yield self._judged("rankine", self._smooth_walls())
        yield self._judged("scaling", map(self._scaled, answered))
        for check, error in (("area", identities.area_error), ("shear", identities.shear_error)):
            yield self._judged(check, (self._trial(case, error) for case in answered))
        yield self._judged("tension", map(self._in_contact, answered))
        yield self._judged("continuity", self._lines())

    def _is_answered(self, case: Case) -> bool:
        """Tell whether the method has an answer, and does not warn that it is out of its depth."""
        result = self._solve(case)
        return result.status == "ok" and not result.warnings

    def _allowed(self, case: Case) -> float:
        own = stated_error(self._solve(case))
        return TOLERANCE + (2 * own if self._method.numerical else 0.0)

    def _answers(self, walls: list[Case], answered: int) -> Outcome:
        name = self._method.name
        for case in walls:
            result = self._solve(case)
            if result.status == "not-converged":
                return Outcome(
                    name, "answers", "fails", len(walls), case=case, note=result.reason or ""
                )
        if not answered:
            note = "it answers none of the walls in its declared domain without a warning"
            return Outcome(name, "answers", "fails", len(walls), note=note)
        return Outcome(name, "answers", "passes", len(walls))

    def _judged(self, check: str, trials: Any) -> Outcome:
        """Fail an identity on its first bad wall, which is its plainest."""
        name, made = self._method.name, list(filter(None, trials))
        if not made:
            return Outcome(name, check, "not checked", note="it gives nothing that this applies to")
        errors = [trial.error for trial in made]
        found = Outcome(name, check, "passes", len(made), min(errors), max(errors))
        failed = next((trial for trial in made if abs(trial.error) > trial.allowed), None)
        if failed and check in self._method.departures:
            return replace(found, verdict="measured", note=self._method.departures[check])
        if failed:
            note = failed.note or f"it is out by {abs(failed.error):.1%} of the thrust"
            return replace(found, verdict="fails", case=failed.case, note=note)
        return found

    def _trial(self, case: Case, error_of: Callable[[Case, Result], float | None]) -> _Trial | None:
        error = error_of(case, self._solve(case))
        return None if error is None else _Trial(case, error, self._allowed(case))

    def _thrust(self, case: Case) -> float | None:
        return self._solve(case).thrust_horizontal if self._is_answered(case) else None

    def _smooth_walls(self) -> Iterator[_Trial]:
        for state, phi in product(self._limit_states, SMOOTH_PHIS[: self._most and 1]):
            known = solve(uniform_case(state, **seeded_walls.PLAIN, phi=phi), "rankine")
            plain = seeded_walls.plain_wall(self._method, state, phi=phi)
            for case in seeded_walls.with_each_movement(self._method, plain)[: self._most and 1]:
                error = identities.rankine_error(case, self._solve(case), known)
                if error is not None:
                    yield _Trial(case, error, self._allowed(case))

    def _in_contact(self, case: Case) -> _Trial | None:
        """Find tension, or the stretch of bare wall that is left where some was cut off."""
        bare = identities.bare_share(case, self._solve(case))
        if bare > self._allowed(case):
            note = f"sand puts no pressure on {bare:.0%} of the wall, as if tension was cut off"
            return _Trial(case, bare, note=note)
        return self._trial(case, identities.tension_error)

    def _scaled(self, case: Case) -> _Trial | None:
        similar = similar_wall(case, seeded_walls.HIGHER, seeded_walls.HEAVIER)
        own, larger = self._solve(case), self._solve(similar)
        if larger.status != "ok":
            return _Trial(case, 1.0, note=f"a similar wall has no answer: {larger.reason}")
        factor, differences = seeded_walls.HIGHER**2 * seeded_walls.HEAVIER, []
        for name, arm in (("thrust_horizontal", 0), ("thrust_vertical", 0), ("moment", 1)):
            small, large = getattr(own, name), getattr(larger, name)
            if small is not None and large is not None:
                difference = large / factor / seeded_walls.HIGHER**arm - small
                differences.append(difference / (case.wall.height / 3) ** arm)
        if not differences:
            return None
        load = own.thrust_horizontal or 3 * (own.moment or 0.0) / case.wall.height
        return _Trial(
            case, share_of_load(case, max(differences, key=abs), load), self._allowed(case)
        )

    def _lines(self) -> Iterator[_Trial]:
        for state in () if self._method.numerical else self._states:
            for case, name, low, high in seeded_walls.lines_within(self._method, state):
                loads = partial(self._loads, case, name)
                if jump := identities.largest_jump(loads, low, high, TOLERANCE / 2):
                    size, place = jump
                    note = f"it jumps by {size:.1%} at {name} = {place:.4g}"
                    yield _Trial(with_values(case, {name: place}), size, note=note)

    def _loads(self, case: Case, name: str, value: float) -> Array:
        result = self._solve(with_values(case, {name: value}))
        return np.array([result.thrust_horizontal, result.moment], dtype=float)

    def against_exact(self) -> Iterator[Outcome]:
        """Yield the range of the thrust's error in each state, on a vertical wall in level sand."""
        for state in ("active", "passive"):
            errors = []
            for case in self._rough_walls(state) if state in self._limit_states else ():
                if (thrust := self._thrust(case)) is not None:
                    errors.append(thrust / _exact_thrust(case) - 1)
            found = Outcome(self._method.name, f"exact-{state}", "measured", len(errors))
            if errors:
                yield replace(found, low=min(errors), high=max(errors))
            else:
                yield replace(found, verdict="not checked", note="no exact thrust is in its domain")

    def _rough_walls(self, state: Any) -> list[Case]:
        pairs = [(32.5, 0.5)] if self._most else product(ROUGH_PHIS, ROUGHNESS)
        walls = (seeded_walls.plain_wall(self._method, state, phi=p, delta=r * p) for p, r in pairs)
        return [case for case in dict.fromkeys(walls) if case.box.length is None]

    def diagram(self) -> tuple[Case, Profile] | None:
        """Return the first limit state's wall and diagram, if the method has one."""
        for state in self._limit_states:
            case = seeded_walls.plain_wall(self._method, state, **SUPPORT_WALL)
            if profile := self._solve(case).profile:
                return displaced(case, None), profile
        return None

    def support(self, is_wanted: bool) -> Outcome:
        """Return the bounds on the support factor."""
        name, found = self._method.name, self.diagram()
        if found and is_wanted:
            return _support_outcome(name, *found)
        note = "the numerical methods were left out" if found else "it has no diagram at the limit"
        return Outcome(name, "support", "not checked", note=note)
