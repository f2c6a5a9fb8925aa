"""Names compiled kernels for Linux's `perf`, which otherwise shows only their addresses.

perf record python -m aosconf.core.native.perf script.py
"""

import gc
import itertools
import os
import re
import runpy
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from numba.core.registry import CPUDispatcher

from aosconf.core.native.dispatch import Kernel

_LARGEST = 2**16  # bytes; a kernel's code is taken to reach to the next one's, or this far


def perf_map() -> str:
    """The address, size and name of each kernel that this process has loaded."""
    names = {}
    for library in _libraries():
        # A library also holds the callees of its kernel that were not inlined.
        for function in library._get_module_for_linking().functions:
            name = _dotted(function.name)
            if name and (address := library.get_pointer_to_function(function.name)):
                names[address] = name
    return "".join(
        f"{start:x} {min(end - start, _LARGEST):x} {names[start]}\n"
        for start, end in itertools.pairwise([*sorted(names), sys.maxsize])
    )


def _libraries() -> Iterator[Any]:
    """The machine code of our kernels, and of the user's numba functions."""
    for found in gc.get_objects():
        if type(found) is Kernel:
            yield from (result.library for result in found.variants.values())
        elif type(found) is CPUDispatcher:
            yield from (result.library for result in found.overloads.values())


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
