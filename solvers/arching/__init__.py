"""Theories in which the fill hangs on a translating wall, so that the profile is curved.

Start with ``power_law``, the form that most of them reach. ``curved_layer`` holds Liu's and
Cao's; each other module is one theory.
"""
