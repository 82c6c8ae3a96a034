"""What a column's heading says: its role and its unit."""

import re
import unicodedata
from dataclasses import dataclass

from ..units import UNITS, find_unit

_ROLES = {
    "uncertainty": r"uncertaint|^±|^\+/?-|\b(std|sd|stdev|error)\b|误差|不确定",
    "": r"pore|water|vertical (stress|pressure)|shear|σ ?v\b|sigma ?v\b|孔隙|水压|竖向|剪",
    "pressure": r"pressure|stress|pression|presi[oó]n|druck|σ|sigma|^p ?[ahpx]?$"
    r"|压力|壓力|应力|土圧",
    "elevation": r"elevation|^elev\b|标高|高程",
    "height": r"above (the )?(base|foot|toe|bottom)|^height$|^höhe$|^高度$|距墙底|离墙底",
    "depth": r"depth|^z$|tiefe|profondeur|profundidad|深",
    "series": r"^(series|test|curve|run)( id| no\.?)?$",
}
_RATIO = re.compile(r"(.+?)\s*/\s*\(?\s*(h|(?:γ|gamma)\s*[*·⋅×]?\s*h)\s*\)?\s*(\[-\]|\(-\))?", re.I)
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")


@dataclass(frozen=True)
class Heading:
    """``role`` is empty when the heading does not say. ``unit`` is as it was spelt."""

    title: str = ""
    role: str = ""
    unit: str = ""


def read_heading(title: str, under: str = "") -> Heading:
    """Interpret a heading, and the cell under it if the table has a row of units."""
    name, unit = _split(unicodedata.normalize("NFKC", title).lstrip("# ").strip())
    under = unicodedata.normalize("NFKC", under).strip()
    if under.strip("()[]-"):
        unit = under[1:-1] if under[0] in "([" else under
    name = " ".join(name.casefold().replace("_", " ").split())
    role = next((role for role, words in _ROLES.items() if re.search(words, name)), None)
    if role is None and find_unit(unit) in UNITS["stress"]:
        role = "pressure"
    return Heading(title, role or "", unit)


def _split(text: str) -> tuple[str, str]:
    text = text[:200]
    if ratio := _RATIO.fullmatch(text):
        return ratio[1], "H" if ratio[2].lower() == "h" else "gamma*H"
    if bracketed := _BRACKETED.fullmatch(text):
        return bracketed[1], bracketed[2]
    for cut in re.finditer(r"\s+in\s+|[/,_\s]+", text):
        if find_unit(text[cut.end() :]) not in (None, "H", "ratio"):
            return text[: cut.start()], text[cut.end() :].replace("_", "/")
    name, slash, unit = text.partition("/")
    return (name, unit) if slash else (text, "")
