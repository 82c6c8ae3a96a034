"""Finite-element limit analysis: the collapse load from above and from below.

Start with ``solve``. ``static`` and ``kinematic`` each write a cone programme (``conic``) in the
units of ``scaled``.
"""
