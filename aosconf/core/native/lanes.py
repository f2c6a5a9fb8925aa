"""The type of several floats that a kernel treats as one number, and its arithmetic.

The compiler splits them over whatever vector registers the processor has.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import imputils
from numba.core.typeconv import Conversion
from numba.core.typing import templates
from numba.extending import models, register_model

from aosconf.core.native.symbols import Symbol

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):
    def can_convert_from(self, context: Any, other: types.Type) -> Conversion | None:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


LANES = _LanesType("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, VECTOR)


@imputils.lower_cast(types.Float, _LanesType)
@imputils.lower_cast(types.Integer, _LanesType)
def _broadcast(context: Any, builder: Any, given: types.Type, wanted: Any, value: Any) -> Any:
    number, index = context.cast(builder, value, given, types.float64), ir.IntType(32)
    first = builder.insert_element(VECTOR(None), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)(None))


def define_formula(formula: Callable[..., Any]) -> None:
    """Teach numba a formula of lanes or of floats. It compiles by running on symbols."""
    _define(formula, formula, LANES, types.float64)


def _define(function: Callable[..., Any], formula: Callable[..., Any], *kinds: types.Type) -> None:
    """Teach numba that `function` means `formula`, for arguments of these kinds."""

    class Typing(templates.AbstractTemplate):
        key = function

        def generic(self, given: Sequence[types.Type], keywords: Any) -> Any:
            kind = LANES if LANES in given else types.float64
            fits = kind in kinds and all(self.context.can_convert(a, kind) for a in given)
            return kind(*[kind] * len(given)) if fits and not keywords else None

    def lower(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return formula(*(Symbol(builder, operand) for operand in operands)).code

    templates.infer_global(function, types.Function(Typing))
    for kind in kinds:
        imputils.lower_builtin(function, kind, types.VarArg(kind))(lower)


for _name in ("add", "sub", "mul", "truediv"):
    for _spelling in (_name, f"i{_name}"):
        _define(getattr(operator, _spelling), getattr(operator, _name), LANES)
for _function in (operator.neg, abs):
    _define(_function, _function, LANES)
