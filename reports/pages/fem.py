"""Theory against the finite-element model."""

from collections.abc import Iterator
from functools import partial

from earthbench.fem.solution import Solution
from earthbench.reports import words
from earthbench.reports.document import Block, Figure, Heading, Link, Paragraph, Table
from earthbench.reports.figures import fem, profiles
from earthbench.reports.pages.tables import WARNED_NOTE, by_method, mark
from earthbench.validation.reference import HEIGHT, PLAXIS_THRUST, UNIT_WEIGHT, Reference

LEFT_OUT = Paragraph("The numerical methods were left out of this run (--no-fem).", "alert")
WALL = (
    f"The reference wall of Liu et al. (2024) is rigid and vertical, {HEIGHT:g} m high, and "
    f"translates away from dry sand of {UNIT_WEIGHT:g} kN/m³. The model has associated flow."
)


def _label(angles: tuple[int, int]) -> str:
    phi, delta = angles
    return f"φ = δ = {phi}°" if phi == delta else f"φ = {phi}°, δ = {delta}°"


def comparison(reference: Reference | None) -> Iterator[Block]:
    """The front page's part: each theory's thrust beside the model's."""
    yield Heading("Theory against the finite-element model", anchor="theory-against-fem")
    if reference is None:
        yield LEFT_OUT
        return
    yield Paragraph((WALL, " ", Link("More on the FEM page.", "fem.html")))
    table = reference.table.query("status == 'ok'")
    yield from by_method(
        table.assign(key=table[["phi", "delta"]].apply(tuple, axis=1)),
        ["fem", *(name for name in table["method"].unique() if name != "fem")],
        "key",
        {angles: _label(angles) for angles in reference.walls},
        lambda r: (
            words.number(r.thrust_horizontal)
            + ("" if r.method == "fem" else f" ({words.percent(r.against_fem, 1)})")
            + mark(r.warnings)
        ),
        "Horizontal thrust (kN/m), and its difference from the FEM's",
    )
    yield Paragraph(WARNED_NOTE, "note")
    yield Figure(
        "fem/theory-against-fem",
        partial(fem.against_fem, table[table["phi"] == table["delta"]]),
        "The rough walls. Below zero a theory gives less thrust than the model: the unsafe side.",
    )


def reference_wall(reference: Reference) -> Iterator[Block]:
    """The model's own results."""
    yield Heading("The reference wall", anchor="reference-wall")
    yield Paragraph(WALL)
    solved = {_label(angles): each["fem"] for angles, each in reference.walls.items()}
    yield Table(
        ["wall", "thrust (kN/m)", "height/H", "elements", "steps", "force residual", "last S/H"],
        [
            [
                label,
                words.number(r.thrust_horizontal),
                words.number((r.height or 0) / HEIGHT, 3),
                str(r.details["elements"]),
                str(r.details["steps"]),
                f"{r.details['residual']:.1e}",
                words.percent(float(r.details["displacement"] or 0) / HEIGHT, 1, sign=""),
            ]
            for label, r in solved.items()
            if r.status == "ok"
        ],
    )
    if thrust := reference.walls[30, 30]["fem"].thrust_horizontal:
        yield Paragraph(
            f"For φ = δ = 30° Liu et al. report {PLAXIS_THRUST} kN/m from PLAXIS, "
            f"{words.percent(PLAXIS_THRUST / thrust - 1, 1)} on this model. That is a computed "
            "value, not a measurement, and they do not state its dilation angle."
        )
    fields = {name: r.solution for name, r in solved.items() if isinstance(r.solution, Solution)}
    if not fields:
        return
    curves = {label: (each.displacement, each.thrust) for label, each in fields.items()}
    yield Figure(
        "fem/thrust-displacement",
        partial(fem.load_curves, curves, HEIGHT),
        "The thrust falls from its value at rest to a plateau. Each point is a converged step.",
    )
    walls = [profiles.Panel.of(_label(k), HEIGHT, v.values()) for k, v in reference.walls.items()]
    yield Figure(
        "fem/wall-pressure",
        partial(profiles.profiles, walls),
        "Wall pressure on the plateau, beside the theories.",
    )
    yield Figure(
        "fem/plastic-zones",
        partial(fem.plastic_zones, fields, HEIGHT),
        "The plastic zone, and the shear strain per unit of S/H in the last step, near the wall.",
    )
