"""Kernels that several threads can run at once."""

from typing import Any, cast

from aosconf.core.native.dispatch import COMPILED, Function


def unlocked(kernel: Function) -> Function:
    """Have a kernel release the interpreter's lock while it runs. Put it above `@kernel`.

    Nothing that the kernel calls may call back into Python.
    """
    if COMPILED:
        cast(Any, kernel).targetoptions["nogil"] = True
    return kernel
