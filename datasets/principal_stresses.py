"""The shipped measurements of the intermediate principal stress at failure."""

from ..solvers.case import Model
from .catalogue import SHIPPED
from .files.toml import TomlFile


class PrincipalStresses(Model):
    citation: str
    caveat: str
    stresses: tuple[tuple[float, float, float], ...]

    @property
    def b(self) -> list[float]:
        """(σ2 − σ3)/(σ1 − σ3) of each test."""
        return [(middle - low) / (high - low) for high, middle, low in self.stresses]


def skarpa_sand() -> PrincipalStresses:
    return PrincipalStresses.model_validate(TomlFile(SHIPPED / "skarpa-sand.toml").data)
