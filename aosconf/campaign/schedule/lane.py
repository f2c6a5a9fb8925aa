"""A source of trials for the scheduler."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import NamedTuple

from aosconf.campaign.runners.trial import OK, Outcome, Trial
from aosconf.campaign.store import TUNE, Repeat
from aosconf.core.errors import InputError

FIRST_TRIALS = 10
_FIRST_CONFIGURATIONS = 8  # a broken default alone is no reason to stop
_MOST_FIRST_TRIALS = 100


class Run(NamedTuple):
    number: int  # within its lane, from 1
    trial: Trial
    config_id: int  # under which it is recorded


class Lane(ABC):
    """The numbered trials of one repeat in one phase. Await it to have them all run.

    A guarded lane stops the campaign if its first runs all fail.
    """

    def __init__(
        self, of: Repeat, phase: str, is_guarded: bool, results: tuple[str, ...] = (OK,)
    ) -> None:
        self._results = results  # the statuses that are no failures
        self.of, self.phase = of, phase
        self.recorded_configs: set[int] = set()
        self._first_failures: list[tuple[Trial, Outcome]] | None = [] if is_guarded else None

    def __await__(self) -> Generator["Lane", None, None]:
        yield self
        if self._first_failures:
            raise NothingWorksError(self, self._first_failures)

    @property
    def label(self) -> str:
        """What the progress bar calls it."""
        return self.phase if "/" in self.of.arm else f"{self.phase} {self.of}"

    @property
    @abstractmethod
    def urgency(self) -> tuple[float, ...]:
        """The lowest is served first."""

    @property
    @abstractmethod
    def is_done(self) -> bool: ...

    @abstractmethod
    def take(self) -> Run | None:
        """The next trial, or None if there is none until a running one ends."""

    @abstractmethod
    def finish(self, run: Run, outcome: Outcome) -> None: ...

    def _guard(self, trial: Trial, outcome: Outcome) -> None:
        if outcome.status in self._results:
            self._first_failures = None
        elif (failures := self._first_failures) is not None:
            failures.append((trial, outcome))
            tried = len({trial.config_id for trial, _ in failures})
            is_varied = self.phase != TUNE or tried >= _FIRST_CONFIGURATIONS
            if len(failures) >= (FIRST_TRIALS if is_varied else _MOST_FIRST_TRIALS):
                raise NothingWorksError(self, failures)


class NothingWorksError(InputError):
    def __init__(self, lane: Lane, failures: list[tuple[Trial, Outcome]]) -> None:
        trial, outcome = failures[0]
        whose = "" if "/" in lane.of.arm else f" of the arm {lane.of}"
        super().__init__(
            f"the first {len(failures)} runs{whose} all failed. "
            f"On {trial.instance.name} with seed {trial.seed}:\n{outcome.reason}"
        )
        self.of, self.phase = lane.of, lane.phase
