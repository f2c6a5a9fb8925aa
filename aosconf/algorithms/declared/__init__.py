"""A user's own algorithm: its declaration, the `run` that it is given, and one run of it."""
