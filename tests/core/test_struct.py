import copy
from collections.abc import Callable

import numpy as np
import pytest

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct, bind


class Scale(Struct):
    factor: float


class Shift(Struct):
    calls: int = 0
    amounts: Floats


class Table(Struct):
    cells: FloatMatrix
    change: Callable[[float], float]
    last: Scale
    done: bool = False


@kernel
def scale(state, x):
    if x < 0:
        raise ValueError("negative")
    return state.factor * x


@kernel
def shift(state, x):
    state.calls += 1
    return x + state.amounts[1]


@kernel
def count(state, x):
    return state.calls


@kernel
def change_all(table):
    for row in table.cells:
        for j in range(row.size):
            row[j] = table.change(row[j])
    table.last.factor = table.cells[-1, -1]
    table.done = True


def table_of(change):
    return Table(cells=np.arange(6.0).reshape(2, 3), change=change, last=Scale(factor=0.0))


def test_python_sees_what_a_kernel_changes():
    table = table_of(bind(scale, Scale(factor=2.0)))
    change_all(table)
    assert table.cells.tolist() == [[0, 2, 4], [6, 8, 10]]
    assert table.last.factor == 10
    assert table.done is True


@pytest.mark.compiled
def test_another_kernel_behind_a_field_does_not_recompile_the_caller():
    state = Shift(amounts=np.array([0.0, 7.0]))
    change_all(table_of(bind(scale, Scale(factor=2.0))))
    table = table_of(bind(shift, state))
    change_all(table)
    assert table.cells[0].tolist() == [7, 8, 9]
    assert state.calls == 6
    assert len(change_all.signatures) == 1


def test_an_exception_passes_through_a_bound_call():
    table = table_of(bind(scale, Scale(factor=2.0)))
    table.cells[1, 1] = -1
    with pytest.raises(ValueError, match="negative"):
        change_all(table)


def test_a_deep_copy_shares_no_memory():
    table = table_of(bind(scale, Scale(factor=2.0)))
    copied = copy.deepcopy(table)
    change_all(copied)
    assert (copied.cells[1, 2], table.cells[1, 2]) == (10, 5)
    assert (copied.last.factor, table.last.factor) == (10, 0)


@pytest.mark.parametrize(
    "amounts", [np.zeros(3, np.float32), np.zeros((2, 2)), np.zeros(6)[::2], [1.0]]
)
def test_an_array_of_another_layout_is_refused(amounts):
    with pytest.raises(TypeError, match="amounts"):
        Shift(amounts=amounts)


@pytest.mark.compiled
def test_a_kernel_with_another_result_is_refused():
    with pytest.raises(TypeError, match="returns int64"):
        table_of(bind(count, Shift(amounts=np.zeros(2))))


def test_a_missing_field_is_named():
    with pytest.raises(TypeError, match="amounts"):
        Shift()


class Menu(Struct):
    changes: list[Callable[[float], float]]
    scales: list[Scale]


@kernel
def choose(menu, i):
    return menu.changes[i](menu.scales[i].factor) + menu.scales[0].factor


def test_a_kernel_indexes_lists_of_kernels_and_of_structs():
    menu = Menu(
        changes=[bind(scale, Scale(factor=2.0)), bind(shift, Shift(amounts=np.array([0.0, 7.0])))],
        scales=[Scale(factor=3.0), Scale(factor=5.0)],
    )
    assert (choose(menu, 0), choose(menu, 1)) == (2 * 3 + 3, 5 + 7 + 3)
