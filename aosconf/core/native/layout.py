"""How numba sees a struct: a pointer to 64-bit words.

A number takes one word, a struct or a list one (its address), a bound kernel two (code and state),
and an array its address and then its shape. Python owns all the memory, so kernels count no
references.
"""

import collections.abc
import hashlib
from collections.abc import Sequence
from typing import Annotated, Any, get_args, get_origin

import numba
import numpy as np
from numba import types
from numba.core.typing import templates

Type = types.Type
ArrayType = types.Array
ScalarType = types.Number | types.Boolean

_SCALARS = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    np.uint64: types.uint64,
    None: types.none,
}


class StructType(types.Type):
    """The layout of a struct. Its name holds a digest of it, and so do the cache's keys."""

    def __init__(self, name: str, fields: dict[str, types.Type]) -> None:
        self.fields = fields
        self.offsets = {}
        self.words = 0
        for field, kind in fields.items():
            self.offsets[field] = self.words
            self.words += words_of(kind)
        layout = ",".join(f"{field}:{kind}" for field, kind in fields.items())
        super().__init__(f"{name}_{hashlib.sha256(layout.encode()).hexdigest()[:12]}")


class AddressType(StructType):
    """A struct that Python passes as the number of its address, which is quicker to read."""


class BoundType(types.Callable):
    """A kernel with its state, known only by its other arguments and its result."""

    def __init__(self, arguments: tuple[types.Type, ...], result: types.Type) -> None:
        self.arguments = arguments
        self.result = result
        super().__init__(f"bound({', '.join(map(str, arguments))}) -> {result}")

    def get_call_type(self, context: Any, given: Sequence[types.Type], keywords: Any) -> Any:
        if keywords or len(given) != len(self.arguments):
            return None
        pairs = zip(given, self.arguments, strict=True)
        if any(context.can_convert(a, b) is None for a, b in pairs):
            return None
        return templates.signature(self.result, *self.arguments, recvr=self)

    def get_call_signatures(self) -> tuple[list[Any], bool]:
        return [templates.signature(self.result, *self.arguments)], False

    def get_impl_key(self, signature: Any) -> type:
        return BoundType


class ListType(types.Type):
    """Structs or bound kernels of one type, side by side. A kernel can only index it."""

    def __init__(self, item: types.Type) -> None:
        self.item = item
        super().__init__(f"items({item})")


def numba_type(hint: Any) -> types.Type:
    """The numba type of a field's annotation."""
    if get_origin(hint) is Annotated:
        array, dimensions = get_args(hint)
        return types.Array(numba.from_dtype(_dtype_of(array)), dimensions, "C")
    if get_origin(hint) is collections.abc.Callable:
        arguments, result = get_args(hint)
        return BoundType(tuple(map(numba_type, arguments)), numba_type(result))
    if get_origin(hint) is list:
        return ListType(numba_type(*get_args(hint)))
    return _SCALARS.get(hint) or hint._numba_type_


def _dtype_of(array: Any) -> np.dtype[Any]:
    """`NDArray[T]` holds T itself from numpy 2.5 on, and a shape and `dtype[T]` before."""
    last = get_args(array)[-1]
    (scalar,) = get_args(last) if get_origin(last) is np.dtype else (last,)
    return np.dtype(scalar)


def words_of(kind: types.Type) -> int:
    if isinstance(kind, types.Array):
        return 1 + kind.ndim
    return 2 if isinstance(kind, BoundType) else 1
