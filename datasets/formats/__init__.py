"""The formats that earthbench keeps: case files and dataset folders.

Start with ``schema``, the tables of ``dataset.toml``. ``loader`` reads a folder, with
``measurements`` and ``points``. ``cases`` reads a wall, in a dataset or in a file of its own.
``plausibility`` warns of measurements that look wrong.
"""
