"""Trials that are all known in advance."""

import math
import random
from collections import deque
from collections.abc import Mapping
from dataclasses import replace

from aosconf.campaign.runners.trial import Outcome, Trial
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.store import Repeat, Store
from aosconf.campaign.store.schema import digest


class Batch(Lane):
    """Trials by their numbers. Once it is awaited, `outcomes` has the same numbers.

    A recorded run is kept if its configuration, instance and seed are those asked for. Batches
    of one `turn` keep level with each other, in a random order, so that nothing that drifts with
    time or differs between workers favours one of them. An earlier turn is served first, so that
    what follows from it can begin while the later ones keep the workers busy.
    """

    def __init__(
        self,
        store: Store,
        of: Repeat,
        phase: str,
        trials: Mapping[int, Trial],
        is_guarded: bool = False,
        turn: float = math.inf,
    ) -> None:
        super().__init__(of, phase, is_guarded, store.result_statuses)
        self._turn = turn
        self.outcomes: dict[int, Outcome] = {}
        self._missing: deque[Run] = deque()
        recorded, config, config_id = store.runs(of, phase), None, 0
        for number, trial in trials.items():
            if trial.config is not config:
                config, config_id = trial.config, digest(trial.config)
            row, asked = recorded.get(number), (config_id, trial.instance.name, trial.seed)
            if row and (row["config_id"], row["instance"], row["seed"]) == asked:
                self.outcomes[number] = Outcome(row["cost"], row["status"], row["reason"])
                continue
            if row:
                store.supersede("(arm, repeat, phase, trial) = (?, ?, ?, ?)", *of, phase, number)
            self._missing.append(Run(number, trial, config_id))
        self._size = self._left = len(self._missing)
        self._jitter = random.Random(f"{of} {phase} {len(recorded)}")

    @property
    def urgency(self) -> tuple[float, ...]:
        taken = self._size - len(self._missing)
        return 1, self._turn, (taken + self._jitter.random()) / self._size

    @property
    def is_done(self) -> bool:
        return not self._left

    def take(self) -> Run | None:
        return self._missing.popleft() if self._missing else None

    def finish(self, run: Run, outcome: Outcome) -> None:
        self.outcomes[run.number] = replace(outcome, details={}, coco_log=None)
        self._left -= 1
        self._guard(run.trial, outcome)
