"""Scratch folders, and the lines of a TOML file."""

import os

from support import write

from earthbench.datasets.files.atomic import ABANDONED, replacing
from earthbench.datasets.files.toml import TomlFile


def test_what_a_killed_writer_left_is_removed_but_a_live_writers_is_not(tmp_path):
    old, live = (write(tmp_path / f".unfinished-{name}/part", "x").parent for name in "ab")
    long_ago = old.stat().st_mtime - 2 * ABANDONED
    os.utime(old, (long_ago, long_ago))
    with replacing(tmp_path / "whole") as temporary:
        temporary.write_text("x")
    assert set(tmp_path.iterdir()) == {live, tmp_path / "whole"}


def test_a_row_of_an_array_is_not_a_tables_heading(tmp_path):
    text = "[ground]\nsurface = [\n  [1.0, 0.5],\n  [2.0, 0.7]\n]\nslope = 3\n"
    file = TomlFile(write(tmp_path / "wall.toml", text))
    assert file.fault(("ground", "slope"), "").line == 6
