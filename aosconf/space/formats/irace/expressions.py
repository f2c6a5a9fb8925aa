"""The part of R in which irace's conditions are written. It is parsed and never evaluated."""

import re
from dataclasses import dataclass

from aosconf.core.errors import InputError

MOST_NESTING = 20
MOST_VALUES = 1000

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"""{NUMBER}L?|[\w.]+|"[^"\\]*"|'[^'\\]*'|`[^`]+`|%\w*%|[=!<>]=|&&|\|\||\S""")
MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

Value = str | float


@dataclass(frozen=True)
class Variable:
    name: str
    as_number: bool = False


@dataclass(frozen=True)
class Comparison:
    """A parameter against another, against one value, or with `%in%` against several."""

    left: Variable
    operator: str
    right: Variable | tuple[Value, ...]


@dataclass(frozen=True)
class IsMissing:
    name: str


@dataclass(frozen=True)
class Not:
    operand: "Expression"


@dataclass(frozen=True)
class Junction:
    """With no parts, `&` is TRUE and `|` is FALSE."""

    operator: str
    parts: tuple["Expression", ...]


Expression = Comparison | IsMissing | Not | Junction
TRUE, FALSE = Junction("&", ()), Junction("|", ())


def parse(text: str) -> Expression:
    parser = _Parser(text)
    expression = parser.junction("|", depth=0)
    parser.expect("")
    return expression


def names_in(expression: Expression) -> set[str]:
    match expression:
        case Comparison(left, _, right):
            return {side.name for side in (left, right) if isinstance(side, Variable)}
        case IsMissing(name):
            return {name}
        case Not(operand):
            return names_in(operand)
    return set().union(*map(names_in, expression.parts))


class _Parser:
    """Recursive descent with R's precedence: `|`, then `&`, then `!`, then comparisons."""

    def __init__(self, text: str) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text))]  # a stack; "" is the end

    def take(self, *wanted: str) -> bool:
        found = self.tokens[-1] in wanted
        if found:
            self.tokens.pop()
        return found

    def expect(self, wanted: str) -> None:
        if not self.take(wanted):
            raise self.surprise()

    def surprise(self) -> InputError:
        token = self.tokens[-1]
        return InputError(
            f"the expression {f'cannot be read at {token!r}' if token else 'ends too soon'}. Use "
            "==, !=, <, <=, >, >=, %in% c(...), is.na, as.numeric, !, & and |, with no arithmetic."
        )

    def junction(self, operator: str, depth: int) -> Expression:
        parts: list[Expression] = []
        while not parts or self.take(operator, operator * 2):
            parts.append(self.junction("&", depth) if operator == "|" else self.factor(depth))
        return parts[0] if len(parts) == 1 else Junction(operator, tuple(parts))

    def factor(self, depth: int) -> Expression:
        if depth > MOST_NESTING:
            raise InputError(f"the expression is nested beyond the limit of {MOST_NESTING} levels.")
        if self.take("!"):
            return Not(self.factor(depth + 1))
        if self.take("("):
            inner = self.junction("|", depth + 1)
            self.expect(")")
            return inner
        if self.take("is.na"):
            return IsMissing(self.argument())
        for word, constant in (("TRUE", TRUE), ("FALSE", FALSE)):
            if self.take(word):
                return constant
        return self.comparison()

    def comparison(self) -> Comparison:
        left = self.operand()
        if isinstance(left, Variable) and self.take("%in%"):
            return Comparison(left, "%in%", self.vector())
        operator = self.tokens[-1]
        if not self.take(*MIRRORED):
            raise self.surprise()
        right = self.operand()
        if not isinstance(left, Variable):
            left, operator, right = right, MIRRORED[operator], left
        if not isinstance(left, Variable):
            raise InputError("a comparison names no parameter. Take the quotes off its name.")
        return Comparison(left, operator, right if isinstance(right, Variable) else (right,))

    def operand(self) -> Variable | Value:
        if self.take("as.numeric", "as.double"):
            return Variable(self.argument(), as_number=True)
        name = self.name()
        return self.value() if name is None else Variable(name)

    def name(self) -> str | None:
        token = self.tokens[-1]
        is_name = re.fullmatch(r"(?!\.?\d|(TRUE|FALSE|NA)$)[\w.]+|`.+`", token)
        return self.tokens.pop().strip("`") if is_name and self.tokens[-2] != "(" else None

    def argument(self) -> str:
        self.expect("(")
        if (name := self.name()) is None:
            raise self.surprise()
        self.expect(")")
        return name

    def vector(self) -> tuple[Value, ...]:
        if not self.take("c"):
            return self.sequence()
        self.expect("(")
        values = list(self.sequence())
        while self.take(","):
            values += self.sequence()
            if len(values) > MOST_VALUES:
                raise InputError(f"c(...) has more than the limit of {MOST_VALUES:,} values.")
        self.expect(")")
        return tuple(values)

    def sequence(self) -> tuple[Value, ...]:
        """One value, or those of a range such as 1:3."""
        first = self.value()
        if not self.take(":"):
            return (first,)
        last = self.value()
        if isinstance(first, str) or isinstance(last, str) or not 0 <= last - first < MOST_VALUES:
            raise InputError(f"a range such as 1:3 must rise, by less than {MOST_VALUES:,}.")
        return tuple(first + step for step in range(int(last - first) + 1))

    def value(self) -> Value:
        sign = -1 if self.take("-") else 1
        token = self.tokens[-1]
        if re.fullmatch(f"{NUMBER}L?", token):
            return sign * float(self.tokens.pop().removesuffix("L"))
        if sign == 1 and re.fullmatch(r"""TRUE|FALSE|".*"|'.*'""", token):
            return self.tokens.pop() if token.isalpha() else self.tokens.pop()[1:-1]
        raise self.surprise()
