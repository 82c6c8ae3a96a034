"""Does the soil arch? What mechanics can say of the papers' two test walls, and what it cannot."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...solvers.common.geostatic import soil_weight
from ...solvers.description import describe
from ...solvers.result import Result
from ...validation import findings
from ...validation.comparison.assumed_dilation import NO_DILATION_PHI
from ...validation.known_answers import KnownAnswers
from ...validation.papers.arching import EXACT, ArchingWall
from .. import labels, words
from ..document import Block, Figure, Heading, Line, Page, Paragraph, Table
from ..figures.profiles import diagrams
from .sentences import said

MEANING = (
    "Soil arches if its pressure on a translating wall hangs higher than a straight line, so that "
    "the resultant lies above H/3. The curved profiles are reported by Liu et al. (2024), whose "
    "figures we have not seen. So this page says what a Mohr-Coulomb soil does at collapse, and "
    "not that real sand does not arch."
)
SUPPORT = (
    "A diagram's support factor is the least number by which it must be multiplied to hold the "
    "soil up, with any shear that the wall's friction allows. The two bounds of plasticity enclose "
    "it, for associated flow. The exact slip-line diagram is the control, and its factor is 1. "
    "Coulomb's familiar diagram falls short too, and a small shortfall is within the error of a "
    "measured φ. The theories of Wang, Handy, Paik and Salgado, and Cao are known to us only "
    "through Liu et al."
)


def page(known: KnownAnswers) -> Page | None:
    """Return the page, unless the model was left out."""
    if not known.arching:
        return None
    blocks: list[Block] = [Paragraph(f"{said(findings.of_arching(known.arching))} {MEANING}")]
    blocks += _model(known.arching)
    blocks += [Heading("Which diagrams can hold the soil", anchor="support"), Paragraph(SUPPORT)]
    for wall in known.arching:
        name, results = words.slug(wall.name), [*wall.theories.values(), wall.models[-1]]
        plot = partial(diagrams, results, soil_weight(wall.case))
        caption = (
            f"Where could a cell tell the theories apart on the wall of {wall.name}? The FEM's "
            "error is shaded."
        )
        blocks += [_supports(wall, name), Figure(f"arching/{name}", plot, caption, live=True)]
    return Page("arching.html", "Does the soil arch?", blocks, "Arching")


def _model(walls: list[ArchingWall]) -> Iterator[Block]:
    rows: list[list[Line]] = []
    notes = [
        f"The sources give no dilation, so the model assumes ψ = φ − {NO_DILATION_PHI:g}°. Its "
        "control has ψ almost equal to φ. The error of h/H is estimated from how it changes on "
        "other meshes."
    ]
    for wall in walls:
        notes.append(f"{wall.name}: {describe(wall.case)}.")
        if wall.failure:
            yield Paragraph(
                f"The FEM gave no answer on {wall.name}'s wall: {wall.failure}", "alert"
            )
            continue
        for name, result in (("model", wall.models[-1]), ("control", wall.controls[-1])):
            thrust = words.number(result.thrust_horizontal)
            rows.append([wall.name, name, thrust, _height(result, wall)])
        exact = wall.theories[EXACT]
        rows.append(
            [wall.name, "exact", words.number(exact.thrust_horizontal), _height(exact, wall)]
        )
        if wall.measured_thrust:
            rows.append([wall.name, "measured", words.number(wall.measured_thrust), words.MISSING])
    header = ["wall", "from", "thrust (kN/m)", "h/H"]
    caption = (
        "Does the model's resultant lie above its control's, and is its thrust the measured one?"
    )
    yield Table(header, rows, caption, "llr", 0, notes, "resultant-heights", "arching.csv")


def _height(result: Result, wall: ArchingWall) -> str:
    height, error = wall.case.wall.height, result.details.get("height_error")
    text = words.fixed(result.height and result.height / height, 3)
    return f"{text}\u00a0±\u00a0{float(error) / height:.3f}" if error else text


def _supports(wall: ArchingWall, name: str) -> Table:
    exact = wall.theories[EXACT].thrust_horizontal or np.nan
    rows: list[list[Line]] = []
    for theory, result in wall.theories.items():
        lower, upper = wall.supports[theory]
        thrust = words.percent((result.thrust_horizontal or np.nan) / exact - 1, 1)
        factor, verdict = f"{lower:.3f}–{upper:.3f}", "the bounds enclose 1"
        if np.isnan(lower):
            factor, verdict = words.MISSING, "the bounds did not converge"
        elif lower > 1:
            verdict = f"short by {lower - 1:.1%}, or {wall.change_of_phi(lower):.1f}° of φ"
        elif upper <= 1:
            verdict = "holds the soil"
        rows.append([labels.shown(theory), thrust, _height(result, wall), factor, verdict])
    header = ["theory", "thrust, against the exact", "h/H", "support factor", "verdict"]
    caption = f"Can each theory's diagram hold the soil behind the wall of {wall.name}?"
    notes = ["A shortfall is the least that the bounds prove."]
    return Table(header, rows, caption, "lrrrl", 0, notes, f"support-{name}", "arching.csv")
