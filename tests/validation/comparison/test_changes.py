"""Which way a check has moved, between two made-up reports."""

import pytest
from support import write

from earthbench.validation import diff

RESULTS = "dataset,test,quantity,depth,measured,method,status,predicted\nd,t,moment,,1,m,ok,1\n"
COLUMNS = "group,name,known,computed,tolerance,passed"


@pytest.mark.parametrize(
    ("columns", "row", "direction"),
    [
        (COLUMNS, "g,bound,3,{},0,True", "away"),
        (COLUMNS, "g,gap,3,{},0,True", "towards"),
        (f"{COLUMNS},ideal", "g,spread,3,{},0,True,0", "towards"),
        (f"{COLUMNS},ideal", "g,wall with a gap,3,{},0,True,3", "away"),
    ],
)
def test_a_check_that_falls_is_judged_by_its_ideal_value(tmp_path, columns, row, direction):
    for name, computed in (("old", 2), ("new", 1)):
        write(tmp_path / name / "results.csv", RESULTS)
        write(tmp_path / name / "verification.csv", f"{columns}\n{row.format(computed)}\n")
    assert list(diff(tmp_path / "old", tmp_path / "new").changes["direction"]) == [direction]
