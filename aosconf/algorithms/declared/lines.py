"""The lines that a program with knobs writes, and the replies to them.

A program either asks for its knobs' values as it goes, or has the C header run the controllers
and only reports its course. Every complaint here is a sentence whose subject is the program.
"""

import codecs
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import IO

import numpy as np

from aosconf.algorithms.declared.declaration import RunContext
from aosconf.algorithms.meter import count, remaining
from aosconf.core.errors import InputError, unknown

LONGEST_LINE = 2**24
HEADER_IS_SCALAR = "the C header takes one cost for each solution. Write the lines instead."
_MOST_QUOTED = 120
_MOST_OFFSPRING = 10_000
_MOST_LATE_LINES = 20_000  # after the end of the run, for finishing an inner loop
_MOST_ROWS = 10_000  # of a trace
_DONE = b"done\n"

Words = list[bytes]


class Dialogue:
    """One run's exchange with a program.

    Attributes:
        lines: How many lines it has written, those of its log included.
    """

    def __init__(self, context: RunContext, log: Callable[[bytes], object]) -> None:
        self._run, self._steering, self._record = context.run, context.steering, context.record
        declared = context.target.algorithm
        self._features, self._log = declared.features, log
        self._sign = declared.sign
        self._values = {name: context.config.get(name) for name in declared.domains}
        self._report = _Report(context)
        self._cost: float | None = None
        self._last = b""
        self._has_asked = False
        self._late_lines = self.lines = 0
        self._efforts: list[float] = []  # of the offspring that are observed next
        self._survived: list[float] | None = None  # likewise
        indicators = context.goal.indicators
        self._objectives = indicators.reference.size if indicators else 1
        self._verbs: dict[bytes, Callable[[Words], bytes | None]] = {
            b"propose": self._propose,
            b"observe": self._observe,
            b"count": self._count,
            b"state": self._state,
            b"effort": self._effort,
            b"survived": self._note_survivors,
            b"result": self._result,
            b"best": self._report.best,
            b"trace": self._report.trace,
            b"spent": self._report.spent,
        }

    @property
    def position(self) -> str:
        """Where the exchange stands, for a message."""
        if not self._last:
            return "before any line that begins with `aosconf`"
        return f"after its line `{_quoted(self._last)}`"

    def hold(self, output: IO[bytes], replies: IO[bytes]) -> bytes:
        """Answer until the output ends. Returns what follows its last newline."""
        while (line := output.readline(LONGEST_LINE)).endswith(b"\n"):
            if reply := self.answer(line):
                with suppress(OSError):  # it has ended, and its exit status says why
                    replies.write(reply)
                    replies.flush()
        if len(line) == LONGEST_LINE:
            raise InputError(f"wrote a line of more than {LONGEST_LINE:,} bytes.")
        return line

    def answer(self, line: bytes) -> bytes | None:
        self.lines += 1
        words = line.removeprefix(codecs.BOM_UTF8).split()
        if not words or words[0] != b"aosconf":
            self._log(line)
            return None
        self._last, verb = line, words[1] if len(words) > 1 else b""
        if verb == b"error":
            raise InputError(f"reports: {b' '.join(words[2:])[:1000].decode(errors='replace')}")
        try:
            if verb not in self._verbs:
                raise unknown("request", _quoted(verb), map(bytes.decode, self._verbs))
            return self._verbs[verb](words[2:])
        except InputError as error:
            raise InputError(f"wrote `{_quoted(line)}` in line {self.lines:,}: {error}") from None

    def conclude(self) -> float | None:
        """Once the program has ended well. Returns the cost that it gave, if any."""
        if self._report.is_begun and self._has_asked:
            raise InputError("uses both the header and propose, observe or count. Use one of them.")
        if self._report.is_begun and self._objectives > 1:
            raise InputError(f"has several objectives, but {HEADER_IS_SCALAR}")
        if self._report.is_begun:
            self._report.enter()
        elif self._steering.pending and not self._record.evaluations:
            raise InputError("ended without `aosconf observe PARENT CHILD` for its proposal.")
        elif not self._record.evaluations and self._cost is None:
            raise InputError(
                f"ended {self.position}, and has reported no cost. Write `aosconf propose` and "
                "`aosconf observe PARENT CHILD` to standard output, each on a line of its own."
            )
        return self._cost

    def _propose(self, words: Words) -> bytes:
        if len(words) > 1:
            raise InputError("propose takes only the number of offspring, or nothing for one.")
        if (size := _whole(words[0]) if words else 1) > _MOST_OFFSPRING:
            raise InputError(f"a proposal has at most {_MOST_OFFSPRING:,} offspring.")
        if self._steering.pending:
            raise InputError(
                "the last proposal was not observed. Write `aosconf observe PARENT CHILD` after "
                "each, whether or not the offspring improves."
            )
        if self._is_done():
            return _DONE
        if self._steering.unset:
            self._steering.require_state()
        if size == 1:
            values: Iterable[object] = (self._values | self._run.propose()).values()
        else:
            many = {name: array.tolist() for name, array in self._run.propose(size).items()}
            columns = (many.get(name) or [value] * size for name, value in self._values.items())
            values = (value for row in zip(*columns, strict=True) for value in row)
        return (" ".join(map(str, values)) + "\n").encode()

    def _observe(self, words: Words) -> None:
        if not (size := self._steering.pending):
            raise InputError(
                "no proposal waits for this. Stop at the reply `done`, and write "
                "`aosconf count COST` for an evaluation that no knob caused."
            )
        if len(costs := _numbers(words)) != (needed := 2 * size * self._objectives):
            raise InputError(
                f"observe needs {needed} numbers, a parent's cost{'s' * (self._objectives > 1)} "
                f"and then its child's for each offspring proposed, not {len(costs)}."
            )
        efforts, self._efforts = self._efforts, []
        if self._objectives > 1:
            rows, survived, self._survived = np.reshape(costs, (2 * size, -1)), self._survived, None
            self._run.observe(rows[::2], rows[1::2], effort=efforts or None, survived=survived)
        elif size == 1:
            self._run.observe(costs[0], costs[1], effort=efforts[0] if efforts else None)
        else:
            self._run.observe(costs[::2], costs[1::2], effort=efforts or None)

    def _effort(self, words: Words) -> None:
        efforts = _numbers(words)
        if not 0 < len(efforts) == self._steering.pending:
            raise InputError(
                "effort comes between propose and observe, with one number for each offspring."
            )
        if not all(0 <= effort < math.inf for effort in efforts):
            raise InputError("effort must be finite and at least 0.")
        self._efforts = efforts

    def _note_survivors(self, words: Words) -> None:
        if self._objectives == 1:
            raise InputError("survived is for several objectives.")
        fates = _numbers(words)
        are_valid = all(0 <= fate < math.inf for fate in fates)
        if not (are_valid and 0 < len(fates) == self._steering.pending):
            raise InputError(
                "survived comes between propose and observe, with a number from 0 on for each "
                "offspring."
            )
        self._survived = fates

    def _count(self, words: Words) -> None:
        if not words:
            raise InputError("count needs at least one cost.")
        if len(words) % self._objectives:
            raise InputError(f"count needs {self._objectives} costs for each solution.")
        self._is_done()
        costs, width = _numbers(words), self._objectives
        self._run.count(np.reshape(costs, (-1, width)) if width > 1 else costs)

    def _state(self, words: Words) -> None:
        if not self._features:
            raise InputError("no state is declared. Add state.NAME = { low = 0, high = 1 }.")
        self._steering.set_state(_pairs(words))

    def _result(self, words: Words) -> None:
        if len(words) != 1 or self._cost is not None:
            raise InputError("a run has one result, which is one number.")
        self._cost = self._sign * _numbers(words)[0]

    def _is_done(self) -> bool:
        self._has_asked = True
        if is_done := self._record.is_over or self._run.done:
            self._late_lines += 1
            if self._late_lines > _MOST_LATE_LINES:
                raise InputError("the run is over, but it goes on. Stop at the reply `done`.")
        return is_done


class _Report:
    """The course of a run whose controllers are in the header, which also keeps to the time."""

    def __init__(self, context: RunContext) -> None:
        self._record, self._sign = context.record, context.target.algorithm.sign
        self._meter = context.record.meter
        self._rows: list[dict[str, float]] = []
        self._latest = 0
        self._spent: int | None = None
        self.is_begun = False

    def best(self, words: Words) -> None:
        if len(words) != 2:
            raise InputError("best needs an evaluation's number and its cost.")
        number, cost = self._advance(words[0]), self._sign * _numbers(words[1:])[0]
        record, meter = self._record, self._meter
        record.best_of_all = min(record.best_of_all, cost)
        if number <= meter.limit and (number == meter.evaluations or remaining(meter)):
            meter.evaluations = number - 1
            count(meter, cost)

    def trace(self, words: Words) -> None:
        if not words or len(self._rows) == _MOST_ROWS:
            raise InputError(f"a trace has up to {_MOST_ROWS:,} rows, each with its evaluation.")
        self.is_begun = True
        self._rows.append(_pairs(words[1:]) | {"evaluations": _whole(words[0])})

    def spent(self, words: Words) -> None:
        if len(words) != 1:
            raise InputError("spent needs the number of evaluations.")
        self._spent = self._advance(words[0])

    def enter(self) -> None:
        """Complete the run's record."""
        if self._spent is None:
            raise InputError("ended without `aosconf spent N`. Call the header's last function.")
        record, meter = self._record, self._meter
        if remaining(meter):  # else the optimum was reached, which ends the count
            meter.evaluations = min(self._spent, meter.limit)
        record.best, record.evaluations, record.is_over = meter.best, self._spent, True
        if trace := record.monitor.trace:
            history = meter.history()
            whole = meter.evaluations if record.is_timed else meter.limit
            for row in self._rows:
                if (number := row["evaluations"]) <= meter.evaluations:
                    best = min((cost for at, cost in history if at <= number), default=math.inf)
                    trace.rows.append(row | {"progress": number / whole, "best": best})
            record.monitor.trace = trace if trace.rows else None

    def _advance(self, word: bytes) -> int:
        if (number := _whole(word)) < self._latest or self._spent is not None:
            raise InputError("evaluations must be reported in their order, and spent last.")
        self._latest, self.is_begun = number, True
        return number


def _numbers(words: Words) -> list[float]:
    try:
        return list(map(float, words))
    except ValueError:
        return list(map(_number, words))


def _number(word: bytes) -> float:
    try:
        return float(word)
    except ValueError:
        hint = " Write a decimal point, and separate numbers by spaces." * (b"," in word)
        raise InputError(f"{_quoted(word)!r} is not a number.{hint}") from None


def _whole(word: bytes) -> int:
    if not (word.isdigit() and len(word) < 19 and int(word)):
        raise InputError(f"{_quoted(word)!r} is not a whole number from 1 on.")
    return int(word)


def _pairs(words: Words) -> dict[str, float]:
    if len(words) % 2:
        raise InputError("each name needs one value after it.")
    names = (word.decode(errors="replace") for word in words[::2])
    return dict(zip(names, _numbers(words[1::2]), strict=True))


def _quoted(text: bytes) -> str:
    shown = text.strip()[:_MOST_QUOTED].decode(errors="replace")
    return shown + "..." * (len(text.strip()) > _MOST_QUOTED)
