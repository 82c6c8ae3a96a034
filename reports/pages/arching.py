"""Does the soil arch? What mechanics can say of the papers' two test walls, and what it cannot."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...solvers.common.geostatic import soil_weight
from ...solvers.description import describe
from ...validation.comparison.assumed_dilation import NO_DILATION_PHI
from ...validation.papers.arching import EXACT, SHARES, ArchingWall, arching_table
from ...validation.runs.registry import get_method
from .. import labels, words
from ..document import Block, Figure, Heading, Line, Paragraph, Shaded, Table
from ..figures import fem, profiles

# A diagram whose support factor may be within this much of 1 is close to a possible state.
CLOSE = 0.03


def sections(walls: Sequence[ArchingWall]) -> Iterator[Block]:
    """Yield an introduction, and three sections on each wall."""
    yield Paragraph(
        "Soil arches if its pressure on a translating wall is not a straight line, but hangs "
        "higher, so that the resultant lies above H/3. Nothing on this page is measured. It "
        "asks what the finite-element model (FEM) shows, which "
        "diagrams mechanics allows, and what is "
        "left for a test to decide."
    )
    table = arching_table(walls)
    for number, wall in enumerate(walls, start=1):
        rows = table[table["wall"] == wall.name]
        yield Heading(f"The wall of {wall.name}", anchor=f"arching-{number}")
        yield Paragraph(
            f"The set-up: {describe(wall.case)}. The source gives no dilation, so the FEM "
            f"assumes ψ = φ − {NO_DILATION_PHI:g}°.",
            "note",
        )
        yield from _model(wall, rows, number)
        yield from _supports(wall, rows[rows["factor"] == "theory"])
        yield from _for_measurements(wall, number)


def finding(walls: Sequence[ArchingWall]) -> str:
    """Say in a sentence whether the model arches, and how many theories cannot hold the soil."""
    solved = [w for w in walls if not any(each.reason for each in (*w.models, *w.controls))]
    if not solved:
        return ""
    table = arching_table(solved)
    models, controls = (
        table[table["factor"] == factor].groupby("wall").last().to_dict("records")
        for factor in ("model", "control")
    )
    arched = sum(_rise(*pair) > 0 for pair in zip(models, controls, strict=True))
    heights = words.listing(dict.fromkeys(f"{each['height_over_h']:.2f}H" for each in models))
    shows = f"shows arching on {arched} of" if arched else "shows no arching beyond its error on"
    theories = [name for name in solved[0].supports if get_method(name).family == "arching"]
    short = [name for name in theories if all(w.supports[name][0] > 1 + CLOSE for w in solved)]
    return (
        f"With realistic dilation the finite-element model {shows} "
        f"{words.count(len(solved), 'translating test wall')}, "
        f"where the resultant lies at {heights}; the pressures of {len(short) or 'none'} of the "
        f"{len(theories)} arching theories are more than {CLOSE:.0%} too small to hold the soil."
    )


def _rise(model: dict[Any, Any], control: dict[Any, Any]) -> int:
    """Return 1 or −1 if the model's resultant is above or below its control's beyond doubt."""
    rise = model["height_over_h"] - control["height_over_h"]
    error = model["height_error_over_h"] + control["height_error_over_h"]
    return int(np.sign(rise)) if abs(rise) > error else 0


def _model(wall: ArchingWall, rows: pd.DataFrame, number: int) -> Iterator[Block]:
    yield Heading("The resultant's height in the FEM", 3)
    if failed := [each.reason for each in (*wall.models, *wall.controls) if each.reason]:
        yield Paragraph(f"The FEM gave no answer on a mesh: {failed[0]}", "alert")
        return
    models, controls = (
        rows[rows["factor"] == factor].to_dict("records") for factor in ("model", "control")
    )
    exact = wall.theories[EXACT].thrust_horizontal or np.nan
    error = controls[-1]["thrust_horizontal"] / exact - 1
    yield Paragraph(_verdict(models[-1], controls[-1]))
    yield Paragraph(
        "The control is the same model with ψ almost equal to φ, "
        "for which the exact thrust is known. On "
        f"the finest mesh its thrust is {words.percent(error, 1)} from the exact "
        f"{words.number(exact)} kN/m. Each error of h/H is the largest change on a coarser mesh "
        "or on one that does not follow the shear band, less that mesh's own error."
    )
    yield Figure(
        f"arching/{number}-heights",
        partial(fem.heights, rows, wall.case.layers[0].dilation or 0.0),
        "The height of the resultant as the mesh is refined, with its error.",
    )
    body: list[list[Line]] = [
        [f"{model['elements']:,.0f}", *_load(model), *_load(control)]
        for model, control in zip(models, controls, strict=True)
    ]
    header = ["elements", "thrust (kN/m)", "h/H", "control's thrust (kN/m)", "control's h/H"]
    yield Table(header, body, "The FEM and its control on three meshes", "r")


def _load(row: dict[Any, Any]) -> list[str]:
    return [words.number(row["thrust_horizontal"]), _height(row)]


def _height(row: dict[Any, Any]) -> str:
    return f"{row['height_over_h']:.3f}\u00a0±\u00a0{row['height_error_over_h']:.3f}"


def _verdict(model: dict[Any, Any], control: dict[Any, Any]) -> str:
    """Say whether the model's resultant is above its control's by more than their errors."""
    rise = _rise(model, control)
    if rise > 0:
        verdict = "The FEM shows arching"
    elif rise < 0:
        verdict = "The FEM shows no arching: its resultant lies below that of its control"
    else:
        verdict = "The FEM shows no arching beyond its own error"
    return (
        f"{verdict}. On the finest mesh the resultant is at h/H = {_height(model)}, and the "
        f"control's is at {_height(control)}."
    )


def _supports(wall: ArchingWall, theories: pd.DataFrame) -> Iterator[Block]:
    yield Heading("Which diagrams can hold the soil", 3)
    yield Paragraph(
        "A diagram's support factor is the least number by which it must be multiplied to hold the "
        "soil up, with any shear that the wall's friction allows. It assumes nothing about how the "
        "wall moves. The two bounds of plasticity enclose it, for associated flow; soil that "
        "dilates less can only need more. The exact (slip-line) diagram is the control, and its "
        "factor is 1."
    )
    exact = wall.theories[EXACT].thrust_horizontal or np.nan
    body: list[list[Line]] = []
    for row in theories.to_dict("records"):
        lower, upper = row["support_lower"], row["support_upper"]
        body.append(
            [
                labels.shown(row["method"]),
                words.percent(row["thrust_horizontal"] / exact - 1, 1),
                words.fixed(row["height_over_h"], 3),
                words.MISSING if np.isnan(lower) else f"{lower:.3f} to {upper:.3f}",
                _support_verdict(lower, upper),
            ]
        )
    header = ["theory", "thrust, against the exact", "h/H", "support factor", "verdict"]
    yield Table(header, body, "The support factor of each theory's diagram", "lrrrl")


def _support_verdict(lower: float, upper: float) -> Line:
    if np.isnan(lower):
        return "the bounds did not converge"
    if lower > 1:
        text = f"cannot hold the soil: it needs at least {words.percent(lower - 1, 1, '')} more"
        return Shaded(text, "poor") if lower > 1 + CLOSE else text
    if upper <= 1:
        return f"holds the soil, with at least {words.percent(1 - upper, 1, '')} to spare"
    return "the bounds enclose 1"


def _for_measurements(wall: ArchingWall, number: int) -> Iterator[Block]:
    yield Heading("What is left for measurements to decide", 3)
    height, weight = wall.case.wall.height, soil_weight(wall.case)
    close = {
        name: wall.theories[name]
        for name, (lower, upper) in wall.supports.items()
        if lower <= 1 + CLOSE and upper >= 1 - CLOSE
    }
    if len(close) < 2:
        yield Paragraph(f"No two diagrams have a support factor within {CLOSE:.0%} of 1.")
    else:
        heights = [(each.height or 0.0) / height for each in close.values()]
        # No cell can be placed at the foot itself.
        depths = height * SHARES[SHARES <= 0.9]
        pressures = np.array([each.profile.at(depths) for each in close.values() if each.profile])
        widest = int(np.ptp(pressures, axis=0).argmax())
        least, most = pressures[:, widest].min(), pressures[:, widest].max()
        yield Paragraph(
            f"The diagrams of {words.listing(map(labels.shown, close))} may "
            f"all be within {CLOSE:.0%} of a possible "
            "state of collapse, so mechanics at collapse hardly chooses between them. Their "
            f"resultants lie between {min(heights):.3f}H and {max(heights):.3f}H. Down to 0.9H "
            f"they differ most at a depth of {depths[widest]:.2f} m, running from {least:.2f} to "
            f"{most:.2f} kPa. A test could tell them apart with a cell there, or by measuring "
            "the thrust and the moment, if its errors were well inside those ranges."
        )
    yield Figure(
        f"arching/{number}-theories",
        partial(profiles.diagrams, [*wall.theories.values(), wall.models[-1]], weight),
        "Each theory's diagram, and the FEM's on its finest mesh with its error shaded.",
        live=True,
    )
