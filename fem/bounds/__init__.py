"""Finite-element limit analysis: the collapse load from above and from below.

Start with ``static`` and ``kinematic``. Each writes a cone programme (``conic``) in the units of
``scaled``. ``stress_mesh`` makes the mesh of the first.
"""
