"""The formats that earthbench keeps: case files and dataset folders.

Start with ``schema``, the tables of ``dataset.toml``. ``loader`` reads a folder, with ``setups``,
``measurements`` and ``points``; ``cases`` reads a case file; ``plausibility`` and ``unit_slips``
warn of what looks wrong.
"""
