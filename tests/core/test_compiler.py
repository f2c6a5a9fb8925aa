"""Our way through numba's compiler must give a kernel the meaning that it has in Python."""

import gc
import sys

import numba
import numpy as np
import pytest
from numba.core.errors import TypingError
from numba.core.runtime import _nrt_python, rtsys

from aosconf.core.jit import kernel

pytestmark = pytest.mark.compiled


@kernel
def tail(x):
    return x[1:]


@kernel
def doubled(x):
    y = np.empty(x.size)
    for i, value in enumerate(x):
        y[i] = 2 * value
    return y


@kernel
def borrows(x):
    return first(x[2:])


@kernel
def first(x):
    return x[0]


@kernel
def holds_a_callees_view(x):
    return tail(x)[0]


@kernel
def holds_a_callees_array(x):
    return borrows(doubled(x))


@kernel
def picks_by_an_array(x):
    return x[np.empty(0, np.int64)].size


@kernel
def has_a_comprehension(x):
    return len([value for value in x if value > x[1]])


@pytest.fixture
def arrays_alive():
    """How many arrays numba's runtime has made or adopted, and not yet let go."""
    _nrt_python.memsys_enable_stats()
    yield lambda: (counts := rtsys.get_allocation_stats()).mi_alloc - counts.mi_free
    _nrt_python.memsys_disable_stats()


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (tail, [1, 2, 3]),
        (doubled, [0, 2, 4, 6]),
        (borrows, 2),
        (holds_a_callees_view, 1),
        (holds_a_callees_array, 4),
        (picks_by_an_array, 0),
        (has_a_comprehension, 2),
    ],
)
def test_no_array_is_kept_or_freed_wrongly(function, expected, arrays_alive):
    x = np.arange(4.0)
    function(x)
    before = arrays_alive(), sys.getrefcount(x)
    assert np.array_equal(function(x), expected)
    assert (arrays_alive(), sys.getrefcount(x)) == before


@kernel
def move_items(matrix, row, flags, i, j):
    row[j] = matrix[i, j]
    matrix[j, i] = row[i] ** 2 + i**2 + 0.5**2
    flags[i] = flags[j]


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(("i", "j"), [(0, 2), (-1, 1), (2, -3)])
def test_items_are_found_and_converted_as_in_numpy(order, i, j):
    def after(function):
        matrix = np.array(1.25 * np.arange(12).reshape(3, 4), order=order)
        arrays = matrix, np.arange(5, dtype=np.int32), np.array([True, False, False, True])
        function(*arrays, i, j)
        return [array.tolist() for array in arrays]

    assert after(move_items) == after(move_items.py_func)


@kernel
def show(x):
    print(x)


@kernel
def show_tail(x):
    show(x[1:])


def test_a_callee_can_print(capsys):
    show_tail(np.arange(3))
    assert capsys.readouterr().out == "[1 2]\n"


def test_a_users_numba_function_can_call_a_kernel():
    assert numba.njit(lambda x: borrows(x) + 1)(np.arange(4.0)) == 3


def test_a_failed_compilation_leaves_numba_and_the_collector_as_they_were():
    before = numba.types.Function.get_call_type
    with pytest.raises(TypingError):
        first(1.0)
    assert gc.isenabled()
    assert numba.types.Function.get_call_type is before


@kernel
def all_but_the_first(values):
    return values[1:]


def test_stored_code_returns_an_array_although_a_caller_of_it_was_loaded_first():
    values = np.arange(3.0)
    all_but_the_first(values)
    (result,) = all_but_the_first.overloads.values()
    result.environment.consts.clear()  # as a kernel that calls it leaves them
    assert kernel(all_but_the_first.py_func)(values).tolist() == [1, 2]
