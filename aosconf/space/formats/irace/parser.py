"""From R's text to expressions, by precedence climbing."""

import re
from collections.abc import Iterator

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.expressions import NAME, NUMBER, Call, Expression, Literal, Name

MOST_NESTING = 20
_MOST_IN_A_ROW = 100  # operations, other than & and |, that each take the result of the last

_TOKEN = re.compile(
    rf"""#.*|{NUMBER}L?|[\w.]+|"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|`[^`\n]+`"""
    r"|%[\w*/]*%|<?<-|[=!<>]=|&&|\|\||\*\*|:::?|\n|\S"
)
_CONSTANTS = {"TRUE": True, "FALSE": False, "NA": None, "Inf": float("inf")}
_SYNONYMS = {"&&": "&", "||": "|", "**": "^", "<<-": "<-"}
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'", " ": " "}
# From the loosest to the tightest. `%%` stands for its kind, and `not` and `sign` are prefixes.
_LEVELS = "= <-,in ~ | & not ==,!=,<,<=,>,>= +,- *,/ %% : sign ^ $,@,::,:::,(,[".split()  # noqa: SIM905
_RANK = {name: rank for rank, level in enumerate(_LEVELS, 1) for name in level.split(",")}
_FROM_THE_RIGHT = ("=", "<-", "^")
_CLOSERS = {"(": ")", "[": "]"}
_END = ""


class UnreadableError(InputError):
    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


def parse(text: str) -> Expression:
    """One expression. It assigns nothing."""
    parser = _Parser(text, in_brackets=True)
    expression = parser.expression(_RANK["|"])
    parser.expect(_END)
    return expression


def parse_statements(text: str) -> list[tuple[int, Expression]]:
    """The statements of a file, each with the line on which it begins."""
    return list(_Parser(text, in_brackets=False).statements(_END))


class _Parser:
    def __init__(self, text: str, in_brackets: bool) -> None:
        tokens = [token for token in _TOKEN.findall(text) if not token.startswith("#")]
        self.tokens = [_END, *reversed(tokens)]  # a stack
        self.line = 1
        self.in_brackets = [in_brackets]  # where a line's end means nothing; one for each nesting
        self.in_a_row = 0

    def peek(self, past_lines: bool = False) -> str:
        while self.tokens[-1] == "\n" and (past_lines or self.in_brackets[-1]):
            self.pop()
        return _SYNONYMS.get(self.tokens[-1], self.tokens[-1])

    def pop(self) -> str:
        self.line += self.tokens[-1].count("\n")
        return self.tokens.pop() if len(self.tokens) > 1 else _END

    def take(self, *wanted: str) -> bool:
        if found := self.peek() in wanted:
            self.pop()
        return found

    def expect(self, wanted: str) -> None:
        if not self.take(wanted):
            raise self.surprise()

    def surprise(self) -> UnreadableError:
        token = self.tokens[-1].strip()
        cause = f"cannot be read at {token[:40]!r}" if token else "ends too soon"
        advice = " Compare with ==." * (token == "=") + " Use straight quotes." * (token in "“”‘’")
        return UnreadableError(f"the expression {cause}.{advice * bool(token)}", self.line)

    def enter(self, in_brackets: bool) -> None:
        if len(self.in_brackets) > MOST_NESTING:
            raise UnreadableError(
                f"the expression is nested beyond the limit of {MOST_NESTING} levels.", self.line
            )
        self.in_brackets.append(in_brackets)

    def statements(self, closer: str) -> Iterator[tuple[int, Expression]]:
        while not self.take(closer):
            if not self.take("\n", ";"):
                yield self.line, self.expression()
                if self.peek() not in ("\n", ";", closer):
                    raise self.surprise()

    def inner(self, rank: int = 0) -> Expression:
        self.enter(self.in_brackets[-1])
        expression = self.expression(rank)
        self.in_brackets.pop()
        return expression

    def listed(self, closer: str) -> tuple[Expression, ...]:
        self.enter(in_brackets=True)
        items = []
        while not self.take(closer):
            if not self.take(","):
                items.append(self.expression())
                if self.peek() not in (",", closer):
                    raise self.surprise()
        self.in_brackets.pop()
        return tuple(items)

    def expression(self, least: int = 0) -> Expression:
        """An operand, and the operations after it that bind at least as tightly as `least`."""
        before, self.in_a_row = self.in_a_row, 0
        left = self.operand()
        while (rank := _rank(operator := self.peek())) and rank >= least:
            self.pop()
            left = self.operation(left, operator, rank)
            self.in_a_row += 1
            if self.in_a_row > _MOST_IN_A_ROW:
                message = f"the limit is {_MOST_IN_A_ROW} operations in a row."
                raise UnreadableError(message, self.line)
        self.in_a_row = max(before, self.in_a_row)
        return left

    def operation(self, left: Expression, operator: str, rank: int) -> Expression:
        if operator in _CLOSERS:
            is_double = operator == "[" and self.take("[")
            arguments = self.listed(_CLOSERS[operator])
            if is_double:
                self.expect("]")
            if operator == "(" and isinstance(left, Name):
                return Call(left.name, arguments)
            return Call(operator, (left, *arguments))
        if operator in _FROM_THE_RIGHT:
            return Call(operator, (left, self.inner(rank)))
        operands = [left, self.expression(rank + 1)]
        while operator in ("&", "|") and self.take(operator):
            operands.append(self.expression(rank + 1))
        if operator.startswith("::"):  # the package makes no difference
            return operands[1]
        return Call(operator, tuple(operands))

    def operand(self) -> Expression:
        token = self.peek(past_lines=True)
        if self.take("!", "-", "+"):
            return Call(token, (self.inner(_RANK["not" if token == "!" else "sign"]),))
        if self.take("("):
            if len(within := self.listed(")")) != 1:
                raise UnreadableError("parentheses hold one expression. Write c(a, b).", self.line)
            return within[0]
        if self.take("{"):
            self.enter(in_brackets=False)
            block = Call("{", tuple(statement for _, statement in self.statements("}")))
            self.in_brackets.pop()
            return block
        if self.take("if", "function", "for", "while"):
            return self.headed(token)
        atom = self.atom(token)
        self.pop()
        return atom

    def headed(self, keyword: str) -> Expression:
        self.expect("(")
        arguments = [*self.listed(")"), self.inner()]
        following = next(token for token in reversed(self.tokens) if token != "\n")
        if keyword == "if" and following == "else":
            self.peek(past_lines=True)
            self.pop()
            arguments.append(self.inner())
        return Call(keyword, tuple(arguments))

    def atom(self, token: str) -> Expression:
        if token in _CONSTANTS:
            return Literal(_CONSTANTS[token])
        if re.fullmatch(f"{NUMBER}L?", token):
            return Literal(float(token.removesuffix("L")))
        if len(token) > 1 and token[0] in "\"'":
            return Literal(re.sub(r"\\(.)", self.unescaped, token[1:-1]))
        if NAME.fullmatch(token) or (len(token) > 1 and token[0] == "`"):
            return Name(token.strip("`"))
        raise self.surprise()

    def unescaped(self, found: re.Match[str]) -> str:
        if found[1] not in _ESCAPES:
            raise UnreadableError(f"{found[0]} cannot be read. Write / in paths.", self.line)
        return _ESCAPES[found[1]]


def _rank(token: str) -> int:
    """How tightly a token binds as an operator after an operand, or 0 if it is none."""
    if len(token) > 1 and token[0] == "%":
        return _RANK["%%"]
    return 0 if token in ("not", "sign") else _RANK.get(token, 0)
