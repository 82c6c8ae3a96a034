"""Verification: every solver against answers that are known, as pass or fail."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

from ...solvers.case import Case
from ...solvers.classical.rankine import rankine_coefficient
from ..runs.registry import get_method, solve
from ..runs.runner import Job, Runner, steps_of
from . import published_values
from .check import Check, coefficient, solved_coefficient
from .opengeosys import against_peer
from .reference_wall import HEIGHT, UNIT_WEIGHT, Reference, reference_case

STATES = ("active", "passive")
# Kerisel & Absi's inclined Kp by δ/φ in thirds, for φ = 20° to 40°.
KERISEL_ABSI = {
    1: (2.40, 3.1, 4.0, 5.4, 7.6),
    2: (2.75, 3.7, 5.3, 8.0, 12),
    3: (3.1, 4.4, 6.5, 10.5, 18),
}
# Perozzi & Puzrin's static and kinematic 6M/(γH³) by slope, for φ = 30° and δ = 20°.
PEROZZI_PUZRIN = {
    -20: (0.2353, 0.2350),
    -10: (0.2557, 0.2554),
    0: (0.2821, 0.2819),
    10: (0.3199, 0.3197),
    20: (0.3888, 0.3886),
}
KERISEL_GROUP = "Kerisel and Absi's inclined Kp, coarsely rounded"
PEROZZI_GROUP = "Perozzi and Puzrin's wall rotating about its base, 6M/(γH³)"
RANKINE_GROUP = "The same wall under a slope of δ, against Rankine's exact value"
# Where each group of published values was read.
PUBLISHED = {
    published_values.EXAMPLES_GROUP: published_values.EXAMPLES_SOURCE,
    published_values.FEATURES_GROUP: published_values.FEATURES_SOURCE,
    KERISEL_GROUP: "Known here only through E. Jaramillo-Rincon's transcription.",
    PEROZZI_GROUP: "Their numerical bounds, from the repository dperozzi/active-earth-pressure. "
    "They are slightly low, as the slope of 20° shows: there Rankine's field is exact.",
}
BOUNDS = ("static-bound", "kinematic-bound")


def solver_checks(reference: Reference | None, runner: Runner) -> list[Check]:
    """Make every check. Those of the numerical methods are made only with a ``reference``."""
    theories, parts, walls, rotating = steps_of(runner, 1, 4, 8, 5)
    checks = theories.call("Verifying the theories", analytic_checks)
    if reference is None:
        return checks
    checks += _probes(parts)
    checks += _walls(walls)
    checks += _rotating(rotating)
    checks += _without_dilation(reference)
    return checks


def _probes(runner: Runner) -> list[Check]:
    """Check the parts of the model, and the whole against another program."""
    tasks: list[Callable[[], list[Check]]] = [
        partial(_probe, name) for name in ("material", "elements", "footing", "order")
    ]
    found = runner.map("Verifying the model", [*tasks, against_peer], cached=True)
    return [check for checks in found for check in checks]


def analytic_checks() -> list[Check]:
    """Check the theories against each other, and against published values."""
    return [
        *_tabled(),
        *_reductions(),
        *published_values.worked_examples(),
        *published_values.published_for_features(),
    ]


def _relative(
    group: str, name: str, known: float | None, got: float | None, share: float, **more: Any
) -> Check:
    if known is None:
        return Check(group, name, math.nan, None, 0.0, note="The reference could not be computed.")
    return Check(group, name, known, got, share * abs(known), **more)


def _tabled() -> Iterator[Check]:
    for state, delta in product(STATES, (20, 30)):
        case = reference_case(30, delta, state=state)
        known, got = (solved_coefficient(case, name) for name in ("mylonakis", "lancellotta"))
        group = "Lancellotta's coefficient against that of Mylonakis et al., a second derivation"
        yield _relative(group, f"{state}, φ = 30°, δ = {delta}°", known, got, 1e-6)
    for thirds, row in KERISEL_ABSI.items():
        for phi, value in zip(range(20, 45, 5), row, strict=True):
            case = reference_case(phi, phi * thirds / 3, state="passive")
            got = solved_coefficient(case, "slip-line", inclined=True)
            name = f"slip-line, φ = {phi}°, δ/φ = {thirds}/3"
            yield _relative(KERISEL_GROUP, name, value, got, 0.05)


def _reductions() -> Iterator[Check]:
    clay = {"delta": 0, "cohesion": 10, "surcharge": 15}
    wedge = {"delta": 20, "batter": 10, "slope": 10, "surcharge": 15}
    pairs: list[tuple[str, str, str, dict[str, Any]]] = [
        ("slip-line", "rankine", "smooth wall, with c and q", clay),
        ("trial-wedge", "rankine", "smooth wall, with c and q", clay),
        ("log-spiral", "rankine", "smooth wall, with c and q", clay),
        ("lancellotta", "rankine", "smooth wall", {"delta": 0}),
        ("liu", "rankine", "smooth wall", {"delta": 0}),
        ("cao", "rankine", "smooth wall", {"delta": 0}),
        ("paik-salgado", "rankine", "smooth wall", {"delta": 0}),
        ("wang", "coulomb", "rough wall", {"delta": 20}),
        ("trial-wedge", "coulomb", "no cohesion", wedge),
        ("mononobe-okabe", "coulomb", "no earthquake", wedge),
        ("trial-wedge", "mononobe-okabe", "no cohesion", {**wedge, "kh": 0.15, "kv": 0.05}),
        ("eurocode-7", "rankine", "smooth wall, with c and q", clay),
        ("eurocode-7", "lancellotta", "level sand", {"delta": 20}),
        ("mylonakis", "lancellotta", "no earthquake", {"delta": 20}),
    ]
    for method, simpler, when, values in pairs:
        for state in get_method(method).domain.states:
            case = reference_case(30, state=state, **values)
            known, got = (solve(case, each).thrust_horizontal for each in (simpler, method))
            name = f"{method} gives {simpler}: {state}, {when}"
            yield _relative("Reduction to a simpler theory, kN/m", name, known, got, 1e-5)


def _probe(name: str) -> list[Check]:
    from . import model_problems

    if name == "material":
        group = "The soil model at one point, relative error"
        found = [
            Check(group, f"return to the {k}", 0, v, 1e-10)
            for k, v in model_problems.return_errors().items()
        ]
        return [
            *found,
            Check(
                group, "tangent against finite differences", 0, model_problems.tangent_error(), 1e-6
            ),
            *(
                Check(group, f"simple shear with ψ = {psi}°: {name}", 0, error, 1e-4)
                for psi in (0, 10, 30)
                for name, error in model_problems.simple_shear_errors(psi).items()
            ),
        ]
    if name == "elements":
        group = "Patch tests"
        found = [
            Check(
                group,
                "elastic, linear strain: relative error",
                0,
                model_problems.elastic_error(4, 3),
                1e-10,
            )
        ]
        for case in (reference_case(30, 0, state=state) for state in STATES):
            known, got = (
                solve(case, "rankine").thrust_horizontal,
                model_problems.thrust_on_rollers(case),
            )
            found.append(
                _relative(group, f"Rankine on a smooth base, {case.state}, kN/m", known, got, 1e-4)
            )
        return found
    if name == "footing":
        group, exact, (lower, model, upper) = (
            "Prandtl's footing, Nc = 2 + π",
            2 + math.pi,
            model_problems.prandtl(),
        )
        return [
            _relative(group, "fem", exact, model, 0.005),
            Check(group, "static-bound", exact, lower, 0, "at most"),
            Check(group, "kinematic-bound", exact, upper, 0, "at least"),
            Check(
                group,
                "gap between the bounds, %",
                3,
                100 * (upper - lower) / exact,
                0,
                "at most",
                ideal=0,
            ),
        ]
    group, case = "Observed order of convergence", reference_case(30, 30)
    exact = solve(case, "slip-line").thrust_horizontal or math.nan
    elastic = [model_problems.elastic_error(cells, 5) for cells in (8, 32)]
    plastic = [
        abs(model_problems.limit_on_regular_mesh(case, size) - exact) for size in (0.2, 0.05)
    ]
    return [
        Check(
            group, "elastic strain, smooth solution", 2, math.log(elastic[0] / elastic[1], 4), 0.1
        ),
        Check(
            group, "limit thrust, meshes not adapted", 1, math.log(plastic[0] / plastic[1], 4), 0.3
        ),
    ]


def _walls(runner: Runner) -> Iterator[Check]:
    cases: dict[str, Case] = {
        f"{state}, φ = 30°, δ = {delta}°": reference_case(30, delta, state=state)
        for state, delta in product(STATES, (0, 20, 30))
    }
    names = ("fem", *BOUNDS)
    jobs = [Job(get_method(name), case) for case in cases.values() for name in names]
    results = iter(runner.solve("Verifying against slip lines", jobs))
    for label, case in cases.items():
        exact, active = solved_coefficient(case, "slip-line"), case.state == "active"
        model, static, kinematic = (coefficient(case, next(results)) for _ in names)
        yield _relative(
            "fem against slip-line, horizontal K", label, exact, model, 0.005 if active else 0.01
        )
        group = "The bounds bracket slip-line, horizontal K"
        high, low = (static, kinematic) if active else (kinematic, static)
        yield _relative(group, f"{label}: higher bound", exact, high, 1e-4, relation="at least")
        yield _relative(group, f"{label}: lower bound", exact, low, 1e-4, relation="at most")
        gap = 100 * (high - low) / exact if high and low and exact else None
        yield Check(group, f"{label}: gap, %", 1 if active else 2, gap, 0, "at most", ideal=0)


def _without_dilation(reference: Reference) -> Iterator[Check]:
    """Check that soil that does not dilate lies between associated soil and Davis's.

    It may be stronger than associated soil by no more than its fluctuation. Davis's thrust is an
    estimate and no bound, so the model may end on either side of it, within its stated error.
    """
    group = "With ψ = 0, fem lies between the exact thrusts of associated soil and of Davis's, kN/m"
    for (state, delta), (_, result) in reference.dilation.items():
        # Davis's soil has tan φ* = sin φ, and its wall can be no rougher than that.
        weak = math.degrees(math.atan(math.sin(math.radians(30))))
        walls = {"associated": (30, delta), "Davis's": (weak, min(delta, weak))}
        sides = ("at least", "at most") if state == "active" else ("at most", "at least")
        for (name, angles), side in zip(walls.items(), sides, strict=True):
            known = solve(reference_case(*angles, state=state), "slip-line").thrust_horizontal
            label = f"{state}, φ = 30°, δ = {delta}°: against {name} soil"
            allowance = "fluctuation" if name == "associated" else "mesh_error"
            allowed = float(result.details.get(allowance) or 0.0)
            yield _relative(group, label, known, result.thrust_horizontal, allowed, relation=side)


def _rotating(runner: Runner) -> Iterator[Check]:
    cases = [
        reference_case(30, 20, slope=slope, movement="rotation-base") for slope in PEROZZI_PUZRIN
    ]
    jobs = [Job(get_method(name), case) for case in cases for name in BOUNDS]
    results = iter(runner.solve("Verifying a rotating wall", jobs))
    # With the slope equal to δ, Rankine's field meets the wall's friction, and is exact.
    exact = float(rankine_coefficient(30, 20)) * math.cos(math.radians(20))
    for slope, published in PEROZZI_PUZRIN.items():
        for name, known in zip(BOUNDS, published, strict=True):
            moment = next(results).moment
            got = moment and 6 * moment / (UNIT_WEIGHT * HEIGHT**3)
            note = ""
            if slope == 20:
                note = f"Theirs is {1 - known / exact:.2%} below Rankine's exact {exact:.6f}."
                side = "at least" if name == "static-bound" else "at most"
                yield _relative(RANKINE_GROUP, f"{name}, side", exact, got, 1e-5, relation=side)
                yield _relative(RANKINE_GROUP, f"{name}, size", exact, got, 2e-4)
            yield _relative(
                PEROZZI_GROUP,
                f"{name}, slope {slope}°".replace(" -", " −"),
                known,
                got,
                0.005,
                note=note,
            )
