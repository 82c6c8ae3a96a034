"""The content of the report, as blocks that both HTML and Markdown can show.

Start with ``headline``, the first screen. ``tables`` is shared; each other module is a page or a
part of one.
"""
