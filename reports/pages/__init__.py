"""The content of the report, as blocks that both HTML and Markdown can show.

Start with ``summary``. Each module is one page, whose ``page`` function ``contents`` lists.
``datasets`` has a page for each, with ``single_values`` and ``profile_tests`` as its parts.
``sentences``, ``tables`` and ``links`` are shared.
"""
