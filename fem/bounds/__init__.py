"""Finite-element limit analysis: the collapse load from above and from below.

Start with ``static`` and ``kinematic``. Each writes a ``cone_programme`` in the units of
``problem``, whose linear systems are in ``newton``. ``stress_mesh`` makes the mesh of the first.
"""
