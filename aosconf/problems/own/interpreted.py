"""A user's Python cost, which a kernel calls for one solution after another.

Making an array for each call would take a large part of a search's own time. So the cost gets the
same array again and again, as long as each call leaves that object as it found it. Once a call
keeps the array or a view of it, or changes its shape or flags, all later calls get copies.
"""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.calls import float_from
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct, bind
from aosconf.problems.own.cost import Cost


class _Call(Struct):
    """The `id` of a Python function and of its argument, and the numbers in that array."""

    function: int
    argument: int
    reals: Floats
    wholes: Ints  # the same memory


class _Caller(Struct):
    lending: _Call
    copying: _Call
    convert: int  # the `id` of what turns a result into a float
    sign: int
    is_whole: bool
    lent: Ints  # the memory of the lent array's own object, with its count of references
    before: Ints  # a copy of that from before the call
    may_lend: bool = True
    is_running: bool = False  # an exception leaves it set


def row_by_row(cost: Cost, dimension: int) -> Callable[[FloatMatrix, Floats], None]:
    """The objective as a bound kernel."""
    function, args = cost.function, cost.args
    # Its base is no array, so that numpy counts its views as references to it.
    lent: np.ndarray = np.frombuffer(bytearray(8 * dimension), cost.dtype)
    kept = np.zeros_like(lent)
    directly = (lambda x: function(x, *args)) if args else function
    convert = cost.number
    words = (ctypes.c_int64 * (type(lent).__basicsize__ // 8)).from_address(id(lent))
    state = _Caller(
        lending=_new_call(directly, lent),
        copying=_new_call(lambda x: function(x.copy(), *args), kept),
        convert=id(convert),
        sign=cost.sign,
        is_whole=lent.dtype == np.int64,
        lent=np.ctypeslib.as_array(words),
        before=np.array(words),
    )
    vars(state)["kept_alive"] = convert
    return bind(_evaluate, state)


def _new_call(function: Callable[[Any], Any], x: np.ndarray) -> _Call:
    call = _Call(function=id(function), argument=id(x), reals=x.view(float), wholes=x.view(int))
    vars(call)["kept_alive"] = function, x
    return call


@kernel
def _evaluate(s: _Caller, points: FloatMatrix, costs: Floats) -> None:
    s.is_running = True
    for i in range(costs.size):
        is_lent, s.may_lend = s.may_lend, False  # an exception's traceback keeps the array
        call = s.lending if is_lent else s.copying
        if s.is_whole:
            copy_row(points[i], call.wholes)
        else:
            copy_row(points[i], call.reals)
        copy_row(s.lent, s.before)
        costs[i] = s.sign * float_from(call.function, call.argument, s.convert)
        for k in range(s.before.size):
            is_lent &= s.lent[k] == s.before[k]
        s.may_lend = is_lent
    s.is_running = False
