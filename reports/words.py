"""Numbers and lists as they read in a sentence or a table."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

MISSING = "–"


def absent(value: Any) -> bool:
    return value is None or math.isnan(value)


def number(value: Any, digits: int = 4) -> str:
    """Write a number to so many significant figures, with no exponent in the everyday range."""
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


def degrees(angles: Sequence[float]) -> str:
    """Write the range of some angles, or one angle if its ends read the same."""
    if not angles:
        return MISSING
    return " to ".join(dict.fromkeys(f"{fixed(end(angles), 1)}°" for end in (min, max)))


def slug(text: str) -> str:
    """Make a short part of a file's name from any text."""
    return "-".join(re.findall(r"[a-z0-9]+", text.lower()))[:40].strip("-") or "other"


def signed_degrees(angle: float) -> str:
    """Write a change of angle, with its sign."""
    return f"{angle:+z.1f}°".replace("-", "−")


def tie(share: float) -> str:
    return {"0": "δ = 0", "1": "δ = φ"}.get(f"{share:.3g}", f"δ = {share:.3g}φ")


def misfit(value: Any, weighted: bool) -> str:
    return f"{number(value, 2)} σ" if weighted else percent(value, 1, sign="")


def fit_quality(value: Any, weighted: bool) -> str:
    return f"RMS misfit {misfit(value, weighted)}"


def count(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listing(items: Iterable[str], most: int = 12) -> str:
    """Join items as ``a, b and c``. A long list ends in how many more there are."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
