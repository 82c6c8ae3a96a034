"""The pressure at rest and that of a limit theory, joined by a straight line in displacement."""

import math
from functools import lru_cache, partial

import numpy as np

from ..case import Case
from ..classical.at_rest import PARALLEL
from ..domain import DISPLACEMENT, ROTATIONS, Domain
from ..method import Method, Option
from ..result import Array, Profile, Result
from . import end_states

# Caltrans' Trenching and Shoring Manual, Table 4-1, for medium sand: movement needed, over H.
MEDIUM_SAND = {"active": 0.002, "passive": 0.02}
FORCES = ("thrust_horizontal", "thrust_vertical", "thrust_water", "moment")


def _solve(case: Case, theory: str | None, reach: float | None) -> Result:
    needed = reach or MEDIUM_SAND[case.state]
    share = min(end_states.share_of_height(case) / needed, 1.0)
    # trial-wedge is Coulomb's wedge too; it is slower, but takes any ground.
    theory = theory or ("coulomb" if end_states.covers(case, "coulomb") else "trial-wedge")
    limit, (rest, cautions) = end_states.at_limit(case, theory), end_states.at_rest(case)

    def between(name: str) -> float | None:
        start, end = getattr(rest, name), getattr(limit, name)
        return None if end is None else float(start + share * (end - start))

    horizontal, vertical, water, moment = map(between, FORCES)
    force = (horizontal or 0.0) + (vertical or 0.0) * math.tan(math.radians(case.wall.batter))
    return Result(
        warnings=tuple(dict.fromkeys((*limit.warnings, *cautions))),
        thrust_horizontal=horizontal,
        thrust_vertical=vertical,
        thrust_water=water,
        moment=moment,
        height=moment / force if moment is not None and force > 0 else None,
        crack_depth=(limit if share == 1 else rest).crack_depth,
        slip_angle=limit.slip_angle if share == 1 else None,
        profile=_profile(rest.profile, limit.profile, share),
        details={"theory": theory, "reach": needed, "mobilised": share},
    )


def _profile(rest: Profile | None, limit: Profile | None, share: float) -> Profile | None:
    if rest is None or limit is None:
        return None
    if share in (0, 1):
        return limit if share else rest
    depth, start, end = _on_one_grid(rest, limit)
    exact = partial(_pressure, rest, limit, share) if limit.exact else None
    return Profile(depth, (1 - share) * start + share * end, exact)


@lru_cache(maxsize=4)
def _on_one_grid(*profiles: Profile) -> tuple[Array, ...]:
    """Return the depths of them all, with both sides of every jump, and each one's pressures."""
    depth = np.unique(np.concatenate([each.depth for each in profiles]))
    sides = np.array([np.column_stack([p.at(depth, "above"), p.at(depth)]) for p in profiles])
    jumps = ~np.isclose(sides[..., 0], sides[..., 1]).all(axis=0)
    kept = np.column_stack([jumps, np.ones_like(jumps)])
    return np.repeat(depth, 2)[kept.ravel()], *sides[:, kept]


def _pressure(rest: Profile, limit: Profile, share: float, depth: Array) -> Array:
    return (1 - share) * rest.at(depth) + share * limit.at(depth)


MOBILISED = Method(
    name="mobilised",
    title="Linear mobilisation",
    function=_solve,
    summary="A straight line from the pressure at rest to a limit theory's, as the wall moves",
    source=(
        "The linear rule of EN 1997-1, Annex C.3, known here only in summary; the default "
        "movements are those for medium sand in Caltrans' Trenching and Shoring Manual, Table 4-1"
    ),
    domain=Domain(
        states=("active", "passive"),
        # It takes what its start takes, and passes on the limit theory's refusals and warnings.
        covers=(
            *end_states.AT_REST.domain.covers,
            *end_states.AT_REST.domain.tolerates,
            *ROTATIONS,
            DISPLACEMENT,
        ),
        requires=end_states.NEEDS_A_DISPLACEMENT,
    ),
    departures=PARALLEL,
    options=(
        Option(
            "theory",
            None,
            "the limit theory; by default Coulomb's wedge, as coulomb or trial-wedge",
            choices=end_states.LIMIT_THEORIES,
        ),
        Option(
            "reach",
            None,
            "the displacement over H that reaches the limit; 0.002 if active, 0.02 if passive",
            low=1e-5,
            high=0.5,
        ),
    ),
    equations=(r"p = p_0 + (p_\mathrm{limit} - p_0)\,\min(S/S_\mathrm{limit},\;1)",),
)
