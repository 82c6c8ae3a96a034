"""Stress fields that are in equilibrium and at yield.

Start with ``fan``, the closed form behind ``lancellotta``, ``eurocode_7`` and ``mylonakis``.
``slip_line`` finds the field itself: from the nets of ``characteristics`` where it is continuous,
and by ``discontinuity`` where it must jump.
"""
