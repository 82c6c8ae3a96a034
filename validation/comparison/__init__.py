"""Predictions beside measurements, and one report beside another.

Start with ``comparison``, the tidy table (with ``predict`` and ``uncertainty``). ``scoring``,
``statistics`` and ``ranking`` (with ``significance``) condense it in turn. ``changes`` is ``diff``.
``assumed_dilation`` adds a model that is only drawn.
"""
