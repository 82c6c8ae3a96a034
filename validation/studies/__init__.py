"""A user's own study. Start with ``study_file``, which reads one.

``options`` applies what it says of the methods' options, and ``baseline`` checks it for changes.
"""
