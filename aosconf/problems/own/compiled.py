"""A user's cost as an objective that compiled code calls. One by numba never leaves that code."""

from collections.abc import Callable
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.native.foreign import NumbaError, is_jitted, over_rows
from aosconf.core.struct import Struct, bind
from aosconf.problems.own.cost import Cost
from aosconf.problems.own.interpreted import row_by_row
from aosconf.problems.problem import Objective

_PLAIN_TYPES = "?bBhHiIlLqQfdFD"  # numpy's codes for the numbers that numba has


class CompiledCost:
    """`kernel` is the objective for other kernels to call. Python calls this object itself."""

    def __init__(self, cost: Cost, dimension: int, kernel: Any) -> None:
        self._cost, self._dimension = cost, dimension
        self._state = kernel.state
        self.kernel = kernel

    def __call__(self, points: FloatMatrix, costs: Floats) -> None:
        self.explaining(self.kernel)(points, costs)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy is built anew, since the kernel's state may hold addresses of Python objects."""
        return objective_of, (self._cost, self._dimension)

    def explaining(self, caller: Callable[..., None]) -> Callable[..., None]:
        """A caller of the kernel, with the message of `Cost` for what the user's code raises."""

        def call(*arguments: Any) -> None:
            try:
                caller(*arguments)
            except Exception as error:
                if not self._state.is_running:
                    raise
                self._state.is_running = False
                raise self._cost.explain(error)  # noqa: B904

        return call


def objective_of(cost: Cost, dimension: int) -> Objective:
    """Compiled if that can be. If not, it is called through Python, which says what is wrong."""
    if is_jitted(cost.function) and all(map(_is_plain, cost.args)):
        rows = over_rows(cost.function, len(cost.args), cost.vectorized)
        with suppress(NumbaError):
            kernel = bind(rows, _state(cost, dimension))
            kernel(np.empty((0, dimension)), np.empty(0))
            return CompiledCost(cost, dimension, kernel)
    return cost if cost.vectorized else CompiledCost(cost, dimension, row_by_row(cost, dimension))


def _is_plain(value: object) -> bool:
    """Whether a struct can hold it."""
    if type(value) is np.ndarray:
        return value.ndim > 0 and value.dtype.char in _PLAIN_TYPES and value.dtype.isnative
    return isinstance(value, float | np.int64) or (isinstance(value, int) and abs(value) < 2**63)


def _state(cost: Cost, dimension: int) -> Struct:
    fields = {"x": np.zeros(dimension, cost.dtype), "sign": cost.sign, "is_running": False}
    for k, value in enumerate(cost.args):
        is_array = isinstance(value, np.ndarray)
        fields[f"arg{k}"] = np.require(value, requirements=["C", "W"]) if is_array else value
    hints = {name: _hint(value) for name, value in fields.items()}
    state: Struct = type("Arguments", (Struct,), {"__annotations__": hints})(**fields)
    return state


def _hint(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return Annotated[NDArray[value.dtype.type], value.ndim]
    return type(np.asarray(value).item())
