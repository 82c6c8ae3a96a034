"""Every word that the proposer understands. Any other word in a header is reported as unknown.

Each entry is a regular expression for text that ``plain`` has been through.
"""

import re
import unicodedata

from ...quantities import PRESSURE
from ..recipe import CURVES

# A name such as "height of the resultant" names a load too, so the loads are tried last.
_CURVES = sorted(CURVES.values(), key=lambda quantity: bool(quantity.load_unit))
DEVIATION = r"(?:σ|sigma|s\.?d|std|st\.? ?dev|standard deviation)s?(?![a-z])"
# An uncertainty of several standard deviations.
EXPANDED = r"expanded|confidence|\bci\b|\b(ci|u) ?9\d|扩展"
IDENTIFIER = (
    r"^(no|nr|n|id|index|#|point|cell|sensor|gauge|transducer|channel|record|scan|node"
    r"|序号|编号|测点)\.?( id| no\.?| name| number)?$"
)
# The first role that a name matches is its own.
ROLES = {
    "uncertainty": r"uncertaint|^±|^\+/?-|\b(std|sd|stdev|error|deviation)\b|误差|不确定|标准差"
    rf"|^[1-4](\.\d+)? ?{DEVIATION}$",
    **{quantity.role: quantity.header_words for quantity in _CURVES},
    "coefficient": r"^k ?[0ahp]?$|coefficient|系数|係数",
    PRESSURE.role: PRESSURE.header_words,
    "displacement": r"displ|^disp\b|movement|translation|^[sδ]$|verschieb|d[ée]placement|位移|変位"
    r"|변위|перемещ",
    "height": r"(above|from|over|to) (the )?(wall )?(base|foot|toe|bottom|heel|floor)"
    r"|upward|^height$|^höhe$|^高度$|^высота$|距墙底|离墙底",
    "elevation": r"elevation|^el(ev)?\b|标高|高程",
    "depth": r"depth|^z$|(below|from) (the )?(top|surface|crest)|tiefe|profondeur|profundidad|深"
    r"|깊이|심도|глубин",
    "stage": r"^(stage|state|step|phase|阶段|工况)( id| no\.?)?$",
    "series": r"^(series|test|curve|run)( id| no\.?| name)?$",
    # An instrument that gives the displacement, if no column is called that.
    "gauge": r"lvdt|\bdial\b|\bstroke\b|\btravel\b",
    "time": r"\btime|\bdate|elapsed|^x value$|时间",
    "label": rf"{IDENTIFIER}|remark|comment|note|status|temp|moisture|density|void|batt|备注",
}

# Other quantities, which are understood and left out, each with the reason.
THEORY = "a theory's values"
OTHER_QUANTITIES = {
    THEORY: r"theor|rankine|coulomb|jaky|boussinesq|terzaghi|janssen|handy|paik|dubrova|caquot"
    r"|eurocode|calc|predict|comput|simul|numeric|analytic|\bfe[ma]?\b|plaxis|abaqus|\bdem\b|design"
    r"|\bfit|expected|estimat|berechn|理论|理論|计算|計算|朗肯|库仑|模拟|расч|теор",
    "not the pressure on the wall": r"pore|water|hydrost|vertical|overburden|geostatic|surcharge"
    r"|applied|shear|tangential|base pressure|bearing|atmos|barom|\bair\b|suction|cohesion|strength"
    r"|modulus|confining|pi[eé]zo|tensiomet|\b(ppt|pwp|pwc)(?![a-z])|mises|tresca|deviator"
    r"|octahedr|invariant|principal (stress|\w+ stress)|(max|min|mid)\w*\.? principal|settlement"
    r"|friction(al)? (force|stress|load)|^(wall |side |skin |base )?friction$|\bf ?[vs]\b"
    r"|(σ|sigma|\bs|\bp) ?['′]? ?[vz][0o]?['′]?\b|^γ ?[*·×]? ?[zh]$"
    r"|^(u|τ|tau|q|c|[cs] ?u|q ?c)0?$|τ|vertikal|porenw"
    r"|孔隙|水压|水圧|竖向|垂直|鉛直|自重|剪|вертик",
    "a relative or derived value": r"(relative|normali[sz]ed) (?!depth|height|disp|elev)|percent"
    r"|\bcov\b|increment|change|differen|residual|excess|gradient|\blog|\bln\b|cumul"
    r"|^(δ|delta) ?(p|σ|sigma)|相对误差|增量",
    "a seismic coefficient": r"(seismic|acceleration) coefficient",
    "a size of the wall or the test": r"(wall|fill|crack|embed\w*|excavation|total) (height|depth)",
}
# Names that mean the horizontal load in some programs and laboratories, and not in others.
DOUBTFUL = re.compile(
    r"(σ|sigma|\bsig|\bs)[ ,.'′-]*(y|yy|zz|xy|xz|yz|t|12|13|22|23|33)\b|\bf ?[yzt]\b"
    r"|\b(pp|pw|pz|u ?w?) ?\d*\b|\bp ?['′]|mean (effective )?stress"
    r"|^(?!.*(above|from|over|\bto\b|about|rotat|moment|thrust|force|load))"
    r".*\b(base|floor|footing|foundation|free.field)\b"
)
# Numbered so, a stress is a principal one, unless it is a cell's and has a depth.
PRINCIPAL = re.compile(r"(σ|sigma|\bsig)[ '′]*[123]\b")

# The words of the roles, and those that change nothing about a role.
_WORDS = """
uncertainty uncertainties std sd stdev standard dev error deviation height point position
resultant application thrust force load cell cells moment overturning coefficient k ka kp kh ko
pressure pressures stress stresses pression presion presión druck erddruck kraft sigma sig
displacement displ disp movement translation verschiebung déplacement deplacement above below from
over to the of at on in and wall base foot toe bottom heel floor top surface crest upward upwards
höhe elevation elev el depth tiefe profondeur profundidad stage state step phase series test curve
run lvdt dial stroke travel gauge sensor transducer channel ch no nr id earth soil contact sand
backfill lateral horizontal normal total active passive rest initial final measured measurement
experiment experimental observed recorded reading readings data corrected mean average avg smp
about after relative normalised normalized epc ep pc tpc a b c d h n p s x z xx ph pa px pn sh sx
sxx fh fx fn gamma des terres mm cm m um ft kpa mpa σ σh σx σxx σn σa σp γ γz γh δ μm
"""
_KNOWN = frozenset(_WORDS.split())
_OTHER_SCRIPTS = (
    r"深度|深さ|高度|标高|高程|距墙底|离墙底|[压壓应應]力|土圧|位移|変位|合力|推力|力矩|弯矩|作用点"
    r"|[系係]数|误差|标准差|水平|侧向|实测|试验|実測|静止|主动|被动|墙体?|土|깊이|심도|토압|변위|수평"
    r"|глубин\w*|давлен\w*|перемещ\w*|высота|грунта|боковое"
)
# Names that say of a column that it is the measurement.
MEASURED = re.compile(r"meas|exper|observ|test|reading|recorded|actual|correct|mess|实测|试验|実測")

# Labels of rows that hold numbers, but no readings.
SUMMARY = re.compile(
    r"(mean|average|avg|ave|sum|total|min(imum)?|max(imum)?|median|st\.? ?dev|std|sd|thrust"
    r"|resultant|mittel(wert)?|summe|moyenne|平均值?|合计|总计|最[大小]值?|среднее)\b.{0,12}"
)
CALIBRATION = re.compile(
    r"\b(re-?)?zeros?\b(?! disp| move)|offset|\btare|baseline|calib|^cal\b|factor|\bgain"
    r"|sensitivity|\bserial|^s/n|\brange\b|capacity|excitation|multiplier|\bscale\b|标定|系数|零点"
)
# Labels of rows that are readings, though they stand among times or numbered cells.
READING = re.compile(
    r"\b(start|begin|initial|rest|before|after|end|final|peak|limit|active|passive|failure|top"
    r"|upper|mid|middle|lower|bottom|base|toe|heel|foot|surface|crest)\b"
)


def plain(text: str) -> str:
    """Fold a name's case, width and underscores."""
    return " ".join(unicodedata.normalize("NFKC", text[:200]).casefold().replace("_", " ").split())


def meaning(entries: dict[str, str], name: str) -> str:
    """Return the key of the first entry that a name matches, or an empty string."""
    return next((key for key, words in entries.items() if re.search(words, name)), "")


def unknown_words(name: str) -> list[str]:
    """Return the words of a name that are not in this vocabulary."""
    words = re.findall(r"[^\W\d]+", re.sub(_OTHER_SCRIPTS, " ", name))
    of_a_quantity = "|".join(quantity.header_words for quantity in _CURVES)
    return [word for word in words if not (word in _KNOWN or re.fullmatch(of_a_quantity, word))]
