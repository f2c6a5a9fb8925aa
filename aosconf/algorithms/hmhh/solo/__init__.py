"""The searches that move a single point, and that take turns with the populations."""
