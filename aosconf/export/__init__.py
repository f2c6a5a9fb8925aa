"""Controllers as plain Python and as C, translated from the kernels so that a formula stands once.

A configuration is built as for a run. The structs that result are printed as data, and the kernels
that they reach are printed as code. So a new controller needs nothing of its own here.
"""
