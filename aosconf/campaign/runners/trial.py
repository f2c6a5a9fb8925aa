"""What a campaign asks of any target: one run, and what came of it."""

import errno
import math
import sys
import time
import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from aosconf.core.errors import InputError
from aosconf.core.imports import Helper, helpers_of, newly_imported
from aosconf.core.parameters import Config
from aosconf.core.usercode import Code
from aosconf.problems.problem import Instance

if TYPE_CHECKING:  # a function or a program is run without numba
    from aosconf.algorithms.budget import Budget
    from aosconf.algorithms.target import Target

OK, CAPPED, TIMEOUT = "ok", "capped", "timeout"
OTHER_COST = "other_cost"  # in the details of a run whose history is not that of its cost
KEEPS_DEFAULTS = "the function keeps its defaults"  # a fact that older fingerprints lack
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
    bound: float | None = None  # the seconds at which it is capped, below the runner's cutoff


@dataclass(frozen=True)
class Outcome:
    """`status` is ok, capped, timeout, error, invalid or crashed.

    The cost of a capped run is its bound. With any later status, there is no cost yet.
    """

    cost: float = math.nan
    status: str = OK
    reason: str = ""
    seconds: float = 0.0
    details: dict[str, Any] = field(default_factory=dict)  # of a test run's Result
    coco_log: bytes | None = None  # a zip archive
    warning: str = ""  # a doubt about a run that counts all the same


@dataclass(frozen=True)
class Demands:
    """What the arms of a scenario will ask of its target."""

    scenario: Path
    target: str  # as written
    spaces: Sequence[Mapping[str, Any]]  # ConfigSpace's parameters, by name
    given: Collection[str]  # the parameters of the arms that have no space
    is_timed: bool  # whether a tuning's budget is in seconds


@dataclass(frozen=True, kw_only=True)
class Runner(ABC):
    """A target of any kind. It is pickled to reach a worker.

    The defaults are those of a black box, which has no known knobs, decides its own budget and
    gives its own cost.
    """

    budget: "Budget | None" = None  # of one run; the longest, if there are several
    objective: str = "best"
    family: str | None = None  # of its problems
    helpers: tuple[Helper, ...] = ()  # the user's modules that its code imports
    cutoff: float | None = None  # the longest time of a run, if its time is its cost
    times_itself: bool = False  # whether it is told its limit, keeps to it and reports its time
    grace: ClassVar[float] = 0.5  # seconds past its limit, in which a timed run can stop itself
    is_program: ClassVar[bool] = False  # whether each run is a new process, which may read any file

    # Its knobs, and how its runs are measured.

    @property
    def target(self) -> "Target | None":
        """Its parameters and knobs, with the plugins added."""
        return None

    def target_on(self, instance: Instance) -> "Target | None":
        """The same, ready for a single run on an instance outside a campaign."""
        return self.target

    @property
    def is_declared(self) -> bool:
        """Whether it is a user's algorithm with declared knobs, in whatever language."""
        return bool(self.target and self.target.is_declared)

    @property
    def limits(self) -> dict[str, Any]:
        """The budget as a scenario writes it, with a list for a limit that has several values."""
        return {"seconds": self.cutoff} if self.cutoff else {}

    @property
    def penalty(self) -> float:
        """The cost of a failed run, unless the scenario gives one."""
        return WORST_COST

    # What it consists of.

    @property
    @abstractmethod
    def facts(self) -> dict[str, Any]:
        """What decides its results besides its files, for a campaign's fingerprint."""

    @property
    def codes(self) -> tuple[Code, ...]:
        """The user's Python code that a worker loads."""
        return ()

    @property
    @abstractmethod
    def named_files(self) -> tuple[Path, ...]:
        """Those that the scenario names."""

    @property
    def files(self) -> tuple[Path, ...]:
        """What a worker needs besides the instances."""
        imported = (root / name for root, name in self.helpers)
        return tuple(dict.fromkeys((*self.named_files, *imported)))

    @property
    def installed_files(self) -> tuple[Path, ...]:
        """What it runs from elsewhere on this machine, which no worker is sent."""
        return ()

    def with_helpers(self) -> Self:
        """This runner, with the `helpers` that its code imports as it stands now."""
        modules = (name for code in self.codes for name in code.modules)
        return replace(self, helpers=helpers_of(self.named_files, modules))

    def moved(self, to: Callable[[Path], Path]) -> Self:
        """This runner, with each of its paths mapped to another place."""
        return replace(self, helpers=tuple((to(root), name) for root, name in self.helpers))

    def meeting(self, demands: Demands) -> Self:
        """This runner, with whatever follows from the arms."""
        return self

    def as_begun(self, fingerprint: Mapping[str, Any], store_format: int | None) -> Self:
        """This runner, as the release that began a stored campaign would run it."""
        return self

    # What is known of an instance.

    def check(self, instance: Instance) -> None:
        """Refuse an instance that cannot be read, or on which the objective has no meaning."""
        return

    def maximizes(self, instance: Instance) -> bool:
        """Whether its costs on an instance are the negatives of the user's values."""
        return False

    # One run.

    def prepare_shared(self, trial: Trial) -> None:
        """The part of `prepare` that is done once for all local workers, before they start."""
        return

    def prepare(self, trial: Trial) -> None:
        """Import, compile and read what a trial needs. This is outside its time limit."""
        for root, _ in self.helpers:  # on a cluster, they are copies in another folder
            if not self.is_program and str(root) not in sys.path:
                sys.path.append(str(root))

    def prepare_alone(self, trial: Trial) -> None:
        """`prepare`, in a process that will run no other trial."""
        self.prepare(trial)

    @abstractmethod
    def run(self, trial: Trial) -> Outcome: ...

    def limit_of(self, trial: Trial) -> float:
        """The time after which a run whose cost is its time has to stop."""
        return trial.bound or self.cutoff or math.inf

    def deadline(self, trial: Trial) -> float | None:
        """When a run that is timed by the clock has failed to stop, and its worker is killed."""
        return self.limit_of(trial) + self.grace if self.cutoff and not self.times_itself else None

    def timed(self, trial: Trial, seconds: float) -> Outcome:
        """The outcome of a run that ended or was stopped after this time."""
        if not seconds >= 0:
            return failure("invalid", f"the running time is {seconds}.")
        if seconds < (limit := self.limit_of(trial)):
            return Outcome(seconds)
        if self.cutoff and limit < self.cutoff:
            return Outcome(limit, CAPPED)
        return failure(TIMEOUT, f"the run did not finish within its limit of {limit:g} s.")

    def call(self, trial: Trial) -> str | None:
        """How the user's function or program is called, if there is more to it than its name."""
        return None

    def shell_command(self, trial: Trial, config_file: Path, scenario: Path) -> str | None:
        """The shell command that makes such a run from the current folder, if there is one.

        `config_file` holds the trial's configuration, and `scenario` is the scenario's file.
        """
        return None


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
    warning = _of_unknown_helpers(runner) or outcome.warning
    return replace(outcome, cost=float(outcome.cost), seconds=seconds, warning=warning)


def _of_unknown_helpers(runner: Runner) -> str:
    """Reading the code does not find a module whose name or folder is computed."""
    for module in newly_imported():
        folders = (file.parent for file in runner.named_files if file.suffix == ".py")
        if any(map(module.is_relative_to, folders)) and module not in runner.files:
            return (
                f"the target imports {module} in a way that cannot be read from its code. List it "
                "under files, so that it reaches a cluster and an edit of it is noticed."
            )
    return ""


def failure(status: str, reason: str, seconds: float = 0.0) -> Outcome:
    text = reason.strip()[-_LONGEST_REASON:]
    return Outcome(status=status, reason=text.encode(errors="replace").decode(), seconds=seconds)
