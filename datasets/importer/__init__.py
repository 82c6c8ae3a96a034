"""From other programs' files to measurements. Start with ``importer``, which takes three steps.

1. ``cutting`` turns a file into sheets of cells, which have no meaning yet.
2. ``proposing`` reads the headers and the user's options, and writes a ``recipe`` or asks.
3. The ``reader`` does what the recipe says, and guesses nothing. ``logs`` holds its arithmetic.
"""
