"""From other programs' files to a stored dataset.

Start with ``importer``: it cuts a file (``workbook``, ``wpd``) into ``series``, and settles their
``columns`` from their ``headers``. ``adding`` then stores the points through a ``draft``.
"""
