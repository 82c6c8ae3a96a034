"""From a file to sheets of cells. Start with ``source``."""
