"""The code with which a kernel reads a struct, assigns to it, and calls its bound kernels."""

import operator
from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import NativeValue, models, register_model, unbox
from numba.np.numpy_support import as_dtype

from aosconf.core.native.layout import (
    AddressType,
    BoundType,
    ListType,
    ScalarType,
    StructType,
    words_of,
)

_WORD = ir.IntType(64)


@register_model(StructType)
@register_model(AddressType)
@register_model(BoundType)
@register_model(ListType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(StructType)
def _unbox(kind: StructType, struct: Any, boxer: Any) -> Any:
    number = boxer.pyapi.object_getattr_string(struct, "_address")
    address = boxer.pyapi.long_as_voidptr(number)
    boxer.pyapi.decref(number)
    return NativeValue(boxer.builder.bitcast(address, _WORD.as_pointer()))


@unbox(AddressType)
def _unbox_address(kind: AddressType, number: Any, boxer: Any) -> Any:
    address = boxer.pyapi.long_as_voidptr(number)
    return NativeValue(boxer.builder.bitcast(address, _WORD.as_pointer()))


@templates.infer_getattr
class _Fields(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> types.Type | None:
        return struct.fields.get(name)


@imputils.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: StructType, words: Any, name: str) -> Any:
    field = builder.gep(words, [_WORD(struct.offsets[name])], inbounds=True)
    return _load(context, builder, struct.fields[name], field)


@templates.infer_global(operator.getitem)
class _Items(templates.AbstractTemplate):
    def generic(self, given: Sequence[types.Type], keywords: Any) -> Any:
        items, index = given
        if isinstance(items, ListType) and isinstance(index, types.Integer):
            return templates.signature(items.item, items, types.int64)
        return None


@imputils.lower_builtin(operator.getitem, ListType, types.int64)
def _get_item(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
    kind, (words, index) = signature.return_type, operands
    item = builder.gep(words, [builder.mul(index, _WORD(words_of(kind)))], inbounds=True)
    return _load(context, builder, kind, item)


def _load(context: Any, builder: Any, kind: types.Type, field: Any) -> Any:
    if isinstance(kind, BoundType):
        return field
    if isinstance(kind, types.Array):
        return _load_array(context, builder, kind, field)
    slot = builder.bitcast(field, context.get_data_type(kind).as_pointer())
    return context.unpack_value(builder, kind, slot)


def _load_array(context: Any, builder: Any, kind: types.Array, field: Any) -> Any:
    """An array that nobody owns. numba's `populate_array` writes three times the instructions."""
    model = context.data_model_manager[kind]
    array = model.get_value_type()(None)

    def put(value: Any, member: str, *axis: int) -> None:
        nonlocal array
        array = builder.insert_value(array, value, [model.get_field_position(member), *axis])

    pointer = context.get_data_type(kind.dtype).as_pointer()
    put(builder.load(builder.bitcast(field, pointer.as_pointer())), "data")
    itemsize = _WORD(as_dtype(kind.dtype).itemsize)
    put(itemsize, "itemsize")
    items = _WORD(1)
    for axis in reversed(range(kind.ndim)):
        extent = builder.load(builder.gep(field, [_WORD(1 + axis)]))
        put(extent, "shape", axis)
        put(builder.mul(items, itemsize), "strides", axis)
        items = builder.mul(items, extent, flags=["nsw"])
    put(items, "nitems")
    return array


@imputils.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, operands: Any, name: str) -> None:
    (struct, given), (words, value) = signature.args, operands
    kind = struct.fields[name]
    if not isinstance(kind, ScalarType):
        raise TypeError(f"a kernel can assign only to numbers, and {name!r} is {kind}")
    field = builder.gep(words, [_WORD(struct.offsets[name])], inbounds=True)
    slot = builder.bitcast(field, context.get_data_type(kind).as_pointer())
    context.pack_value(builder, kind, context.cast(builder, value, given, kind), slot)


@imputils.lower_builtin(BoundType, BoundType, types.VarArg(types.Any))
def _call(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
    bound, field = signature.args[0], operands[0]
    # Every struct is one pointer, so the caller need not know which kind the state is.
    kinds = (StructType("Opaque", {}), *bound.arguments)
    function = context.call_conv.get_function_type(bound.result, kinds)
    code = builder.inttoptr(builder.load(field), function.as_pointer())
    state = builder.inttoptr(builder.load(builder.gep(field, [_WORD(1)])), _WORD.as_pointer())
    status, result = context.call_conv.call_function(
        builder, code, bound.result, kinds, (state, *operands[1:])
    )
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.return_status_propagate(builder, status)
    return result
