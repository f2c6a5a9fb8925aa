import threading
from collections.abc import Callable

import pytest

from aosconf.core.jit import kernel
from aosconf.core.native.threads import unlocked
from aosconf.core.struct import Struct, bind


class Flags(Struct):
    has_begun: bool = False
    is_answered: bool = False


class Waiter(Struct):
    ask: Callable[[], bool]  # called through its address, so the compiler cannot skip a look


@kernel
def ask(flags):
    flags.has_begun = True
    return flags.is_answered


@unlocked
@kernel
def wait_for_answer(waiter):
    looks = 0
    while looks < 10**10 and not waiter.ask():
        looks += 1
    return looks < 10**10


@pytest.mark.compiled
def test_python_goes_on_while_an_unlocked_kernel_runs():
    flags = Flags()

    def answer():
        while not flags.has_begun:
            pass
        flags.is_answered = True

    waiter = Waiter(ask=bind(ask, flags))
    threading.Thread(target=answer, daemon=True).start()
    assert wait_for_answer(waiter)
