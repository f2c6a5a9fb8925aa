import gc
import traceback
from collections.abc import Callable

import pytest

from aosconf.core.calls import callback, entry_point
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct


class Total(Struct):
    value: float = 0.0


class Caller(Struct):
    call: Callable[[], None]


@kernel
def add(total, x, times):
    total.value += times * x
    return total.value


@kernel
def call_twice(caller):
    caller.call()
    caller.call()


def test_an_entry_point_keeps_its_state():
    call = entry_point(add, Total(), float, int)
    gc.collect()
    assert [call(1.5, 2), call(0.25, 4)] == [3, 4]


def test_a_kernel_calls_python():
    calls = []
    caller = Caller(call=callback(lambda: calls.append(len(calls))))
    gc.collect()
    call_twice(caller)
    assert calls == [0, 1]


def test_an_exception_in_a_callback_passes_through_the_kernel_with_its_traceback():
    def fail():
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine") as raised:
        call_twice(Caller(call=callback(fail)))
    assert traceback.extract_tb(raised.tb)[-1].name == "fail"
