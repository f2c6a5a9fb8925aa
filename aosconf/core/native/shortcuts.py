"""Shorter IR for the commonest operations. The time to compile grows with the length of the IR."""

import operator
from typing import Any

from numba import types
from numba.core import cgutils, ir
from numba.core.lowering import Lower

_TWO = types.IntegerLiteral(2)


class BriefLower(Lower):
    """The same meaning as numba's own lowering, to which it leaves all else."""

    def lower_getitem(
        self, result: types.Type, expression: ir.Expr, array: ir.Var, index: ir.Var, signature: Any
    ) -> Any:
        if (address := self._address_of_item(array, index)) is None:
            return super().lower_getitem(result, expression, array, index, signature)
        kind = self.typeof(array.name).dtype
        item = self.context.unpack_value(self.builder, kind, address)
        return self.context.cast(self.builder, item, kind, result)

    def lower_setitem(self, array: ir.Var, index: ir.Var, value: ir.Var, signature: Any) -> None:
        if (address := self._address_of_item(array, index)) is None:
            super().lower_setitem(array, index, value, signature)
        else:
            kind = self.typeof(array.name).dtype
            self.context.pack_value(self.builder, kind, self._load_as(value, kind), address)

    def lower_binop(self, result: types.Type, expression: ir.Expr, operation: Any) -> Any:
        """For x**2, numba would compile a loop for any exponent."""
        kind = self.fndesc.calltypes[expression].return_type
        is_square = operation is operator.pow and self.typeof(expression.rhs.name) == _TWO
        if not is_square or kind not in (types.int64, types.float64):
            return super().lower_binop(result, expression, operation)
        x = self._load_as(expression.lhs, kind)
        square = self.builder.mul(x, x) if kind == types.int64 else self.builder.fmul(x, x)
        return self.context.cast(self.builder, square, kind, result)

    def _address_of_item(self, array: ir.Var, index: ir.Var) -> Any:
        """None unless whole numbers pick one item of an aligned, C-contiguous array."""
        kind, given = self.typeof(array.name), self.typeof(index.name)
        if not isinstance(kind, types.Array) or kind.layout != "C" or not kind.aligned:
            return None
        if given == types.int64 and kind.ndim == 1:
            indices = [self.loadvar(index.name)]
        elif given == types.UniTuple(types.int64, kind.ndim):
            indices = cgutils.unpack_tuple(self.builder, self.loadvar(index.name))
        else:
            return None
        model, members = self.context.data_model_manager[kind], self.loadvar(array.name)
        return cgutils.get_item_pointer2(
            self.context,
            self.builder,
            data=model.get(self.builder, members, "data"),
            shape=cgutils.unpack_tuple(self.builder, model.get(self.builder, members, "shape")),
            strides=None,
            layout="C",
            inds=indices,
            wraparound=True,
            boundscheck=self.context.enable_boundscheck,
        )

    def _load_as(self, variable: ir.Var, kind: types.Type) -> Any:
        value, given = self.loadvar(variable.name), self.typeof(variable.name)
        return self.context.cast(self.builder, value, given, kind)
