"""All that touches numba or LLVM. Read this package, and run `tests/core`, when numba is upgraded.

Whatever is defined here for the compiler has a plain Python meaning outside the package, which
runs when NUMBA_DISABLE_JIT=1.
"""
