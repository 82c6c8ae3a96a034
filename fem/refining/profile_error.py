"""The error of a profile at each depth, from how much it changes with the mesh and the modelling.

No bound holds for a profile. ``benchmarks/profiles.py`` measures how often the band covers the
change on a mesh three or four times as fine.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...solvers.result import Profile, Result

# A change counts over this share of the wall, above and below the depth at which it is found.
NEARBY = 0.05
# Two meshes may agree by chance, so the band also has a share of the profile's root mean square.
LEAST, LEAST_WITHOUT_DILATION = 0.01, 0.035
_SHARES = np.linspace(0, 1, 201)


def with_band(result: Result, pairs: Sequence[Sequence[Result]], least: float = LEAST) -> Result:
    """Give the result's profile an ``error``. Each pair of results differs in one assumption."""
    own = result.profile
    assert own is not None
    depths = own.depth[-1] * _SHARES
    is_near = np.abs(own.depth[:, None] / own.depth[-1] - _SHARES) <= NEARBY
    squares = np.zeros_like(own.depth)
    for pair in pairs:
        first, second = (each.profile.at(depths) for each in pair if each.profile)
        squares += np.where(is_near, (first - second) ** 2, 0.0).max(axis=1)
    error = np.sqrt(squares) + least * np.sqrt(np.mean(own.at(depths) ** 2))
    error[0] += abs(own.pressure[1] - own.pressure[0]) / 2  # the top's is a mean over half an edge
    return replace(result, profile=Profile(own.depth, own.pressure, error=error))
