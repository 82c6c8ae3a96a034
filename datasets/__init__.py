"""Case files, datasets and the shipped data. Only these names are public."""

from typing import TYPE_CHECKING

from earthbench.solvers.lazy import on_first_use

if TYPE_CHECKING:
    from earthbench.datasets.catalogue import Catalogue, load_dataset, load_datasets
    from earthbench.datasets.errors import Fault, InputError
    from earthbench.datasets.importing.adding import Addition, Scalar, add_to_dataset
    from earthbench.datasets.importing.importer import import_points
    from earthbench.datasets.model import Dataset, Observation, Parameter, Structure, WallTest
    from earthbench.datasets.stored.cases import read_case

__all__ = [
    "Addition",
    "Catalogue",
    "Dataset",
    "Fault",
    "InputError",
    "Observation",
    "Parameter",
    "Scalar",
    "Structure",
    "WallTest",
    "add_to_dataset",
    "import_points",
    "load_dataset",
    "load_datasets",
    "read_case",
]

__getattr__ = on_first_use(
    __name__,
    {
        "importing.adding": ["Addition", "Scalar", "add_to_dataset"],
        "stored.cases": ["read_case"],
        "catalogue": ["Catalogue", "load_dataset", "load_datasets"],
        "errors": ["Fault", "InputError"],
        "importing.importer": ["import_points"],
        "model": ["Dataset", "Observation", "Parameter", "Structure", "WallTest"],
    },
)
