"""Rankine's state under strength criteria that count the intermediate principal stress.

Start with ``twin_shear``; ``plane_strain`` has the four criteria of Meng et al. (2022).
Both put their strength on the wall through ``smooth_wall``.
"""
