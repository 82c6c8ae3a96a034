"""Theory against the finite-element model."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ...fem.solution import Solution
from ...solvers.result import Result
from ...validation.verification.reference_wall import (
    HEIGHT,
    MOVED_ANGLES,
    PLAXIS_THRUST,
    UNIT_WEIGHT,
    Reference,
)
from .. import labels, words
from ..document import Block, Figure, Heading, Paragraph, Table
from ..figures import errors, fem, profiles
from ..labels import Label
from .coinciding import joined_rows
from .tables import by_method, mark

LEFT_OUT = Paragraph("The numerical methods were left out of this run (--no-fem).", "alert")
WALL = (
    f"The reference wall of Liu et al. (2024) is rigid and vertical, {HEIGHT:g} m high, and "
    f"translates away from dry sand of {UNIT_WEIGHT:g} kN/m³. The "
    "finite-element model (FEM) has associated flow, ψ = φ."
)
DRAWN = ("rankine", "coulomb", "wang", "handy", "paik-salgado", "cao", "liu", "slip-line", "fem")


def _label(angles: tuple[int, int]) -> str:
    phi, delta = angles
    return f"φ = δ = {phi}°" if phi == delta else f"φ = {phi}°, δ = {delta}°"


def _comparison(reference: Reference) -> Iterator[Block]:
    """Yield each theory's thrust beside the model's."""
    yield Heading("Theory against the finite-element model", anchor="theory-against-fem")
    yield Paragraph(WALL)
    solved = reference.table.query("status == 'ok'")
    table = joined_rows(solved, ["phi", "delta"], ["thrust_horizontal"], "warnings")
    yield from by_method(
        table.assign(key=table[["phi", "delta"]].apply(tuple, axis=1)),
        "key",
        {angles: _label(angles) for angles in reference.walls},
        _thrust,
        "Horizontal thrust (kN/m), and its difference from the FEM's",
        order=["fem"],
    )
    rough = solved[solved["phi"] == solved["delta"]]
    rough = joined_rows(rough, ["phi"], ["thrust_horizontal"], "warnings")
    yield Figure(
        "fem/theory-against-fem",
        partial(errors.against_fem, rough),
        "Walls with δ = φ. Below zero a theory gives less thrust than the FEM, which is unsafe.",
        True,
        tuple(label for label in rough["method"].unique() if label.is_outside),
    )


def _thrust(row: Any) -> str:
    text = words.number(row.thrust_horizontal)
    if row.method.first != "fem":
        text += f" ({words.percent(row.against_fem, 1)})"
    return mark(text, row.method, row.warnings)


def sections(reference: Reference) -> Iterator[Block]:
    """Yield the model's own results."""
    yield from _comparison(reference)
    yield from _reference_wall(reference)
    yield from _movements(reference)
    yield from _dilation(reference)


def _reference_wall(reference: Reference) -> Iterator[Block]:
    yield Heading("The reference wall", anchor="reference-wall")
    solved = {_label(angles): each["fem"] for angles, each in reference.walls.items()}
    yield Table(
        [
            "wall",
            "thrust (kN/m)",
            "h/H",
            "elements",
            "steps",
            "force residual",
            "error, at most",
            "last S/H",
        ],
        [
            [
                label,
                words.number(r.thrust_horizontal),
                words.number((r.height or 0) / HEIGHT, 3),
                str(r.details["elements"]),
                str(r.details["steps"]),
                f"{r.details['residual']:.1e}",
                words.percent(r.details["mesh_error"], 2, sign=""),
                words.percent(float(r.details["displacement"] or 0) / HEIGHT, 1, sign=""),
            ]
            for label, r in solved.items()
            if r.status == "ok"
        ],
        "The finite-element solutions for the reference wall",
    )
    if thrust := reference.walls[30, 30]["fem"].thrust_horizontal:
        yield Paragraph(
            f"For φ = δ = 30° Liu et al. report {PLAXIS_THRUST} kN/m from PLAXIS, "
            f"{words.percent(PLAXIS_THRUST / thrust - 1, 1)} from ours. That is a computed "
            "value, not a measurement, and they do not state its dilation angle."
        )
    fields = solutions(solved)
    if not fields:
        return
    curves = {label: (each.displacement, each.thrust) for label, each in fields.items()}
    yield Figure(
        "fem/thrust-displacement",
        partial(fem.load_curves, curves, HEIGHT),
        "The thrust falls from its value at rest to the active "
        "one. Each point is a converged step.",
    )
    walls = [_panel(_label(angles), each) for angles, each in reference.walls.items()]
    yield Figure(
        "fem/wall-pressure",
        partial(profiles.profiles, walls),
        "Pressure on the wall at the limit state. The stress at the heel is singular, so over the "
        "last 2% of the wall the FEM's pressure is continued from above.",
        live=True,
    )
    yield Figure(
        "fem/plastic-zones",
        partial(fem.plastic_zones, fields, HEIGHT),
        "The plastic zone, and the shear strain per unit of S/H in the last step, near the wall.",
    )


def solutions(results: Mapping[str, Result]) -> dict[str, Solution]:
    """Return the fields of those solves that converged."""
    return {name: r.solution for name, r in results.items() if isinstance(r.solution, Solution)}


def _panel(title: str, results: Mapping[str, Result]) -> profiles.Pressures:
    return profiles.Pressures.of(title, HEIGHT, {Label.of(name): results[name] for name in DRAWN})


def _movements(reference: Reference) -> Iterator[Block]:
    yield Heading("Three movements, and the arching theories", anchor="movements")
    yield Figure(
        "fem/movements",
        partial(profiles.profiles, [_panel(*item) for item in reference.movements.items()]),
        f"The same wall with {_label(MOVED_ANGLES)}. The arching theories are derived for "
        "translation and give one curve for all three movements.",
        live=True,
    )
    rows = {
        f"fem, {name.replace('rotation-', 'rotation about the ')}": each["fem"]
        for name, each in reference.movements.items()
    }
    rows |= {name: reference.movements["translation"][name] for name in DRAWN[:-1]}
    yield Table(
        ["method", "thrust (kN/m)", "moment (kN·m/m)", "h/H"],
        [
            [
                labels.shown(name),
                *map(words.number, (r.thrust_horizontal, r.moment)),
                words.number(r.height and r.height / HEIGHT, 3),
            ]
            for name, r in rows.items()
        ],
        "The resultant for each movement",
    )


def _dilation(reference: Reference) -> Iterator[Block]:
    yield Heading("Soil that does not dilate", anchor="dilation")
    yield Paragraph(
        "With ψ = 0 the limit thrust is not unique. It fluctuates as the wall moves on, and it "
        "depends on the thickness of the shear bands, so the FEM reports its mean. Davis's "
        "estimate is the thrust for associated flow with tan φ reduced to sin φ."
    )
    yield Table(
        ["φ = 30°", "ψ = φ", "ψ = 0", "Davis", "fluctuation", "mesh error"],
        [
            [
                f"{state}, δ = {delta}°",
                *map(
                    words.number,
                    (
                        full.thrust_horizontal,
                        none.thrust_horizontal,
                        none.details.get("davis_thrust"),
                    ),
                ),
                *(
                    words.percent(none.details.get(key), 1, sign="")
                    for key in ("fluctuation", "mesh_error")
                ),
            ]
            for (state, delta), (full, none) in reference.dilation.items()
        ],
        "Horizontal thrust on the translating wall (kN/m)",
    )
    curves = {
        f"δ = {delta}°, ψ = {psi}": (result.solution.displacement, result.solution.thrust)
        for (state, delta), pair in reference.dilation.items()
        for psi, result in zip(("φ", "0"), pair, strict=True)
        if state == "active" and isinstance(result.solution, Solution)
    }
    yield Figure(
        "fem/dilation",
        partial(fem.load_curves, curves, HEIGHT),
        "The active thrust as the wall moves, with and without dilation.",
    )
