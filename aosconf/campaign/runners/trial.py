"""One run of a target, and what came of it."""

import errno
import math
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol, Self

from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance

OK = "ok"
WORST_COST = 1e30  # and the penalty where costs have no known scale
LONGEST_WAIT = 2e6  # seconds for an outcome; poll() counts milliseconds in 31 bits
_LONGEST_REASON = 4000


@dataclass(frozen=True)
class Trial:
    config: Config
    instance: Instance
    seed: int
    config_id: int = 0
    instance_id: int = 0
    is_test: bool = False
    trace: bool = False
    coco_log: str | None = None  # the algorithm's name in an official log, if one is wanted


@dataclass(frozen=True)
class Outcome:
    """`status` is ok, error, invalid, timeout or crashed. Without ok, there is no cost yet."""

    cost: float = math.nan
    status: str = OK
    reason: str = ""
    seconds: float = 0.0
    details: dict[str, Any] = field(default_factory=dict)  # of a test run's Result
    coco_log: bytes | None = None  # a zip archive
    warning: str = ""  # a doubt about a run that counts all the same


class Runner(Protocol):
    """Runs the trials of one target. It is pickled to reach a worker."""

    @property
    def files(self) -> tuple[Path, ...]:
        """What a worker needs besides the instances."""

    def moved(self, to: Callable[[Path], Path]) -> Self:
        """This runner, with each of its paths mapped to another place."""

    def prepare(self, trial: Trial) -> None:
        """Import, compile and read what a trial needs. This is outside its time limit."""

    def run(self, trial: Trial) -> Outcome: ...


def run_trial(runner: Runner, trial: Trial) -> Outcome:
    """Run a trial in this process. Whatever the target does wrong becomes the outcome's status."""
    began = time.perf_counter()
    try:
        outcome = runner.run(trial)
    except InputError as error:
        outcome = failure("error", str(error))
    except (Exception, SystemExit) as error:
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            raise  # no fault of the configuration's
        outcome = failure("error", traceback.format_exc())
    if outcome.status == OK and not abs(outcome.cost) <= WORST_COST:
        outcome = failure("invalid", f"the cost is {outcome.cost}, not within ±{WORST_COST}.")
    seconds = outcome.seconds or time.perf_counter() - began
    return replace(outcome, cost=float(outcome.cost), seconds=seconds)


def failure(status: str, reason: str, seconds: float = 0.0) -> Outcome:
    text = reason.strip()[-_LONGEST_REASON:]
    return Outcome(status=status, reason=text.encode(errors="replace").decode(), seconds=seconds)
