"""Liu, Dang, Wang & Li (2024): arching in the limit stress state."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ...datasets.catalogue import SHIPPED, load_dataset
from ...solvers.references import LIU_2024
from ...solvers.result import Array
from ..back_analysis.fits import fit
from ..charts import Chart
from ..runs.registry import solve
from ..verification.reference_wall import PHIS, PLAXIS_THRUST, Reference, reference_case
from .records import Claim, Paper, Printed, lines, title, value

COMPARED = ("coulomb", "handy", "paik-salgado", "cao", "liu")
MOMENTS = {"coulomb": "395.30", "liu": "508.38", "cao": "480.49", "paik-salgado": "642.98"}
# A claim that is out by no more than this share of the thrust does not fail for that.
SLIGHT = 0.02
ROUGH_WALL = reference_case(30, 30, height=8)


def _numbers(reference: Reference | None) -> Iterator[Printed]:
    moment = {name: value(ROUGH_WALL, name, "moment") for name in MOMENTS}
    height = {name: value(ROUGH_WALL, name, "height") / 8 for name in COMPARED}
    for name, text in MOMENTS.items():
        yield Printed(f"moment by {title(name)}, kN·m/m", text, moment[name])
    yield Printed(
        "their moment above Coulomb's, %", "28.61", 100 * (moment["liu"] / moment["coulomb"] - 1)
    )
    yield Printed("their h/H", "0.405", height["liu"])
    yield Printed(f"h/H by {title('cao')}", "0.390", height["cao"])
    yield Printed(f"h/H by {title('handy')}", "0.456", height["handy"])
    yield Printed(
        "their height above Coulomb's, % of H", "7.2", 100 * (height["liu"] - height["coulomb"])
    )
    for name, text in (("liu", "88.35"), ("coulomb", "83.38")):
        yield Printed(
            f"thrust by {title(name)}, H = 6 m, kN/m", text, value(reference_case(30, 30), name)
        )
    (found,) = fit(load_dataset(SHIPPED / "tsagareli-1965"), "coulomb", ["phi"], tie=1.0)
    yield Printed("φ = δ from Tsagareli's thrust, °", "32", found.parameters["phi"].value or np.nan)
    if reference and (thrust := reference.walls[30, 30]["fem"].thrust_horizontal):
        why = "It comes from another program and mesh, with a dilation angle that is not stated."
        yield Printed("finite-element thrust, kN/m", str(PLAXIS_THRUST), thrust, why)


def _claims() -> Iterator[Claim]:
    walls = list(product(range(5, 50, 10), (0.25, 0.5, 0.75, 1.0)))
    coulomb, exact, liu = (
        np.array([value(reference_case(phi, share * phi), name) for phi, share in walls])
        for name in ("coulomb", "slip-line", "liu")
    )

    def claim(statement: str, ratios: Array) -> Claim:
        breaches = [wall for wall, ratio in zip(walls, ratios, strict=True) if ratio < 1 - 1e-4]
        evidence = (
            f"We tried {len(walls)} walls, with φ from {walls[0][0]}° to {walls[-1][0]}° and δ "
            f"from φ/4 to φ. It holds on {len(walls) - len(breaches)} of them."
        )
        if not breaches:
            return Claim(statement, True, evidence)
        (phi, share), shortfall = walls[int(ratios.argmin())], 1 - ratios.min()
        evidence += (
            f" It is out by {shortfall:.2%} at most, at φ = {phi}° and δ = {share * phi:g}°."
        )
        nearly = f"holds within {shortfall:.1%}" if shortfall <= SLIGHT else ""
        return Claim(statement, False, evidence, nearly)

    yield claim("Their thrust is never below Coulomb's.", liu / coulomb)
    yield claim("Coulomb's thrust is a lower limit to the exact one.", exact / coulomb)
    yield claim("Their thrust is an upper limit to the exact one.", liu / exact)
    corrected = value(ROUGH_WALL, "liu", "moment")
    as_printed = value(ROUGH_WALL, "liu", "moment", a2="printed")
    yield Claim(
        "The expression for a2, under (39), gives their moment.",
        Printed("", MOMENTS["liu"], as_printed).verdict == "agrees",
        f"As printed it gives {as_printed:.2f} kN·m/m. With cos(θO − α) for cos(θE − α), as in "
        f"(11), it gives {corrected:.2f}, and they print {MOMENTS['liu']}.",
        "probably a misprint",
    )


def _charts(reference: Reference | None) -> Iterator[Chart]:
    rows: list[tuple[str, str, float, float | None]] = []
    for delta, name in product((0.1, 15, 30), COMPARED):
        if profile := solve(reference_case(30, delta, height=8), name).profile:
            points = zip(profile.pressure, profile.depth, strict=True)
            rows += [(f"δ = {delta}°", name, *point) for point in points]
    wall = "H = 8 m, φ = 30°"
    yield Chart(
        "liu-fig-5-pressures",
        f"How does wall friction bend the profile? This is their Fig. 5; {wall}.",
        "pressure (kPa)",
        "depth (m)",
        lines(rows),
        True,
    )
    deltas = (30 * np.sin(np.linspace(0, np.pi / 2, 25))).tolist()
    solved = {
        (d, name): solve(reference_case(30, d, height=8), name)
        for d, name in product(deltas, COMPARED)
    }
    heights = [("", name, d / 30, r.height and r.height / 8) for (d, name), r in solved.items()]
    caption = f"How high does the resultant rise? This is their Fig. 6; {wall}."
    yield Chart("liu-fig-6-height", caption, "δ/φ", "resultant height h/H", lines(heights))
    for number, name, key, label in (
        (7, "thrust", "thrust_horizontal", "horizontal thrust (kN/m)"),
        (8, "moment", "moment", "moment (kN·m/m)"),
    ):
        rows = [("", method, d, getattr(result, key)) for (d, method), result in solved.items()]
        caption = f"How does wall friction change the {name}? This is their Fig. {number}; {wall}."
        yield Chart(f"liu-fig-{number}-{name}", caption, "δ (°)", label, lines(rows))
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
    caption = (
        "Does their thrust agree with finite elements? This is their Fig. 12, with our model; "
        "H = 6 m. The printed point is their PLAXIS value."
    )
    yield Chart(
        "liu-fig-12-finite-elements", caption, "φ = δ (°)", "horizontal thrust (kN/m)", lines(rows)
    )


def check(reference: Reference | None) -> Paper:
    note = (
        "The other arching theories are known here only through this paper. Its Figs. 10 and 11 "
        "correspond to our figures of the finite-element model. It also plots "
        "Sarfaraz, Khosravi & Pipatpongsa (2023) but gives no equation for it, so that curve is "
        "not redrawn."
    )
    return Paper(
        "Liu et al. (2024): arching",
        LIU_2024,
        [*_numbers(reference)],
        [*_claims()],
        [*_charts(reference)],
        note,
    )
