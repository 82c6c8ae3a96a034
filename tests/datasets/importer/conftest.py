"""What the importer's tests share."""

import pytest
from support import write

from earthbench.datasets import import_points


@pytest.fixture
def read(tmp_path):
    """Return a function that writes some content to a file, and imports its points."""
    return lambda content, **options: import_points(write(tmp_path / "f", content), **options)
