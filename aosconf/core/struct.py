"""Structs: mutable plain data that Python and kernels share, and that travels as one pointer.

    class Counter(Struct):
        seen: Floats                     # an array (see `arrays`); kernels change its items only
        rng: Rng                         # another struct
        weigh: Callable[[float], float]  # a kernel with its own state, from `bind`
        spares: list[Rng]                # structs or bound kernels; kernels only index it
        total: float = 0.0               # int, float, bool or np.uint64; kernels may assign it

A named tuple would do for the data, but it cannot be assigned to, and each call copies and
reference-counts all its arrays. A bound kernel is called through its address, so the caller is
compiled once, whichever component a configuration puts behind the field.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ClassVar, NoReturn, Self, dataclass_transform

import numpy as np

import aosconf.core.native.structs  # noqa: F401 (teaches numba to use structs)
from aosconf.core.native.dispatch import COMPILED, address_of
from aosconf.core.native.layout import (
    ArrayType,
    BoundType,
    ListType,
    ScalarType,
    StructType,
    Type,
    numba_type,
    words_of,
)

_PADDING = 8  # words, so that the structs of two threads share no cache line


class Bound:
    """A kernel with its first argument fixed, like `functools.partial`."""

    def __init__(self, kernel: Any, state: "Struct") -> None:
        self.kernel = kernel
        self.state = state

    def __call__(self, *arguments: Any) -> Any:
        return self.kernel(self.state, *arguments)


class _PlainBound(Bound):
    """With the JIT off: like compiled code, it never warns, and returns Python's own integers."""

    def __call__(self, *arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            result = self.kernel(self.state, *arguments)
        return result.item() if isinstance(result, np.integer | np.bool_) else result


def bind(kernel: Callable[..., Any], state: "Struct") -> Callable[..., Any]:
    """`kernel(state, ...)` as a value for a struct's `Callable` field. Python can call it too."""
    return (Bound if COMPILED else _PlainBound)(kernel, state)


@dataclass_transform(kw_only_default=True)
class Struct:
    """The base of all structs. Fields are annotated as in a dataclass, and given by keyword."""

    _numba_type_: ClassVar[StructType]
    _defaults: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        if cls.__bases__ != (Struct,):
            raise TypeError(f"{cls.__name__}: hold a struct in a field instead of inheriting it")
        hints = inspect.get_annotations(cls, eval_str=True)
        fields = {name: numba_type(hint) for name, hint in hints.items()}
        cls._defaults = {name: vars(cls)[name] for name in fields if name in vars(cls)}
        cls._numba_type_ = StructType(cls.__name__, fields)
        scalar = _Scalar if COMPILED else _PlainScalar
        for name, kind in fields.items():
            field = scalar if isinstance(kind, ScalarType) else _Reference
            setattr(cls, name, field(name, kind, cls._numba_type_.offsets[name]))

    def __init__(self, **values: Any) -> None:
        layout = self._numba_type_
        values = self._defaults | values
        if wrong := values.keys() ^ layout.fields.keys():
            raise TypeError(f"{type(self).__name__}: missing or unknown fields {sorted(wrong)}")
        self._words = np.zeros(layout.words + _PADDING, np.int64)
        self._address = self._words.ctypes.data
        for name, value in values.items():
            setattr(self, name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        """Copy by value: the addresses in `_words` mean nothing to a copy."""
        values = {name: getattr(self, name) for name in self._numba_type_.fields}
        return self._rebuild, (values,)

    @classmethod
    def _rebuild(cls, values: dict[str, Any]) -> Self:
        return cls(**values)


class _Scalar:
    """A number, held in one word of the struct."""

    def __init__(self, name: str, kind: Type, offset: int) -> None:
        self.dtype = np.dtype(str(kind))
        self.index = offset * 8 // self.dtype.itemsize

    def __get__(self, struct: Struct | None, owner: type) -> Any:
        return self if struct is None else struct._words.view(self.dtype).item(self.index)

    def __set__(self, struct: Struct, value: Any) -> None:
        struct._words.view(self.dtype)[self.index] = value


class _PlainScalar:
    """With the JIT off: an ordinary attribute, which keeps the type of its field."""

    def __init__(self, name: str, kind: Type, offset: int) -> None:
        self.name = name
        self.convert = type(np.dtype(str(kind)).type().item())

    def __set__(self, struct: Struct, value: Any) -> None:
        struct.__dict__[self.name] = self.convert(value)


class _Reference:
    """Any other field. The struct holds its address and keeps it alive."""

    def __init__(self, name: str, kind: Type, offset: int) -> None:
        self.name = name
        self.is_list = isinstance(kind, ListType)
        self.kind = kind.item if self.is_list else kind
        self.words = slice(offset, offset + words_of(kind))
        self.encode = _encoder(self.kind)

    def __set__(self, struct: Struct, value: Any) -> None:
        if self.is_list:
            value = tuple(value)
            table = np.array([self.encode(item) or self._refuse(item) for item in value], np.int64)
            struct.__dict__[f"_{self.name}_table"] = table
            struct._words[self.words] = table.ctypes.data
        else:
            struct._words[self.words] = self.encode(value) or self._refuse(value)
        struct.__dict__[self.name] = value

    def _refuse(self, value: Any) -> NoReturn:
        raise TypeError(f"the field {self.name!r} takes {self.kind}, not {value!r}")


def _encoder(kind: Type) -> Callable[[Any], tuple[int, ...]]:
    """From a value to its words, or to none if it is of another kind.

    A run sets a hundred such fields before it begins, so the kind is looked at only once.
    """
    if isinstance(kind, ArrayType):
        return functools.partial(_array_words, kind.ndim, np.dtype(kind.dtype.name))
    return functools.partial(_bound_words if isinstance(kind, BoundType) else _struct_words, kind)


def _array_words(ndim: int, dtype: np.dtype[Any], value: Any) -> tuple[int, ...]:
    fits = isinstance(value, np.ndarray) and value.ndim == ndim and value.dtype == dtype
    return (value.ctypes.data, *value.shape) if fits and value.flags.c_contiguous else ()


def _bound_words(kind: BoundType, value: Any) -> tuple[int, ...]:
    if not isinstance(value, Bound):
        return ()
    code = address_of(value.kernel, value.state._numba_type_, kind) if COMPILED else 0
    return code, value.state._address


def _struct_words(kind: StructType, value: Any) -> tuple[int, ...]:
    return (value._address,) if getattr(value, "_numba_type_", None) == kind else ()
