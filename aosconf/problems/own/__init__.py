"""A user's problem: how it is declared, how its cost is called, and how it is loaded."""

CONTINUOUS, PERMUTATION, INTEGERS = "continuous", "permutation", "integers"  # the families
