"""The theories against the finite-element model, and the model's own results."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ...fem.solution import Solution
from ...solvers.result import Result
from ...validation.known_answers import KnownAnswers
from ...validation.verification.reference_wall import HEIGHT, MOVED_ANGLES, UNIT_WEIGHT, Reference
from .. import words
from ..document import Block, Figure, Heading, Line, Page, Paragraph, Table
from ..figures import fem, profiles
from ..labels import Label
from .tables import by_method, joined_rows, mark

WALL = (
    f"The reference wall of Liu et al. (2024) is rigid and vertical, {HEIGHT:g} m high, and "
    f"translates away from dry sand of {UNIT_WEIGHT:g} kN/m³. The finite-element model (FEM) has "
    "associated flow, ψ = φ, unless it is said otherwise."
)
DRAWN = ("rankine", "coulomb", "wang", "handy", "paik-salgado", "cao", "liu", "slip-line", "fem")


def page(known: KnownAnswers) -> Page | None:
    """Return the page, unless the model was left out."""
    if not (reference := known.reference):
        return None
    blocks = [Paragraph(WALL), *_thrusts(reference), *_fields(reference), *_dilation(reference)]
    return Page("fem.html", "The finite-element model", blocks, "Finite elements")


def _title(angles: tuple[int, int]) -> str:
    phi, delta = angles
    return f"φ = δ = {phi}°" if phi == delta else f"φ = {phi}°, δ = {delta}°"


def _thrusts(reference: Reference) -> Iterator[Block]:
    def cell(row: Any) -> Line:
        if row.method.first != "fem":
            return mark(words.percent(row.against_fem, 1), row.method, row.warnings)
        error = reference.walls[row.key]["fem"].details["mesh_error"]
        return f"{words.number(row.thrust_horizontal)} ± {words.percent(error, 1, '')}"

    solved = reference.table.query("status == 'ok'")
    rows = joined_rows(solved, ["phi", "delta"], ["thrust_horizontal"], "warnings")
    rows = rows.assign(key=rows[["phi", "delta"]].apply(tuple, axis=1))
    caption = "How far is each theory's horizontal thrust from the FEM's, which is given in kN/m?"
    table = Table([], [], caption, notes=["Too little thrust is unsafe."], name="thrusts")
    headers = {angles: _title(angles) for angles in reference.walls}
    yield from by_method(table, rows, "key", headers, cell, ["fem"])


def _panel(title: str, results: Mapping[str, Result]) -> profiles.Pressures:
    return profiles.Pressures.of(title, HEIGHT, {Label.of(name): results[name] for name in DRAWN})


def _solutions(results: Mapping[str, Result]) -> dict[str, Solution]:
    """Return the fields of those solves that converged."""
    return {name: r.solution for name, r in results.items() if isinstance(r.solution, Solution)}


def _load_curves(name: str, results: Mapping[str, Result], caption: str) -> Iterator[Block]:
    curves = {key: (each.displacement, each.thrust) for key, each in _solutions(results).items()}
    if curves:
        yield Figure(f"fem/{name}", partial(fem.load_curves, curves, HEIGHT), caption)


def _fields(reference: Reference) -> Iterator[Block]:
    yield Heading("Pressures and mechanisms", anchor="reference-wall")
    yield Figure(
        "fem/wall-pressure",
        partial(profiles.profiles, [_panel(_title(k), own) for k, own in reference.walls.items()]),
        "Do the theories' profiles follow the FEM's? The stress at the heel is singular, so over "
        "the last 2% of the wall the FEM's pressure is continued from above.",
        live=True,
    )
    yield Figure(
        "fem/movements",
        partial(profiles.profiles, [_panel(*item) for item in reference.movements.items()]),
        f"How does the wall's movement change the profile, with {_title(MOVED_ANGLES)}? The "
        "arching theories are derived for translation, and give one curve for all three.",
        live=True,
    )
    solved = {_title(angles): each["fem"] for angles, each in reference.walls.items()}
    caption = "How far must the wall move to reach the active thrust? Each point is a step."
    yield from _load_curves("thrust-against-displacement", solved, caption)
    if fields := _solutions(solved):
        caption = "Where does the soil yield, and where does it shear in the last step?"
        yield Figure("fem/plastic-zones", partial(fem.plastic_zones, fields, HEIGHT), caption)


def _dilation(reference: Reference) -> Iterator[Block]:
    yield Heading("Soil that does not dilate", anchor="dilation")
    rows, curves = [], dict[str, Result]()
    for (state, delta), (full, none) in reference.dilation.items():
        thrusts = full.thrust_horizontal, none.thrust_horizontal, none.details.get("davis_thrust")
        error = words.percent(none.details.get("mesh_error"), 1, sign="")
        rows.append([f"{state}, δ = {delta}°", *map(words.number, thrusts), error])
        if state == "active":
            curves |= {f"δ = {delta}°, ψ = φ": full, f"δ = {delta}°, ψ = 0": none}
    note = (
        "With ψ = 0 the thrust fluctuates as the wall moves on, so the FEM reports its mean. "
        "Davis's estimate is the thrust for associated flow, with tan φ reduced to sin φ."
    )
    header = ["φ = 30°", "ψ = φ", "ψ = 0", "Davis", "error for ψ = 0"]
    caption = "How much does dilation change the horizontal thrust, in kN/m?"
    yield Table(header, rows, caption, notes=[note], name="dilation")
    yield from _load_curves("dilation", curves, "Does dilation change the path to that thrust?")
