"""From other programs' files to a stored dataset.

Start with ``importer``, which takes three steps.

1. Cut: ``tables`` finds labelled tables in text or a ``workbook``, and ``digitisers`` and ``wpd``
   know two programs' layouts. No column has a meaning yet.
2. Interpret: ``columns`` gives each its role, from ``headers`` or the user. ``series`` finds the
   curves, ``staging`` chooses and dates them, ``measures`` settles their units and ``values`` reads
   them. Any of these may ``ask``.
3. Show: a ``reading`` holds the points and all that was left out.

``adding`` then stores it through a ``draft``.
"""
