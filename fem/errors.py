"""Failures of the machine, as opposed to those of a solve."""


class MesherUnavailable(RuntimeError):
    """gmsh cannot be loaded on this machine."""


class MesherCrashed(MesherUnavailable):
    """gmsh's process ended twice over one mesh."""
