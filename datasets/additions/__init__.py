"""Storing what was measured in a dataset's folder. Start with ``addition``.

It edits a copy of the folder through a ``draft``, while it holds that dataset's lock.
``replay`` confirms afterwards that each stored recipe still gives the stored points.
"""
