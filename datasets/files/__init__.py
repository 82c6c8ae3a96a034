"""Files as such, with no geotechnical meaning.

Start with ``text``, through which every file is read. ``toml`` and ``delimited`` parse it,
``numbers`` reads a cell, and ``atomic`` writes a file whole or not at all.
"""
