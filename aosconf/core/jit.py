"""The decorator of every kernel. With NUMBA_DISABLE_JIT=1, a kernel stays a Python function."""

from aosconf.core.native.dispatch import COMPILED, Function, compiled

__all__ = ["COMPILED", "Function", "kernel", "summing_kernel"]


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, and keep the code on disk.

    Division follows numpy, so it never raises. Contraction is the only fast-math licence,
    because the others break tests for NaN and infinity.
    """
    return compiled(function, {"contract"})


def summing_kernel(function: Function) -> Function:
    """A kernel that may also reorder its sums, which lets a reduction use vector instructions."""
    return compiled(function, {"contract", "reassoc"})
