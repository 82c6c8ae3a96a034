"""Case files, datasets and the shipped data. Only these names are public."""

from earthbench.datasets.adding import Addition, Scalar, add_to_dataset
from earthbench.datasets.cases import read_case
from earthbench.datasets.catalogue import Catalogue, load_dataset, load_datasets
from earthbench.datasets.errors import Fault, InputError
from earthbench.datasets.importer import import_points
from earthbench.datasets.model import Dataset, Observation, Parameter, Structure, WallTest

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
