"""K0: the horizontal over the vertical effective stress, in soil at rest."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..case import Layer
from ..result import Array
from .preconditions import friction


def at_rest_coefficient(phi: ArrayLike) -> Array:
    """Compute K0, for normally consolidated soil behind a wall that does not move.

    Parameters
    ----------
    phi : array_like
        The soil's angle of friction, from 0 to below 90 [°].

    Returns
    -------
    numpy.ndarray
        Horizontal over vertical effective stress [-].

    Raises
    ------
    NotApplicable
        If an angle is outside its range. The message gives the first such index.

    Notes
    -----
    ::

        K0 = 1 - sin(phi)

    References
    ----------
    .. [1] Liu Yongjian, lecture notes on soil mechanics, chapter 6 (in Chinese).

    Examples
    --------
    >>> from earthbench.solvers import at_rest_coefficient
    >>> print(f"{at_rest_coefficient(30):.3f}")
    0.500
    """
    return 1 - np.sin(friction(phi))


def stress_at_rest(soil: Layer, formula: str = "mayne-kulhawy") -> float:
    """Return a layer's own K0; or else one from its φ and OCR, which cannot pass Kp."""
    if soil.k0 is not None:
        return soil.k0
    return min(from_history(soil, formula), passive_limit(soil))


def from_history(soil: Layer, formula: str) -> float:
    """Return K0 from a layer's φ and OCR, with no limit."""
    normal = float(at_rest_coefficient(soil.phi))
    return float(normal * soil.ocr ** (1 - normal if formula == "mayne-kulhawy" else 0.5))


def passive_limit(soil: Layer) -> float:
    """Return Rankine's Kp, the most that K0 can be."""
    return math.tan(math.radians(45 + soil.phi / 2)) ** 2
