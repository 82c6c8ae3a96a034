"""Numbers and lists as they read in a sentence or a table."""

import math
from collections.abc import Iterable
from typing import Any

from ..solvers.case import Case

MISSING = "–"


def absent(value: Any) -> bool:
    return value is None or math.isnan(value)


def number(value: Any, digits: int = 4) -> str:
    """To so many significant figures, with no exponent in the everyday range."""
    if absent(value):
        return MISSING
    size = abs(value)
    if size == 0 or not 1e-5 <= size < 1e9:
        return f"{'−' if value < 0 else ''}{size:.{digits}g}"
    return f"{value:.{max(digits - 1 - math.floor(math.log10(size)), 0)}f}".replace("-", "−")


def fixed(value: Any, decimals: int) -> str:
    return MISSING if absent(value) else f"{value:z.{decimals}f}".replace("-", "−")


def percent(share: Any, decimals: int = 0, sign: str = "+") -> str:
    if absent(share):
        return MISSING
    rounded = round(100 * share, decimals) + 0.0
    return f"{rounded:{sign if rounded else ''}.{decimals}f}%".replace("-", "−")


def interval(low: Any, high: Any, digits: int = 4) -> str:
    return MISSING if absent(low) else f"{number(low, digits)} to {number(high, digits)}"


def degrees(low: float, high: float) -> str:
    """A range of angles, or one if its ends read the same."""
    return " to ".join(dict.fromkeys(f"{fixed(each, 1)}°" for each in (low, high)))


def tie(share: float) -> str:
    return {"0": "δ = 0", "1": "δ = φ"}.get(f"{share:.3g}", f"δ = {share:.3g}φ")


def misfit(value: Any, weighted: bool) -> str:
    return f"{number(value, 2)} σ" if weighted else percent(value, 1, sign="")


def fit_quality(value: Any, weighted: bool) -> str:
    return f"RMS misfit {misfit(value, weighted)}"


def count(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listing(items: Iterable[str], most: int = 12) -> str:
    """``a, b and c``; a long list ends in how many more there are."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def describe(case: Case) -> str:
    """A case in one line, leaving out what is zero."""
    wall, ground = case.wall, case.ground

    def by_layer(name: str) -> str:
        return "/".join(f"{getattr(span.layer, name):.4g}" for span in case.spans)

    deltas = [span.delta for span in case.spans]
    if len(set(deltas)) == 1:
        deltas = deltas[:1]
    parts = [
        (True, f"{case.state}, {wall.movement}, H = {wall.height:.4g} m"),
        (True, f"γ = {by_layer('unit_weight')} kN/m³, φ = {by_layer('phi')}°"),
        (any(s.layer.cohesion for s in case.spans), f"c = {by_layer('cohesion')} kPa"),
        (wall.displacement is not None, f"moved {1000 * (wall.displacement or 0):.4g} mm"),
        (wall.pivot_depth is not None, f"pivot at {wall.pivot_depth or 0:.4g} m"),
        (any(s.layer.ocr != 1 for s in case.spans), f"OCR = {by_layer('ocr')}"),
        *((s.layer.k0, f"K0 = {s.layer.k0 or 0:.4g} from {s.top:.4g} m") for s in case.spans),
        (True, f"δ = {'/'.join(f'{each:.4g}' for each in deltas)}°"),
        (wall.adhesion, f"adhesion {wall.adhesion:.4g} kPa"),
        (ground.surface, f"{count(len(ground.surface), 'break')} in the surface"),
        (ground.lines, count(len(ground.lines), "line load")),
        (case.box.length, f"a fixed face at {case.box.length or 0:.4g} m"),
        (case.box.floor, "a rigid floor"),
        (wall.batter, f"batter {wall.batter:.4g}°"),
        (ground.slope, f"slope {ground.slope:.4g}°"),
        (ground.surcharge, f"q = {ground.surcharge:.4g} kPa"),
        (ground.strips, count(len(ground.strips), "strip load")),
        (ground.water_depth is not None, f"water at {case.water_depth:.4g} m"),
        (case.seismic.kh, f"kh = {case.seismic.kh:g}"),
        (case.seismic.kv, f"kv = {case.seismic.kv:g}"),
    ]
    return ", ".join(text for shown, text in parts if shown).replace(" -", " −")
