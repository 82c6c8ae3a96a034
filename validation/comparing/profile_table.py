"""Every method's profile on every test, as a table."""

import numpy as np
import pandas as pd

from .comparison import Comparison

COLUMNS = ("dataset", "test", "method", "depth", "pressure")
# Depths over the height. The foot is left out, since some theories are infinite there.
SHARES = np.r_[np.linspace(0, 0.975, 40), 0.99]


def profile_table(comparison: Comparison) -> pd.DataFrame:
    """Tabulate every profile in its test's own state, whether or not a pressure was measured."""
    rows = []
    for dataset in comparison.datasets:
        for test in dataset.tests:
            depths = SHARES * test.case.wall.height
            for method, result in comparison.results[dataset.id, test.id].items():
                if result.profile:
                    points = zip(depths, result.profile.at(depths), strict=True)
                    rows += [(dataset.id, test.id, method, *point) for point in points]
    return pd.DataFrame(rows, columns=COLUMNS).dropna()
