"""Controllers as plain Python and as C, translated from the kernels so that a formula stands once.

A configuration is built as for a run. The structs that result are printed as data, and the kernels
that they reach are printed as code. So a new controller needs nothing of its own here.
"""

from pathlib import Path

HEADER, CONFIGURATION = "aosconf.h", "aosconf.cfg"
# With every controller. `make generated` writes it, so that using it compiles no kernel.
COMPLETE_HEADER = Path(__file__).with_name(HEADER)
