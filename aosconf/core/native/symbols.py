"""What stands for a number while a formula compiles: its operators write LLVM instructions."""

import math
import struct
from collections.abc import Callable
from typing import Any

from llvmlite import ir

_WORD = ir.IntType(64)
_FRACTION_BITS = 52
_BIAS = 1023


def _arithmetic(instruction: str, reflected: bool = False) -> Callable[..., "Symbol"]:
    def method(self: "Symbol", other: "Symbol | float") -> "Symbol":
        operands = self.code, self.code_of(other)
        left, right = reversed(operands) if reflected else operands
        # With a flag of its own, an instruction escapes a summing kernel's licence to reorder.
        return self.holding(getattr(self.builder, instruction)(left, right, flags=["contract"]))

    return method


class Symbol:
    """A float, or a vector of them, or the outcome of comparing either."""

    def __init__(self, builder: ir.IRBuilder, code: ir.Value) -> None:
        self.builder = builder
        self.code = code

    __add__, __radd__ = _arithmetic("fadd"), _arithmetic("fadd", reflected=True)
    __sub__, __rsub__ = _arithmetic("fsub"), _arithmetic("fsub", reflected=True)
    __mul__, __rmul__ = _arithmetic("fmul"), _arithmetic("fmul", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("fdiv"), _arithmetic("fdiv", reflected=True)

    def __neg__(self) -> "Symbol":
        return self.holding(self.builder.fneg(self.code))

    def __abs__(self) -> "Symbol":
        return self.apply("fabs")

    def __lt__(self, other: "Symbol | float") -> "Symbol":
        return self.holding(self.builder.fcmp_ordered("<", self.code, self.code_of(other)))

    def __gt__(self, other: "Symbol | float") -> "Symbol":
        return self.holding(self.builder.fcmp_ordered(">", self.code, self.code_of(other)))

    def __bool__(self) -> bool:
        raise TypeError("a lanewise formula cannot branch: choose between values with `where`")

    def apply(self, intrinsic: str) -> "Symbol":
        """The result of one of LLVM's functions of a float."""
        kind = self.code.type
        name = f"llvm.{intrinsic}." + (f"v{kind.count}f64" if self._is_vector() else "f64")
        function = self.builder.module.declare_intrinsic(name, fnty=ir.FunctionType(kind, [kind]))
        return self.holding(self.builder.call(function, [self.code]))

    def select(self, if_true: "Symbol | float", if_false: "Symbol | float") -> Any:
        return self.holding(self.builder.select(self.code, *map(self.code_of, (if_true, if_false))))

    def two_to_the(self) -> Any:
        builder, words, floats = self.builder, self.shaped(_WORD), self.code.type
        # Adding 2^52 leaves a small whole number in the lowest bits.
        biased = builder.bitcast((self + (2.0**_FRACTION_BITS + _BIAS)).code, words)
        return self.holding(builder.bitcast(builder.shl(biased, words(_FRACTION_BITS)), floats))

    def split(self) -> tuple[Any, Any]:
        builder, words, floats = self.builder, self.shaped(_WORD), self.code.type
        bits, shift = builder.bitcast(self.code, words), words(_FRACTION_BITS)
        (least,) = struct.unpack("q", struct.pack("d", math.sqrt(0.5)))
        k = builder.ashr(builder.sub(bits, words(least)), shift)
        m = builder.bitcast(builder.sub(bits, builder.shl(k, shift)), floats)
        return self.holding(m), self.holding(builder.sitofp(k, floats))

    def holding(self, code: ir.Value) -> "Symbol":
        return Symbol(self.builder, code)

    def code_of(self, value: "Symbol | float") -> ir.Value:
        if isinstance(value, Symbol):
            return value.code
        return self.shaped(ir.DoubleType())(float(value))

    def shaped(self, scalar: ir.Type) -> ir.Type:
        """The type that has a `scalar` for each of this symbol's numbers."""
        return ir.VectorType(scalar, self.code.type.count) if self._is_vector() else scalar

    def _is_vector(self) -> bool:
        return isinstance(self.code.type, ir.VectorType)
