"""Tables that are drawn as line charts, with a line for each method."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class Chart:
    """Lines to draw: rows of ``panel``, ``method``, ``x`` and ``y``."""

    name: str
    caption: str
    x: str
    y: str
    rows: pd.DataFrame
    depth_down: bool = False
    log: bool = False
