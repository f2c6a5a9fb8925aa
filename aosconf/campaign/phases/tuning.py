"""One tuning, as a lane.

The tuner is told of results in the order in which it asked, and always `in_flight` trials late.
So its requests do not depend on the workers, and resuming is a replay in which the store answers.
`schedule.lag` says when it takes them as they come instead. Stock SMAC always does, and resumes by
being told of the recorded trials.
"""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from aosconf.campaign.phases.proposer import Proposer
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.runners.trial import Outcome, Trial
from aosconf.campaign.scenario.method import SMAC, USUAL, Method
from aosconf.campaign.schedule.lag import most_in_flight
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.store import TUNE, Repeat, Store
from aosconf.campaign.store.database import Row
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance

if TYPE_CHECKING:
    from aosconf.campaign.tuner.requests import Request

_PILOT_TRIALS = 8  # whose times show how many more a budget in seconds will pay for
_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class TuningTask:
    of: Repeat
    searched: ArmSpace
    instances: tuple[Instance, ...]
    is_bounded: bool  # the cost
    seed: int
    horizons: list[int]  # each number of trials that has been asked for, since a replay passes it
    in_flight: int
    is_ordered: Callable[[], bool]
    seconds: float | None = None  # that all the trials may take together
    is_guarded: bool = True
    method: Method = USUAL


async def tuned(store: Store, task: TuningTask, complete: Callable[[Config], Config]) -> Config:
    """The winner, made `complete`. It comes from the store if the tuning is over."""
    trials = task.horizons[-1]
    if store.tuning(task.of)["trials"] < trials:
        await (lane := Tuning(store, task))
        winner, seconds = complete(lane.proposer.best), lane.proposer.seconds
        with store.transaction():
            store.update_tuning(task.of, config=winner, trials=trials, tuner_seconds=seconds)
    config: Config = store.tuning(task.of)["config"]
    return config


class Tuning(Lane):
    proposer: Proposer

    def __init__(self, store: Store, task: TuningTask) -> None:
        super().__init__(task.of, TUNE, task.is_guarded, task.method.results)
        self._store, self._task = store, task
        self._asked = 0
        self._has_begun = self._is_over = False  # it begins late, since a study has hundreds

    @property
    def urgency(self) -> tuple[float, ...]:
        """All else waits for tunings. Those under way keep level, so that none ends alone."""
        return 0, not self._has_begun, self._asked - self._task.horizons[-1]

    @property
    def is_done(self) -> bool:
        return self._is_over

    def take(self) -> Run | None:
        if not self._has_begun:
            self._has_begun = True
            if self._task.method.tuner == SMAC:
                self._store.adopt_trials(self.of)
            if not self._replay():
                _log.info(
                    "%s: going on from its recorded trials, which cannot be replayed", self.of
                )
                self._store.adopt_trials(self.of)
                self._replay()
        return self._unrecorded.popleft() if self._unrecorded else self._ask()

    def finish(self, run: Run, outcome: Outcome) -> None:
        self._ended[run.number] = outcome
        self._pass_horizon()

    def _replay(self) -> bool:
        """Bring a new tuner up to the record. False if it asks for other trials."""
        recorded = self._store.trials(self.of)
        adopted = self._store.tuning(self.of)["adopted"]
        self._begin([recorded.pop(number) for number in range(1, adopted + 1)])
        while recorded:
            if (run := self._ask()) is None:
                return False
            if (row := recorded.pop(run.number, None)) is None:
                self._unrecorded.append(run)
            elif _matches(run.trial, row):
                self.finish(run, Outcome(row["cost"], row["status"], row["reason"], row["seconds"]))
            else:
                return False
        return True

    def _begin(self, adopted: list[Row]) -> None:
        task, self._is_over, self._is_exhausted = self._task, False, False
        self._unrecorded: deque[Run] = deque()
        self._open: dict[int, tuple[Request, Trial]] = {}
        self._ended: dict[int, Outcome] = {}
        self._asked = self._told = len(adopted)
        self._target_seconds = sum(row["seconds"] for row in adopted)
        self._horizon = self._next_horizon() or self._told
        self.proposer = Proposer(
            task.searched,
            task.instances,
            task.seed,
            self._horizon,
            adopted,
            task.is_bounded,
            task.method,
        )
        if self.proposer.has_results:
            self._first_failures = None
            self._note_incumbent()
            self._pass_horizon()
        else:  # even with no trials left, it takes one to have a winner
            self._horizon = max(self._horizon, self._told + 1)

    def _ask(self) -> Run | None:
        in_flight, is_smac = self._task.in_flight, self._task.method.tuner == SMAC
        if is_smac or not self._task.is_ordered():
            in_flight = max(in_flight, 0 if is_smac else most_in_flight(self._task.horizons[-1]))
            for number in list(self._ended):
                self._tell(number)
        while len(self._open) >= in_flight:
            if not self._tell_oldest():
                return None
        if self._told and self._target_seconds >= (self._task.seconds or float("inf")):
            self._horizon = self._asked
            self._pass_horizon()
        if self._asked == self._horizon:
            return None
        if (asked := self.proposer.ask()) is None:
            _log.info("%s: the tuner finds no new run after %d trials", self.of, self._asked)
            self._horizon, self._is_exhausted = self._asked, True
            self._pass_horizon()
            return None
        self._asked += 1
        _, trial = self._open[self._asked] = asked
        return Run(self._asked, trial, trial.config_id)

    def _pass_horizon(self) -> None:
        """Once all is asked, tell what has ended. After the last, go on or end."""
        while self._asked == self._horizon and self._open and self._tell_oldest():
            pass
        if self._told < self._horizon:
            return
        if not self._is_exhausted and (horizon := self._next_horizon()):
            self._horizon = horizon
            self.proposer.extend(horizon)
        else:
            self._is_over = True

    def _next_horizon(self) -> int | None:
        later = [horizon for horizon in self._task.horizons if horizon > self._told]
        if not later or self._task.seconds is None:
            return later[0] if later else None
        if not self._told:
            return min(later[-1], _PILOT_TRIALS)
        # A tenth is held back, and growth is limited, because later trials may take longer.
        left = 0.9 * (self._task.seconds - self._target_seconds)
        more = int(min(left / max(self._target_seconds, 1e-9), 50) * self._told)
        return min(later[-1], self._told + more) if more > self._told // 20 else None

    def _tell_oldest(self) -> bool:
        if has_ended := (oldest := next(iter(self._open))) in self._ended:
            self._tell(oldest)
        return has_ended

    def _tell(self, number: int) -> None:
        (request, trial), outcome = self._open.pop(number), self._ended.pop(number)
        self._guard(trial, outcome)
        self.proposer.tell(request, outcome)
        self._told += 1
        self._target_seconds += outcome.seconds
        self._note_incumbent()

    def _note_incumbent(self) -> None:
        if row := self.proposer.new_incumbent():
            self._store.put("incumbents", [self.of._asdict() | {"trial": self._told} | row])


def _matches(trial: Trial, row: Row) -> bool:
    asked = trial.config_id, trial.instance.name, trial.seed, trial.config
    return asked == (row["config_id"], row["instance"], row["seed"], row["config"])
