"""The error of a profile at each depth, from its differences from those on other meshes.

No bound holds for a profile. The factors are set so that the band covers the change on a mesh three
or four times as fine; ``benchmarks/profiles.py`` measures how often it does.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...solvers.result import Profile, Result

# The band is this many times the largest difference within this share of the wall either way.
FACTOR, NEARBY = 1.0, 0.05
# Two meshes may agree by chance, so the band also has a share of the profile's root mean square.
LEAST, LEAST_WITHOUT_DILATION = 0.01, 0.035
_SHARES = np.linspace(0, 1, 201)


def with_band(result: Result, others: Sequence[Result], least: float = LEAST) -> Result:
    """The result with an ``error`` in its profile."""
    own = result.profile
    assert own is not None
    height = own.depth[-1]
    pressure = own.at(height * _SHARES)
    differences = [each.profile.at(height * _SHARES) - pressure for each in others if each.profile]
    near = np.abs(own.depth[:, None] / height - _SHARES) <= NEARBY
    largest = np.where(near, np.abs(differences).max(axis=0), 0.0).max(axis=1)
    error = FACTOR * largest + least * np.sqrt(np.mean(pressure**2))
    error[0] += abs(own.pressure[1] - own.pressure[0]) / 2  # the top's is a mean over half an edge
    return replace(result, profile=Profile(own.depth, own.pressure, error=error))
