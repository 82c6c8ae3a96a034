"""Writing a file so that it is either whole or as it was."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path of the same name, which takes the place of ``path`` on success."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=path.parent) as folder:
        yield Path(folder) / path.name
        try:
            (Path(folder) / path.name).replace(path)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
