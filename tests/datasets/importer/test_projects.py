"""WebPlotDigitizer's projects. The points and the picture are synthetic."""

import io
import json
import tarfile

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from support import CASE, write

from earthbench.datasets import InputError, import_points, load_dataset

XY = {"columns": ["pressure", "depth"], "units": ["kPa", "m"]}
POINTS = [(2.75, 0.5), (5.1, 1.0), (5.9, 1.75)]


def point(x, y, **more):
    return {"x": 40 + 50 * x, "y": 20 + 150 * y, "value": [x, y], **more}


def project(data, axes="XYAxes", **more):
    sets = [{"name": "cells", "axesName": "A", "data": data, **more}]
    return json.dumps({"axesColl": [{"name": "A", "type": axes}], "datasetColl": sets})


def read(folder, text, **options):
    return import_points(write(folder / "p.json", text), **XY, **options).points.rows


def test_a_typed_value_wins(tmp_path):
    typed = point(1.7, 0.43, metadata={"overrides": {"x": 1.95, "y": 0.4}})
    assert read(tmp_path, project([typed]))[0][1:3] == (0.4, 1.95)


def test_bars_become_uncertainties_and_other_groups_series(tmp_path):
    data = [point(x, 0.2, tuple=0, group=g) for g, x in enumerate((0.9, 0.6, 1.2))]
    (row,) = read(tmp_path, project(data, groupNames=["mean", "low", "high"]))
    assert row[1:4] == approx((0.2, 0.9, 0.3))
    others = project(data, groupNames=["Test A", "Coulomb", "Rankine"])
    assert read(tmp_path, others, series="cells: Coulomb")[0].pressure == 0.6


@pytest.mark.parametrize(
    "names",
    [("Dense", "Loose"), ("Low density", "High density"), ("Left", "Right"), ("T-1", "T-2")],
)
def test_two_tests_are_not_a_value_and_its_bar(tmp_path, names):
    data = [point(x, 0.2, tuple=0, group=g) for g, x in enumerate((0.9, 0.6))]
    (row,) = read(tmp_path, project(data, groupNames=names), series=f"cells: {names[1]}")
    assert (row.pressure, row.uncertainty) == (0.6, None)


@pytest.mark.parametrize("axes", ["ImageAxes", "PolarAxes", "TernaryAxes", "BarAxes"])
def test_other_axes_are_refused(tmp_path, axes):
    with pytest.raises(InputError, match="only XY axes"):
        read(tmp_path, project([point(1, 1)], axes))


def test_the_figure_gives_a_floor_and_is_in_the_preview(cli, tmp_path):
    picture = io.BytesIO()
    Image.new("RGB", (480, 360), (0, 255, 0)).save(picture, "PNG")
    members = {
        "p/wpd.json": project([point(*p) for p in POINTS]).encode(),
        "p/a.png": picture.getvalue(),
    }
    with tarfile.open(tmp_path / "p.tar", "w") as archive:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            archive.addfile(info, io.BytesIO(content))
    figure = import_points(tmp_path / "p.tar", **XY).figure
    assert figure.pixels(np.array([[0.0, 2.0]]))[0] == approx([40, 320])

    flags = ["--columns=pressure,depth", "--units=kPa,m", "--id=d", "--citation=c", "--force"]
    flags += ["--case", write(tmp_path / "c.toml", CASE), "--into", tmp_path]
    for stated, stored in ((0.001, 0.02), (0.3, 0.3)):
        assert cli("add", tmp_path / "p.tar", *flags, "--uncertainty", stated).status == 0
        assert {p.uncertainty for p in load_dataset(tmp_path / "d").tests[0].points} == {stored}
    drawn = np.asarray(Image.open(tmp_path / "d/preview-test-1.png").convert("RGB"))
    assert (drawn == (0, 255, 0)).all(axis=2).mean() > 0.15
