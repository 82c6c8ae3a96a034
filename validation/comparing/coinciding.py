"""Methods that give the same numbers."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

# Numbers are the same if they agree to this share, which is the accuracy of a searching method.
SAME = 5e-4


def coinciding_groups(numbers: Mapping[str, ArrayLike]) -> list[list[str]]:
    """Group the names whose numbers agree, and are missing in the same places."""
    arrays = {name: np.asarray(values, dtype=float) for name, values in numbers.items()}
    groups: list[list[str]] = []
    for name, own in arrays.items():
        # A number that is next to nothing beside the others is compared with those.
        least = SAME / 100 * np.abs(own[np.isfinite(own)]).max(initial=0.0)
        for group in groups:
            if np.allclose(own, arrays[group[0]], SAME, least, equal_nan=True):
                group.append(name)
                break
        else:
            groups.append([name])
    return groups
