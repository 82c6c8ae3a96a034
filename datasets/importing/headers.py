"""What the names over a column say: its role, its unit, and any depth or displacement of its
own."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..units import UNITS, find_unit

_THEORY = (
    r"theor|rankine|coulomb|jaky|boussinesq|terzaghi|janssen|handy|paik|dubrova|caquot|eurocode"
    r"|calc|predict|comput|simul|numeric|analytic|\bfe[ma]?\b|plaxis|abaqus|\bdem\b|design|\bfit"
    r"|expected|estimat|berechn|理论|理論|计算|計算|朗肯|库仑|模拟|расч|теор"
)
# Names that rule a column out, whatever else they say, each with the reason.
_QUALIFIERS = {
    "a theory's values": _THEORY,
    "not the pressure on the wall": (
        r"pore|water|hydrost|vertical|overburden|geostatic|surcharge|applied|shear|tangential|base "
        r"pressure|bearing|atmos|barom|\bair\b|suction|cohesion|strength|modulus|confining"
        r"|(σ|sigma|\bs|\bp) ?['′]? ?[vz][0o]?['′]?\b"
        r"|^γ ?[*·×]? ?[zh]$|^(u|τ|tau|q|c|[cs] ?u|q ?c)0?$"
        r"|vertikal|孔隙|水压|竖向|垂直|鉛直|自重|剪|вертик"
    ),
    "a relative or derived value": (
        r"(relative|normali[sz]ed) (?!depth|height|disp|elev)|percent|\bcov\b"
        r"|increment|change|differen|residual|excess|gradient|\blog|\bln\b|cumul"
        r"|^(δ|delta) ?(p|σ|sigma)|相对误差|增量"
    ),
    "a size of the wall or the test": r"(wall|fill|crack|embed\w*|excavation|total) (height|depth)",
}
_ROLES = {
    "uncertainty": r"uncertaint|^±|^\+/?-|\b(std|sd|stdev|error|deviation)\b|误差|不确定|标准差",
    "resultant": r"(height|point|position).*(resultant|application)|resultant.*height|作用点",
    "thrust": r"thrust|force|resultant|^load$|kraft|合力|推力",
    "moment": r"moment|力矩|弯矩",
    "coefficient": r"^k ?[0ahp]?$|coefficient|系数|係数",
    "pressure": r"pressure|stress|pression|presi[oó]n|druck|σ|sigma|^p ?[ahpx]?$"
    r"|压力|壓力|应力|應力|土圧|토압|давлен",
    "displacement": r"displ|^disp\b|movement|translation|^[sδ]$|verschieb|d[ée]placement|位移|変位"
    r"|перемещ",
    "height": r"(above|from|over|to) (the )?(wall )?(base|foot|toe|bottom|heel|floor)"
    r"|upward|^height$|^höhe$|^高度$|^высота$|距墙底|离墙底",
    "elevation": r"elevation|^elev\b|标高|高程",
    "depth": r"depth|^z$|(below|from) (the )?(top|surface|crest)|tiefe|profondeur|profundidad|深"
    r"|깊이|глубин",
    "stage": r"^(stage|state|step|phase|阶段|工况)( id| no\.?)?$",
    "series": r"^(series|test|curve|run)( id| no\.?| name)?$",
    "label": r"^(no|nr|n|id|index|#|point|cell|sensor|gauge|transducer|channel|序号|编号|测点)"
    r"\.?( id| no\.?| name| number)?$|remark|comment|note|status|temp|moisture|density|void|备注",
}
_LENGTH = r"(?:mm|cm|um|μm|m|ft|in)\b"
_NUMBER = r"(?<![\w.])[-−]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e-?\d+)?"
_SCALE = re.compile(r"(?:[×*]|\bx)\s*1[0e]|10\s*(?:\^|\*\*|[-−]\d)|/\s*100*\b|\b1e[-+]?\d", re.I)
_OVER = re.compile(
    r"(.+?)\s*/\s*\(?\s*(h|(?:γ|gamma)\s*[*·⋅×]?\s*[hz])\s*\)?\s*,?\s*(?:[(\[]?([-%‰])[)\]]?)?",
    re.I,
)
_BRACKETED = re.compile(r"(.*?)\s*[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_AT_DEPTH = re.compile(rf"(?:(?<![a-z])([a-z]+(?:/h)?)\s*([=:])?\s*)?({_NUMBER})\s*({_LENGTH})?")
_MOVED = re.compile(
    rf"(?:(?P<name>[sδdux]|disp\w*\.?|movement|位移)(?P<over>\s*/\s*h)?\s*[=:]?\s*|at |after |@ ?)?"
    rf"(?P<size>{_NUMBER})\s*(?P<unit>{_LENGTH}|%\s*h?|‰\s*h?|h)?"
)
_AT_REST = re.compile(r"(at[- ]?)?rest|initial|k ?0|静止|ruhe(druck)?")
_FILLER = re.compile(r"\b(earth|lateral|horizontal|measured|pressure|stress|stage|state|p)\b|σ ?h?")


class Size(NamedTuple):
    """A number in a name. ``unit`` is empty if it has none."""

    value: float
    unit: str


@dataclass(frozen=True)
class Heading:
    """``role`` is empty when the names do not say. ``unit`` is as it was spelt. A column with a
    ``qualifier`` is no measurement of ours, and one that is ``scaled`` has a factor in its name."""

    title: str = ""
    role: str = ""
    unit: str = ""
    qualifier: str = ""
    scaled: bool = False


def plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:200]).casefold().replace("_", " ").split())


def read_heading(names: Sequence[str]) -> Heading:
    """From the rows of a header. The lowest that has a role or a unit gives it."""
    names = list(dict.fromkeys(filter(None, names)))
    parts = [_split(unicodedata.normalize("NFKC", name)[:200].strip()) for name in reversed(names)]
    words = [plain(name) for name, _ in parts]
    units = [unit for _, unit in parts if unit.strip("- ")]
    unit = next((each for each in units if find_unit(each)), units[0] if units else "")
    role = next((found for name in words if (found := _first(_ROLES, name))), "")
    if (
        role in ("", "label", "series", "stage", "coefficient")
        and find_unit(unit) in UNITS["pressure"]
    ):
        role = "coefficient" if find_unit(unit) == "gamma*z" else "pressure"
    elif role == "pressure" and find_unit(unit) == "gamma*z":
        role = "coefficient"
    elif role in ("", "pressure") and find_unit(unit) in UNITS["force"]:
        role = "thrust"
    # A row above that of the role may be about the whole test, unless it is over a measurement.
    measured = role in ("", "pressure", "coefficient", "thrust", "moment", "uncertainty")
    said = [*words, plain(unit)] if measured else [w for w in words if _first(_ROLES, w) == role]
    qualifier = next((found for name in said if (found := _first(_QUALIFIERS, name))), "")
    if role == "uncertainty" and ("%" in "".join(names) or find_unit(unit) in UNITS["length"]):
        qualifier = "not an uncertainty in the measurement's unit"
    scaled = any(_SCALE.search(unicodedata.normalize("NFKC", name)) for name in names)
    return Heading(", ".join(names), role, unit, qualifier, scaled)


def _first(patterns: dict[str, str], name: str) -> str:
    return next((key for key, words in patterns.items() if re.search(words, name)), "")


def _split(text: str) -> tuple[str, str]:
    """A name and its unit; either may be empty."""
    if find_unit(text.strip("[]")) and text.casefold() != "h":
        return ("z" if text[:2] == "z/" else "", text.strip("[]"))
    if ratio := _OVER.fullmatch(text):
        over = "H" if ratio[2].lower() == "h" else f"gamma*{ratio[2][-1].replace('h', 'H')}"
        return ratio[1], ratio[3] + over if ratio[3] in ("%", "‰") else over
    if bracketed := _BRACKETED.fullmatch(text):
        inner, (name, earlier) = bracketed[2], _split(bracketed[1])
        remark = earlier or re.search(r"[^\W\d]{5}|=|\d ", inner)
        if find_unit(inner) or _SCALE.search(inner) or not remark:
            return bracketed[1], inner
        return f"{name} {inner}", earlier  # a remark, such as (from base)
    if (middle := _BRACKETED.match(text)) and find_unit(middle[2]):
        return f"{middle[1]} {text[middle.end() :]}", middle[2]
    for cut in re.finditer(r"\s+in\s+|[/,_\s]+", text):
        after_number = (
            text[: cut.start()][-1:].isdigit() and find_unit(text[cut.end() :]) in UNITS["length"]
        )
        if find_unit(text[cut.end() :]) not in (None, "H", "ratio") and not after_number:
            return text[: cut.start()], text[cut.end() :].replace("_", "/")
    name, slash, unit = text.partition("/")
    return (name, unit) if slash and "=" not in unit else (text, "")


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def bare_number(name: str) -> float | None:
    return _number(name) if re.fullmatch(_NUMBER, plain(name)) else None


def position_in(name: str) -> tuple[str, Size] | None:
    """The axis and position in the name of a cell's column, such as ``P1 z=0.2m (kPa)``."""
    for found in _AT_DEPTH.finditer(plain(name)):
        word, size = found[1] or "", _number(found[3])
        if word == "z/h":
            return "depth", Size(size, "H")
        if found[4] and word not in ("h", "y", "x", "b", "l"):  # those might be measured any way
            axis = _first(_ROLES, word) if word in ("height", "elevation", "elev") else "depth"
            if re.search(_ROLES["height"], plain(name)):
                axis = "height"
            return axis, Size(size, found[4])
    return None


def displacement_in(name: str) -> Size | None:
    """Where a stage's name is a displacement and no more, such as ``S/H = 0.1%`` or ``at rest``."""
    text = plain(name)
    text = _BRACKETED.sub(
        lambda m: m[1] if find_unit(m[2]) in UNITS["pressure"] else f"{m[1]} {m[2]}", text
    )
    text = re.sub(r"\b[km]?pa$", "", _FILLER.sub("", text)).strip(" ,:")
    if _AT_REST.fullmatch(text):
        return Size(0.0, "mm")
    found = _MOVED.fullmatch(text)
    if not found:
        return None
    unit = (found["unit"] or "").replace(" ", "")
    if unit[:1] in ("%", "‰"):
        unit = unit[0] + "H"
    elif found["over"] and not unit:
        unit = "H"
    elif unit in ("m", "ft", "h") and not found["name"]:
        return None  # more likely the size of the wall
    elif not unit and text != plain(name):
        return None  # Stage 2
    return Size(abs(_number(found["size"])), unit)
