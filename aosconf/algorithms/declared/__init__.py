"""A user's own algorithm with declared knobs: a Python function, or a program."""
