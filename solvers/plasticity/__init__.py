"""Stress fields that are in equilibrium and at yield.

``lancellotta`` is a closed form. Start with ``slip_line``, which reads the wall's pressure off
the nets that ``characteristics`` builds.
"""
