"""What the names over a column say, in a table that has a row for each test."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ....solvers.parameters import KEYS
from ...units import find_unit
from ..table_recipe import COEFFICIENTS, VALUES, dimension, is_of_the_case
from .headers import name_and_unit
from .vocabulary import OTHER_QUANTITIES, THEORY, plain

# Headers other than a key's own name and symbol, as ``letters_of`` gives them. The first wins.
_HEADERS = {
    "name": r"(test|run|case|experiment)(id|no|nr|name|number)?|id|name|no|nr|试验(编号)?|编号",
    "reference": r"(ref|reference|source|citation|author|paper|study|publication)s?(year)?|文献",
    "group": r"group",
    "note": r"(note|remark|comment)s?|备注",
    "excluded": r"exclu(ded?|sion)(because|reason)?|reason(for)?exclu(ded|sion)",
    "state": r"(limit|pressure)?state|activepassive|状态",
    "movement": r"(wall)?(mode|movement)+(type)?|位移模式",
    "height": r"墙高",
    "unit_weight": r"(soil|dry|bulk)?unitweight|gamma(d|dry)|重度",
    "phi": r"(soil|peak)?(angle)?(internal)?friction(angle)?|phi(p|peak)|内摩擦角",
    "delta": r"(angle)?(wall|interface)friction(angle)?",
    "slope": r"beta|slopeangle|(backfill|ground|surface)(slope|inclination)(angle)?",
    "displacement": r"s",
    "resultant": r"hh|resultantheight|heightresultant|pointapplication|作用点(高度)?",
    "moment": r"(overturning)?moment|力矩",
    "slip_angle": r"(slip|failure|rupture)(plane|surface)?angle",
}
_THRUST = re.compile(
    r"(?P<word>(?:pressure)?coefficient|thrust|force|load|resultant(?:force|thrust)?|合力)?"
    r"(?:(?P<symbol>[kpf])(?P<state>[ap0o])?e?(?P<across>h)?)?"
)
_STATES = {"a": "active", "p": "passive", "0": "at-rest", "o": "at-rest"}
_ABOUT_A_THRUST = r"horiz(ontal)?|cosdelta|inclined|total|active|passive|lateral|earth"
_SPREAD = re.compile(
    r"(expanded )?uncertainty( k ?= ?[\d.]+)?|±|\+/?-|(?<![\w.])[1-4](\.\d+)? ?σ"
    r"|(?<![a-z])(^[1-4] ?)?(sd|st\.? ?dev|std( dev)?|standard deviation)(?![a-z])",
    re.I,
)
_FILLER = {"measured", "meas", "observed", "experimental", "exp", "value", "of", "the"}
_GREEK = str.maketrans(
    {"φ": "phi", "Φ": "phi", "δ": "delta", "γ": "gamma", "β": "beta", "ψ": "psi", "ν": "nu"}
)


@dataclass(eq=False)
class Header:
    """A column's ``name`` without its unit, and the ``roles`` that it may have until it is settled.

    Its ``handle`` is what an option can call it.
    """

    title: str
    name: str
    unit: str
    roles: tuple[str, ...]
    number: int = 0
    handle: str = ""

    @property
    def state(self) -> str | None:
        """The state that the name of a measured value gives, as Ka does."""
        letters = letters_of(self.name)
        if named := re.search("active|passive", letters):
            return named[0]
        found = _THRUST.fullmatch(re.sub(_ABOUT_A_THRUST, "", letters))
        return _STATES.get(found["state"]) if found else None

    def owner(self, headers: list["Header"], is_stated: bool) -> "Header":
        """Return the column whose uncertainty this is: the one it names, or that on its left."""
        name = _SPREAD.sub(" ", self.name).strip(" ()_,.%")
        numbers = [each for each in headers if dimension(each.roles[0])]
        found = [each for each in numbers if letters_of(each.name) == letters_of(name)]
        found = found or [each for each in numbers if each.roles[0] in _meanings(name)]
        if not found and (is_stated or not letters_of(name)):
            found = [each for each in numbers if each.number == self.number - 1]
        if not found:
            raise ValueError("is an uncertainty, but neither names its column nor follows it")
        return min(found, key=lambda each: abs(each.number + 1 - self.number))


def read_header(names: Sequence[str], number: int = 0) -> Header:
    """Read the names over a column, of which the lowest that is no unit says what it holds."""
    texts = [" ".join(text.split()) for text in names if text.strip("()[]-– ")]
    words, unit = list[str](), ""
    for text in texts:
        name, spelling = name_and_unit(unicodedata.normalize("NFKC", text)[:200])
        unit = spelling.strip("-– ") or unit
        if not words or (name and text != "%"):
            words.append(name.rstrip("/") or text)
    if words and not letters_of(words[-1]) and not _SPREAD.search(words[-1]):
        words[-2:] = [" ".join(words[-2:])]  # as "measured" is, under K
    title, name = ", ".join(texts), words[-1] if words else ""
    roles = _meanings(name) or _meanings(" ".join(words))
    if unit and not find_unit(unit) and (_meanings(unit) == roles or not letters_of(unit)):
        unit = "%" if unit == "%" else ""  # as in "Friction angle (φ)" and "K (measured)"
    if _SPREAD.search(title):
        roles = ("uncertainty",)
    elif find_unit(unit) == "H" and (name == "h" or "h/H" in texts):
        roles = ("resultant",)
    elif unit and roles == ("movement",):
        roles = ("displacement",)
    elif unit and re.fullmatch(r"(dry|bulk)?(density|ρd?|rhod?)", letters_of(name)) and "/" in unit:
        roles = ("unit_weight",)
    if roles and roles[0] in VALUES and re.search(OTHER_QUANTITIES[THEORY], plain(title)):
        roles = ()
    return Header(title, name, unit, roles, number)


def letters_of(name: str) -> str:
    """Reduce a name to its letters and digits, with Greek spelt out and idle words left out."""
    words = re.findall(r"[^\W_]+", plain(unicodedata.normalize("NFKC", name).translate(_GREEK)))
    return "".join(word for word in words if word not in _FILLER)


def _declared_names() -> dict[str, str]:
    """Return each key of a case by its place, its name and its symbol.

    A symbol of one letter keeps its capital, since e is a void ratio and h is not H.
    """
    found = {}
    for key in KEYS.values():
        found[letters_of(" ".join([*key.table, str(key.field)]))] = key.name
        found[key.label if re.fullmatch("[A-Za-z]", key.label) else letters_of(key.label)] = (
            key.name
        )
        if not (key.is_listed and key.label.endswith(f" {key.name}")):  # a "load" is a thrust
            found[letters_of(key.name)] = key.name
    return found


_DECLARED = _declared_names()


def _meanings(name: str) -> tuple[str, ...]:
    """Return the roles that a name may have. It may be words and then a symbol, or the reverse."""
    words = name.replace(",", " ").split()[:8]
    for gap in range(1, len(words)):
        first, second = _meanings_of(" ".join(words[:gap])), _meanings_of(" ".join(words[gap:]))
        if shared := tuple(role for role in first if role in second):
            return shared
    return _meanings_of(name)


def _meanings_of(name: str) -> tuple[str, ...]:
    letters = letters_of(name)
    symbol = name.strip("'′’ ")
    if symbol == "h":
        return "resultant", "height"
    if letters in ("kh", "k0", "ko") and "K" in name:
        return "K_horizontal", letters.replace("o", "0")
    if is_of_the_case(name.casefold()) and "." in name:
        return (name.casefold(),)
    if key := _DECLARED.get(symbol) or (len(letters) > 1 and _DECLARED.get(letters)):
        return (key,)
    for role, pattern in _HEADERS.items():
        if re.fullmatch(pattern, letters):
            return (role,)
    found = _THRUST.fullmatch(re.sub(_ABOUT_A_THRUST, "", letters))
    if not (found and found[0]):
        return ()
    is_a_coefficient = found["symbol"] == "k" or "coefficient" in letters
    horizontal, inclined = COEFFICIENTS if is_a_coefficient else ("thrust", "thrust_inclined")
    if "inclined" in letters:
        return (inclined,)
    if found["across"] or re.search("horiz|cosdelta", letters):
        return (horizontal,)
    return horizontal, inclined
