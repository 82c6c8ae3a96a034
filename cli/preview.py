"""The picture by which a user checks what ``add`` stored."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..datasets.model import Dataset, WallTest
from ..validation.running import registry

if TYPE_CHECKING:
    from ..datasets.importing.imported import Imported


def name(test: WallTest) -> str:
    return f"preview-{test.id}.png"


def draw(imported: "Imported | None", folder: Path, test: WallTest) -> None:
    from ..reports.figures import preview, style
    from ..validation.comparing.comparison import compare

    bare = Dataset("", "", "", (replace(test, parameters={}),))
    found = compare(bare, registry.methods(numerical=False))
    limits, stages = found.results["", test.id], found.stages["", test.id]
    style.save(partial(preview.preview, test, limits, stages, imported), folder / name(test))
