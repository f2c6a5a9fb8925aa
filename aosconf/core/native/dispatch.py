"""Turning Python functions into compiled code, and finding that code."""

import contextlib
import functools
import gc
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from aosconf.core.native.cache import KernelCache
from aosconf.core.native.layout import BoundType, StructType
from aosconf.core.native.lowering import Callee
from aosconf.core.native.machine_code import machine_code

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = tuple[types.Type, ...]

COMPILED = not numba.config.DISABLE_JIT


class Kernel(CPUDispatcher):
    """A function that gets machine code only if Python calls it, or a struct takes its address."""

    def __init__(self, function: Callable[..., Any], *options: Any, **named: Any) -> None:
        super().__init__(function, *options, **named)
        self.variants: dict[tuple[Arguments, bool], CompileResult] = {}
        self._stored = KernelCache(function)

    @functools.cached_property
    def _callee(self) -> Callee:
        return Callee(self.py_func, self.targetoptions)

    @property
    def _numba_type_(self) -> types.Type:
        """What a kernel finds under this one's name."""
        return self._callee._numba_type_

    @global_compiler_lock
    def compile(self, arguments: Arguments) -> Callable[..., Any]:
        """The entry point for these types. numba asks for it when Python first passes them."""
        if arguments not in self.overloads:
            self.add_overload(self.variant(arguments, for_python=True))
        return cast(Callable[..., Any], self.overloads[arguments].entry_point)

    @global_compiler_lock
    def variant(self, arguments: Arguments, for_python: bool) -> CompileResult:
        """The machine code, from memory, from the disk or from the compiler."""
        key = arguments, for_python
        if key not in self.variants:
            self.variants[key] = self._stored.get(
                (*map(str, arguments), for_python), self.targetctx, lambda: self._build(*key)
            )
        return self.variants[key]

    def _build(self, arguments: Arguments, for_python: bool) -> CompileResult:
        with _collector_paused():
            self._callee.compile(arguments)
            unlocked = self.targetoptions.get("nogil", False)
            return machine_code(self._callee.overloads[arguments], for_python, unlocked)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """The compiler makes so many objects that Python would search them for garbage all the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def compiled(function: Function, fastmath: set[str]) -> Function:
    """A `Kernel`; or, with the JIT off, the function itself."""
    if not COMPILED:
        return function
    options = {"fastmath": fastmath, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, Kernel(function, targetoptions=options | {"nopython": True}))


def compiled_as(definition: Callable[..., Any]) -> Callable[[Function], Function]:
    """Replace the decorated function by an intrinsic's definition, unless the JIT is off."""
    return lambda function: intrinsic(definition) if COMPILED else function


def overload_of(kernel: Any, arguments: Arguments) -> Callable[..., Any]:
    """The code of `kernel` for these types, which Python calls without checking them."""
    return kernel.compile(arguments)


@functools.cache
def address_of(kernel: Any, state: StructType, kind: BoundType) -> int:
    """The address of `kernel`, compiled for its state and for a field's arguments."""
    arguments = (state, *kind.arguments)
    if isinstance(kernel, Kernel):
        result = kernel.variant(arguments, for_python=False)
    else:  # a plain numba function
        kernel.compile(arguments)
        result = kernel.overloads[arguments]
    if types.unliteral(result.signature.return_type) != kind.result:
        raise TypeError(f"{kernel} returns {result.signature.return_type}, not {kind.result}")
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))
