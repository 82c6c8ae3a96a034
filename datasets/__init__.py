"""Case files, datasets and the shipped data.

Start with `load_dataset` or `read_case`. `import_points` and `add_to_dataset` store measurements
of your own, `add_table` stores a sheet that has a row for each test, and `Dataset` holds them in
memory.

Inside, ``model`` is a dataset once read, and ``quantities`` what its tests can measure. ``formats``
is how it is kept on disk, ``importer`` the way in from other programs, ``additions`` the way onto
disk, ``files`` the reading and writing under them all, and ``data`` what is shipped.
Only the names in ``__all__`` are public.
"""

from typing import TYPE_CHECKING

from ..solvers.lazy import on_first_use

if TYPE_CHECKING:
    from .additions.addition import Addition, Scalar, add_to_dataset
    from .additions.table import add_table
    from .catalogue import Catalogue, load_dataset, load_datasets
    from .errors import Fault, InputError
    from .formats.cases import read_case
    from .importer.measurements import import_points
    from .model import Dataset, Observation, Parameter, Publication, WallTest
    from .quantities import Structure

__all__ = [
    "Addition",
    "Catalogue",
    "Dataset",
    "Fault",
    "InputError",
    "Observation",
    "Parameter",
    "Publication",
    "Scalar",
    "Structure",
    "WallTest",
    "add_table",
    "add_to_dataset",
    "import_points",
    "load_dataset",
    "load_datasets",
    "read_case",
]

__getattr__ = on_first_use(
    __name__,
    {
        "additions.addition": ["Addition", "Scalar", "add_to_dataset"],
        "additions.table": ["add_table"],
        "formats.cases": ["read_case"],
        "catalogue": ["Catalogue", "load_dataset", "load_datasets"],
        "errors": ["Fault", "InputError"],
        "importer.measurements": ["import_points"],
        "model": ["Dataset", "Observation", "Parameter", "Publication", "WallTest"],
        "quantities": ["Structure"],
    },
)


def __dir__() -> list[str]:
    return list(__all__)
