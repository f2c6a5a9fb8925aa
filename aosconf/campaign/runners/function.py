"""Runs a user's plain Python function: `function(config, instance, seed) -> cost`."""

import inspect
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any, Self

from aosconf.campaign.runners.arguments import Binding, bind
from aosconf.campaign.runners.own import python_argument
from aosconf.campaign.runners.trial import KEEPS_DEFAULTS, Demands, Outcome, Runner, Trial, failure
from aosconf.core.errors import InputError
from aosconf.core.usercode import Code


@dataclass(frozen=True)
class FunctionRunner(Runner):
    module: Path | str | bytes  # the source of its `code`
    function: str
    companions: tuple[Path, ...] = ()
    keeps_defaults: bool = True  # false in a campaign that an earlier release began
    counts_returned_time: bool = False  # in place of the clock's, towards an arm's seconds

    @property
    def code(self) -> Code:
        return Code(self.module, self.function)

    @property
    def facts(self) -> dict[str, Any]:
        return self.code.facts("target") | {KEEPS_DEFAULTS: True}

    @property
    def codes(self) -> tuple[Code, ...]:
        return (self.code,)

    @property
    def named_files(self) -> tuple[Path, ...]:
        return (*self.code.files, *self.companions)

    def moved(self, to: Callable[[Path], Path]) -> Self:
        companions = tuple(map(to, self.companions))
        return replace(super().moved(to), module=self.code.moved(to).source, companions=companions)

    def meeting(self, demands: Demands) -> Self:
        return replace(self, counts_returned_time=self.times_itself and demands.is_timed)

    def as_begun(self, fingerprint: Mapping[str, Any], store_format: int | None) -> Self:
        return replace(self, keeps_defaults=KEEPS_DEFAULTS in fingerprint)

    def prepare(self, trial: Trial) -> None:
        super().prepare(trial)
        self._binding(trial)

    def run(self, trial: Trial) -> Outcome:
        binding = self._binding(trial)
        call = partial(self.code.load(), *binding.arguments.args, **binding.arguments.kwargs)
        limit = self.limit_of(trial)
        cost: Any = _seconds_of(call, limit) if self.deadline(trial) else call()
        if getattr(cost, "shape", None) == ():
            cost = cost.item()
        if isinstance(cost, bool) or not isinstance(cost, Real):
            return failure("invalid", f"{self.function} returned {cost!r:.200}, not a number.")
        doubts = (f"{self.function} {doubt}." for doubt in binding.doubts)
        outcome = self.timed(trial, float(cost)) if self.cutoff else Outcome(float(cost))
        spent = min(float(cost), limit) if self.counts_returned_time and float(cost) > 0 else 0
        return replace(outcome, seconds=spent, warning=" ".join(doubts))

    def call(self, trial: Trial) -> str:
        given = self._binding(trial).arguments.arguments
        return f"{self.function}({', '.join(f'{k}={v!r:.200}' for k, v in given.items())})"

    def _binding(self, trial: Trial) -> Binding:
        function = self.code.load()
        instance = python_argument(trial.instance)
        told = {"bound": self.limit_of(trial)} if self.times_itself else {}
        values = {"config": dict(trial.config), "instance": instance, "seed": trial.seed, **told}
        try:
            signature = inspect.signature(function)
        except ValueError:  # it is compiled, and has none
            signature = inspect.signature(lambda config, instance, seed: None)
        try:
            return bind(signature, values, self.keeps_defaults)
        except TypeError as error:
            raise InputError(
                f"{self.function} must take (config, instance, seed), or be declared with "
                f"@aosconf.algorithm: {error}."
            ) from None


class _TimeIsUp(BaseException):
    """It is no Exception, so that the function's own handlers let it pass."""


def _seconds_of(call: Callable[[], object], limit: float) -> float:
    began = time.perf_counter()
    try:
        with _interrupted_after(limit):
            call()
    except _TimeIsUp:
        return limit
    return time.perf_counter() - began


@contextmanager
def _interrupted_after(seconds: float) -> Iterator[None]:
    """This reaches Python code alone, and not on Windows. The worker's deadline does the rest."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(*_: object) -> None:
        raise _TimeIsUp

    before = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
