"""Names compiled kernels for Linux's `perf`, which otherwise shows only their addresses.

perf record python -m aosconf.core.native.perf script.py
"""

import gc
import itertools
import os
import re
import runpy
import sys
from pathlib import Path

from numba.core.dispatcher import Dispatcher

_LARGEST = 2**16  # bytes; a kernel's code is taken to reach to the next one's, or this far


def perf_map() -> str:
    """The address, size and name of each kernel that this process has loaded."""
    names = {}
    for dispatcher in gc.get_objects():
        if issubclass(type(dispatcher), Dispatcher):
            for result in dispatcher.overloads.values():
                library = result.library
                # A library also holds the callees of its kernel that were not inlined.
                for function in library._get_module_for_linking().functions:
                    name = _dotted(function.name)
                    if name and (address := library.get_pointer_to_function(function.name)):
                        names[address] = name
    return "".join(
        f"{start:x} {min(end - start, _LARGEST):x} {names[start]}\n"
        for start, end in itertools.pairwise([*sorted(names), sys.maxsize])
    )


def _dotted(symbol: str) -> str:
    """The Python name in a mangled one, such as _ZN7aosconf4core3rng3mixB2v1..."""
    parts, rest = [], symbol.removeprefix("_ZN")
    while length := re.match(r"\d+", rest):
        end = length.end() + int(length[0])
        parts.append(rest[length.end() : end])
        rest = rest[end:]
    return ".".join(parts)


if __name__ == "__main__":
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
    Path(f"/tmp/perf-{os.getpid()}.map").write_text(perf_map())  # where perf looks
