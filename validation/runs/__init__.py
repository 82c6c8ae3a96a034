"""Finding methods and running them.

Start with ``registry``, which has every method by name, users' ``plugins`` included. ``runner``
shares work among ``workers``, through a ``cache`` that is keyed by ``provenance``.
"""
