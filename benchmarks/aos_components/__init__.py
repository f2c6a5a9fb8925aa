"""Which components of the 5,400 AOS methods matter, and whether any method beats random choice."""
