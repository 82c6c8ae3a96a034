"""Case files, datasets and the shipped data. Only these names are public."""

from earthbench.datasets.cases import read_case
from earthbench.datasets.catalogue import Catalogue, load_dataset, load_datasets
from earthbench.datasets.errors import Fault, InputError
from earthbench.datasets.model import Dataset, Observation, Parameter, Structure, WallTest

__all__ = [
    "Catalogue",
    "Dataset",
    "Fault",
    "InputError",
    "Observation",
    "Parameter",
    "Structure",
    "WallTest",
    "load_dataset",
    "load_datasets",
    "read_case",
]
