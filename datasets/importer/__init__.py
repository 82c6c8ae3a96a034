"""From other programs' files to ``readings``. Start with ``measurements``, which takes three steps.

1. ``source`` cuts text, a ``workbook`` or a ``digitiser``'s project into cells with no meaning yet.
2. ``proposal`` reads the headers and the user's options, and writes a ``recipe`` or asks.
3. The ``reader`` does what the recipe says, and guesses nothing. ``logs`` cuts and reduces a log.
"""
