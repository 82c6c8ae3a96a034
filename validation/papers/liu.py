"""Liu, Dang, Wang & Li (2024): arching in the limit stress state."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ...datasets.catalogue import SHIPPED, load_dataset
from ...solvers.result import Array
from ...solvers.sources import LIU_2024
from ..chart import Chart
from ..fitting.back_analysis import fit
from ..running.registry import solve
from ..verifying.reference import PHIS, PLAXIS_THRUST, Reference, reference_case
from .records import Claim, Paper, Printed, lines, value

COMPARED = ("coulomb", "handy", "paik-salgado", "cao", "liu")
MOMENTS = {"coulomb": "395.30", "liu": "508.38", "cao": "480.49", "paik-salgado": "642.98"}
ROUGH = reference_case(30, 30, height=8)


def _numbers(reference: Reference | None) -> Iterator[Printed]:
    moment = {name: value(ROUGH, name, "moment") for name in MOMENTS}
    height = {name: value(ROUGH, name, "height") / 8 for name in COMPARED}
    for name, text in MOMENTS.items():
        yield Printed(f"moment by {name}, kN·m/m", text, moment[name])
    yield Printed(
        "moment by liu with a2 as printed, kN·m/m",
        MOMENTS["liu"],
        value(ROUGH, "liu", "moment", a2="printed"),
        "In a2, under (39), cos(θE − α) must be cos(θO − α), as in (11).",
        moment["liu"],
    )
    yield Printed(
        "liu's moment above Coulomb's, %", "28.61", 100 * (moment["liu"] / moment["coulomb"] - 1)
    )
    yield Printed("h/H by liu", "0.405", height["liu"])
    yield Printed(
        "h/H by cao", "0.390", height["cao"], "It agrees to two decimals.", round(height["cao"], 2)
    )
    yield Printed("h/H by handy", "0.456", height["handy"])
    yield Printed(
        "liu's height above Coulomb's, % of H", "7.2", 100 * (height["liu"] - height["coulomb"])
    )
    for name, text in (("liu", "88.35"), ("coulomb", "83.38")):
        yield Printed(f"thrust by {name}, H = 6 m, kN/m", text, value(reference_case(30, 30), name))
    (found,) = fit(load_dataset(SHIPPED / "tsagareli-1965"), "coulomb", ["phi"], tie=1.0)
    yield Printed("φ = δ from Tsagareli's thrust, °", "32", found.parameters["phi"].value or np.nan)
    if reference and (thrust := reference.walls[30, 30]["fem"].thrust_horizontal):
        why = (
            "Another code, mesh and plateau; its dilation angle is not stated. Ours is associated."
        )
        yield Printed("finite-element thrust, kN/m", str(PLAXIS_THRUST), thrust, why)


def _claims() -> Iterator[Claim]:
    walls = list(product(range(5, 50, 10), (0.25, 0.5, 0.75, 1.0)))
    coulomb, exact, liu = (
        np.array([value(reference_case(phi, share * phi), name) for phi, share in walls])
        for name in ("coulomb", "slip-line", "liu")
    )

    def claim(statement: str, ratios: Array, of: str) -> Claim:
        (phi, share), below = walls[int(ratios.argmin())], int((ratios < 1 - 1e-4).sum())
        evidence = (
            f"It holds on {len(walls) - below} of {len(walls)} rough walls with φ from "
            f"{walls[0][0]}° to "
            f"{walls[-1][0]}°. The least ratio of {of} is {ratios.min():.4f}, at φ = {phi}°, "
            f"δ = {share * phi:g}°."
        )
        return Claim(statement, below == 0, evidence)

    yield claim("Liu's thrust is never below Coulomb's.", liu / coulomb, "liu to coulomb")
    bracket = "Coulomb and Liu bracket the true thrust:"
    yield claim(f"{bracket} Coulomb's is below it.", exact / coulomb, "slip-line to coulomb")
    yield claim(f"{bracket} Liu's is above it.", liu / exact, "liu to slip-line")


def _charts(reference: Reference | None) -> Iterator[Chart]:
    rows: list[tuple[str, str, float, float | None]] = []
    for delta, name in product((0.1, 15, 30), COMPARED):
        if profile := solve(reference_case(30, delta, height=8), name).profile:
            points = zip(profile.pressure, profile.depth, strict=True)
            rows += [(f"δ = {delta}°", name, *point) for point in points]
    wall = "H = 8 m, φ = 30°"
    yield Chart(
        "liu-5", f"Fig. 5 redrawn; {wall}.", "pressure (kPa)", "depth (m)", lines(rows), True
    )
    deltas = (30 * np.sin(np.linspace(0, np.pi / 2, 25))).tolist()
    solved = {
        (d, name): solve(reference_case(30, d, height=8), name)
        for d, name in product(deltas, COMPARED)
    }
    heights = [("", name, d / 30, r.height and r.height / 8) for (d, name), r in solved.items()]
    yield Chart("liu-6", f"Fig. 6 redrawn; {wall}.", "δ/φ", "resultant height h/H", lines(heights))
    for number, key, label in (
        (7, "thrust_horizontal", "horizontal thrust (kN/m)"),
        (8, "moment", "moment (kN·m/m)"),
    ):
        rows = [("", name, d, getattr(result, key)) for (d, name), result in solved.items()]
        yield Chart(f"liu-{number}", f"Fig. {number} redrawn; {wall}.", "δ (°)", label, lines(rows))
    rows = [
        ("", n, phi, value(reference_case(phi, phi), n))
        for n in ("coulomb", "liu")
        for phi in range(10, 41)
    ]
    if reference:
        rows += [
            ("", "fem", phi, reference.walls[phi, phi]["fem"].thrust_horizontal) for phi in PHIS
        ]
    rows.append(("", "printed", 30, PLAXIS_THRUST))
    caption = "Fig. 12 redrawn; H = 6 m. The printed point is the paper's PLAXIS value."
    yield Chart("liu-12", caption, "φ = δ (°)", "horizontal thrust (kN/m)", lines(rows))


def check(reference: Reference | None) -> Paper:
    note = (
        "The other arching theories are known here only through this paper. It also plots "
        "Sarfaraz, "
        "Khosravi & Pipatpongsa (2023) but gives no equation for it, so that curve is not redrawn."
    )
    return Paper(
        "Liu et al. (2024): arching",
        LIU_2024,
        [*_numbers(reference)],
        [*_claims()],
        [*_charts(reference)],
        note,
    )
