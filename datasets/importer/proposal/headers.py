"""What the names over a column say: its role and unit, and any position or stage of its own."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...formats.points import AXES
from ...units import UNITS, find_unit
from ..recipe import MEASURED, PER_WIDTH, Size
from .vocabulary import DEVIATION, EXPANDED, OTHER_QUANTITIES, ROLES, meaning, plain, unknown_words

_LENGTH = r"(?:mm|cm|um|μm|m|ft|in)\b"
_NUMBER = r"(?<![\w.])[-−]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e-?\d+)?"
_FACTOR = re.compile(r"(?:[×*]|\bx)\s*1[0e]|10\s*(?:\^|\*\*|[-−]\d)|/\s*100*\b|\b1e[-+]?\d", re.I)
_RATIO = re.compile(
    r"(.+?)\s*/\s*\(?\s*(h|(?:γ|gamma)\s*[*·⋅×]?\s*[hz])\s*\)?\s*,?\s*(?:[(\[]?([-%‰])[)\]]?)?",
    re.I,
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_POSITION = re.compile(
    rf"(?:(?<![a-z])(?P<word>[a-z]+(?:/h)?)\.?\s*[=:]?\s*\+?)?(?P<size>{_NUMBER})"
    rf"\s*(?P<unit>{_LENGTH})?"
)
_STAGE = re.compile(
    rf"(?:(?P<name>[sδdux]|disp\w*\.?|movement|位移)(?P<over>\s*/\s*h)?\s*[=:]?\s*|at |after |@ ?)?"
    rf"(?P<size>{_NUMBER})\s*(?P<unit>{_LENGTH}|%\s*h?|‰\s*h?|h)?"
)
# In "Cell 2 SD" the number is the cell's.
_COVERAGE = re.compile(
    rf"\bk ?= ?({_NUMBER})|(?:(?:^|[±(\[,]|\+/?-|uncertainty|error) ?|\s(?=[\d.]+[^\s\d.]))"
    rf"([1-6](?:\.\d+)?) ?[-×x*]? ?{DEVIATION}"
)
_AT_REST = re.compile(r"(at[- ]?)?rest|initial|k ?0|静止|ruhe(druck)?")
_FILLER = re.compile(r"\b(earth|lateral|horizontal|measured|pressure|stress|stage|state|p)\b|σ ?h?")
# What the word before a cell's position makes it. After the others it may be measured any way.
_AXIS_AFTER = {
    **dict.fromkeys(("z", "z/h", "d", "depth"), "depth"),
    **dict.fromkeys(("elevation", "elev", "el", "level", "lvl", "rl"), "elevation"),
    **dict.fromkeys(("h", "y", "x", "b", "l"), ""),
    "height": "height",
}


@dataclass(frozen=True)
class Heading:
    """``role`` is empty if the names do not say, and ``unit`` is as it was spelt.

    A column that holds an ``other`` quantity has the reason there. One that ``has_a_factor`` has
    something such as ×10 in its name. ``words`` are its names without their units.
    """

    title: str = ""
    role: str = ""
    unit: str = ""
    other: str = ""
    has_a_factor: bool = False
    words: str = ""

    @property
    def unknown(self) -> list[str]:
        """Its words that are not in the vocabulary."""
        return unknown_words(self.words)

    @property
    def coverage(self) -> float | None:
        """How many standard deviations an uncertainty is; ``None`` if several, but not how many."""
        if found := _COVERAGE.search(plain(self.title)):
            return _number(found[1] or found[2]) or None
        return None if re.search(EXPANDED, plain(self.title)) else 1.0


class Place(NamedTuple):
    """Where a cell is on the wall."""

    axis: str
    size: Size


def read_heading(names: Sequence[str], unit_label: str = "") -> Heading:
    """Read the rows of a header over one column. The lowest that has a role or a unit gives it."""
    names = list(dict.fromkeys(filter(None, names)))
    texts = [unicodedata.normalize("NFKC", name)[:200].strip() for name in reversed(names)]
    words, units = [], []
    for text in filter(None, [*texts, unit_label]):
        name, unit = name_and_unit(text.replace("+/-", "±"))
        words.append("seismic coefficient" if re.fullmatch("k_?[hv]", name) else plain(name))
        units += [unit] if unit.strip("- ") else []
    unit = max(units, key=_is_unit, default="")
    role = _role(words, unit)
    has_a_factor = any(map(_FACTOR.search, texts))
    other = _other_quantity(role, words, unit)
    if role == "uncertainty" and ("%" in "".join(names) or find_unit(unit) in UNITS["length"]):
        other = "not an uncertainty in the measurement's unit"
    remarks = [plain(each) for each in units if each != unit and not _is_unit(each)]
    return Heading(", ".join(names), role, unit, other, has_a_factor, " ".join(words + remarks))


def whole_wall_unit(spelling: str) -> str | None:
    """Return the name of a unit of force or moment that is not per unit of width."""
    letters = re.sub(r"[\s*·⋅.-]", "", spelling).casefold()
    return next((unit for unit in PER_WIDTH if unit.replace("*", "").casefold() == letters), None)


def _is_unit(text: str) -> bool:
    return bool(find_unit(text) or whole_wall_unit(text))


def _role(words: list[str], spelling: str) -> str:
    """Return the role that the words give, unless the unit says more."""
    role = next(filter(None, (meaning(ROLES, name) for name in words)), "")
    unit = find_unit(spelling)
    if role in ("", "label", "series", "stage", "coefficient", "pressure", *AXES):
        if unit == "gamma*z":
            return "coefficient"
        if unit in UNITS["pressure"]:
            return "pressure"
    whole = whole_wall_unit(spelling)
    is_a_force = unit in UNITS["force"] or (whole and PER_WIDTH[whole] in UNITS["force"])
    return "thrust" if role in ("", "pressure") and is_a_force else role


def _other_quantity(role: str, words: list[str], unit: str) -> str:
    # A row above that of the role may be about the whole test, unless it is over a measurement.
    if role in ("", "gauge", "uncertainty", *MEASURED) and role != "resultant":
        names = [*words, plain(unit)]
    else:
        names = [name for name in words if meaning(ROLES, name) == role]
    return next(filter(None, (meaning(OTHER_QUANTITIES, name) for name in names)), "")


def name_and_unit(text: str) -> tuple[str, str]:
    """Part a name from its unit. Either may be empty."""
    bare = text.strip("[]")
    if text.casefold() != "h" and (find_unit(bare) or bare in ("kN", "kgf", "kNm")):
        return "z" if text.startswith("z/") else "", bare
    if ratio := _RATIO.fullmatch(text):
        name, over, share = ratio.groups("")
        over = "H" if over.lower() == "h" else f"gamma*{over[-1].replace('h', 'H')}"
        return name, share.strip("-") + over
    if bracketed := _BRACKETED.fullmatch(text):
        return _before_brackets(*bracketed.groups())
    inside = _BRACKETED.match(text)
    if inside and find_unit(inside[2]):
        return f"{inside[1]} {text[inside.end() :]}", inside[2]
    return _without_brackets(text)


def _before_brackets(before: str, inside: str) -> tuple[str, str]:
    name, unit = name_and_unit(before)
    is_a_remark = unit or re.search(r"[^\W\d]{5}|=|\d[ σ]|\dSD", inside)  # such as (from base)
    if is_a_remark and not (find_unit(inside) or _FACTOR.search(inside)):
        return f"{name} {inside}", unit
    return before, inside


def _without_brackets(text: str) -> tuple[str, str]:
    for gap in re.finditer(r"\s+in\s+|[/,_\s]+", text):
        name, rest = text[: gap.start()], text[gap.end() :]
        unit = find_unit(rest)
        is_a_position = name[-1:].isdigit() and unit in UNITS["length"]
        if (unit not in (None, "H", "ratio") and not is_a_position) or rest == "kN":
            return name, rest.replace("_", "/")
    name, slash, unit = text.partition("/")
    return (name, unit) if slash and "=" not in unit else (text, "")


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def bare_number(name: str) -> float | None:
    """Return the number that a name is, if it is nothing more."""
    return _number(plain(name)) if re.fullmatch(_NUMBER, plain(name)) else None


def places_in(name: str) -> list[Place]:
    """Return each position in the name of a cell's column, as in ``P1 z=0.2m (kPa)``.

    One that is called a depth, a height or an elevation leaves no doubt about any other length.
    """
    named: list[Place] = []
    others: list[Place] = []
    for found in _POSITION.finditer(plain(name)):
        word, size = found["word"], _number(found["size"])
        unit = "H" if word == "z/h" else found["unit"]
        axis = _AXIS_AFTER.get(word, "depth")
        if not (unit and axis):
            continue
        if unit != "H" and re.search(ROLES["height"], plain(name)):
            axis = "height"
        (named if word in _AXIS_AFTER else others).append(Place(axis, Size(size, unit)))
    return list(dict.fromkeys(named or others))


def displacement_in(name: str) -> Size | None:
    """Read a stage's name if it is a displacement and no more, as ``S/H = 0.1%`` or ``at rest``."""
    text = _BRACKETED.sub(_without_pressure_unit, plain(name))
    text = re.sub(r"\b[km]?pa$", "", _FILLER.sub("", text)).strip(" ,:")
    if _AT_REST.fullmatch(text):
        return Size(0.0, "mm")
    found = _STAGE.fullmatch(text)
    if not found:
        return None
    size, unit = abs(_number(found["size"])), found["unit"] or ""
    if unit[:1] in ("%", "‰"):
        return Size(size, unit[0] + "H")
    if found["over"]:
        return Size(size, unit or "H")
    is_the_walls_size = unit in ("m", "ft", "h") and not found["name"]
    is_only_numbered = not unit and text != plain(name)  # as is Stage 2
    return None if is_the_walls_size or is_only_numbered else Size(size, unit)


def _without_pressure_unit(bracketed: re.Match[str]) -> str:
    before, inside = bracketed.groups()
    return before if find_unit(inside) in UNITS["pressure"] else f"{before} {inside}"
