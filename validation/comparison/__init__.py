"""Predictions beside measurements, and one report beside another.

Start with ``table``, which sets ``predictions`` beside the measurements, those of
``other_programs`` among them. ``scores``, ``statistics`` and ``ranking`` (with ``significance``)
condense it, each ``basis`` apart. ``changes`` is ``diff``, on the ``report_values`` of two reports.
``assumed_dilation`` adds a model that is only drawn.
"""
