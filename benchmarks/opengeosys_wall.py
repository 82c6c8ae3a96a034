"""The wall as OpenGeoSys sees it. ``opengeosys.py`` adds the line that makes one."""

from ogs.callbacks import BoundaryCondition


class Wall(BoundaryCondition):
    """A spring at each node, by its y, with a first force and a stiffness."""

    def __init__(self, springs: list[tuple[float, tuple[float, float]]], speed: float) -> None:
        super().__init__()
        self.springs, self.speed = dict(springs), speed

    def getFlux(
        self, time: float, point: list[float], moved: list[float]
    ) -> tuple[bool, float, list[float]]:
        first, stiffness = self.springs[round(point[1], 9)]
        return True, first - stiffness * (moved[0] + self.speed * time), [-stiffness, 0.0]
