"""The unit and the symbol of each number of a case, by its key."""

_UNITS = {
    "m": (
        "height",
        "thickness",
        "water_depth",
        "start",
        "width",
        "pivot_depth",
        "displacement",
        "surface",
        "length",
        "box_length",
        "line_start",
        "strip_start",
        "strip_width",
        "distance",
        "rise",
    ),
    "kN/m": ("load",),
    "kN/m³": ("unit_weight", "saturated_unit_weight", "water_unit_weight"),
    "kPa": ("cohesion", "surcharge", "pressure", "strip_pressure", "young_modulus", "adhesion"),
    "°": ("phi", "delta", "dilation", "batter", "slope", "box_delta"),
}


def unit(name: str) -> str:
    """Empty for a pure number or an option."""
    return next((k for k, keys in _UNITS.items() if name.partition(".")[0] in keys), "")


def label(name: str) -> str:
    """A parameter's name and unit, for an axis."""
    kind, _, number = name.partition(".")
    symbols = {"phi": "φ", "delta": "δ", "cohesion": "c", "young_modulus": "E"}
    symbol = symbols.get(kind, kind.replace("_", " ")) + number
    return f"{symbol} ({unit(name)})" if unit(name) else symbol
