"""A user's numba function, in a kernel that applies it to each row of a matrix."""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba.core.errors import NumbaError
from numba.extending import is_jitted

from aosconf.core.arrays import FloatMatrix, Floats

__all__ = ["NumbaError", "is_jitted", "over_rows"]


@functools.lru_cache(maxsize=256)  # so that calls with other arguments share their code
def over_rows(function: Any, arity: int, vectorized: bool) -> Callable[..., None]:
    """`kernel(state, rows, results)`, for `function(x, *arguments)`.

    The state holds `x`, which is room for a row in the type that the function takes; the arguments
    `arg0`, `arg1`, ...; the `sign` of the results; and `is_running`, which an exception leaves set.
    """
    # numba cannot spread a struct's fields over a call, so that one line is written here.
    arguments = "".join(f", state.arg{k}" for k in range(arity))
    call = numba.njit(eval(f"lambda state, x: function(x{arguments})", {"function": function}))

    def one_by_one(state: Any, rows: FloatMatrix, results: Floats) -> None:
        x = state.x
        state.is_running = True
        for i in range(results.size):
            for j in range(x.size):
                x[j] = rows[i, j]
            results[i] = state.sign * call(state, x)
        state.is_running = False

    def all_at_once(state: Any, rows: FloatMatrix, results: Floats) -> None:
        if results.size:
            state.is_running = True
            found = call(state, rows.astype(state.x.dtype))
            if len(found) != results.size:
                raise ValueError("it is vectorized, so it must return one number for each row")
            for i in range(results.size):
                results[i] = state.sign * found[i]
            state.is_running = False

    kernel: Callable[..., None] = numba.njit(all_at_once if vectorized else one_by_one)
    return kernel
