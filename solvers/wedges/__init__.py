"""Limit equilibrium: the most critical of a family of sliding bodies.

Start with ``coulomb``. ``mononobe_okabe`` turns its gravity, ``trial_wedge`` searches among the
plane wedges of any ground, and ``log_spiral`` curves the passive surface.
"""
