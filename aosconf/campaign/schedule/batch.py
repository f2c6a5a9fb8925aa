"""Trials that are all known in advance."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from aosconf.campaign.runners.trial import Outcome, Trial
from aosconf.campaign.schedule.lane import Lane, Run
from aosconf.campaign.store import TEST, Repeat, Store
from aosconf.campaign.store.database import Row
from aosconf.campaign.store.schema import digest


class Batch(Lane):
    """Once awaited, `outcomes` are in the order of the trials.

    A recorded run is kept if its configuration, instance and seed are those asked for. So more
    test runs add to the old ones, and a new winner's replace them.
    """

    def __init__(
        self,
        store: Store,
        of: Repeat,
        phase: str,
        trials: Iterable[Trial],
        is_guarded: bool = False,
    ) -> None:
        super().__init__(of, phase, is_guarded)
        self.outcomes: list[Outcome] = []
        self._missing: deque[Run] = deque()
        recorded, config, config_id = store.runs(of, phase), None, 0
        planned = set()
        for number, trial in enumerate(trials, start=1):
            if trial.config is not config:
                config, config_id = trial.config, digest(trial.config)
            row, asked = recorded.get(number), (config_id, trial.instance.name, trial.seed)
            planned.add(asked)
            if row and _key(row) == asked:
                self.outcomes.append(Outcome(row["cost"], row["status"], row["reason"]))
                del recorded[number]
            else:
                self.outcomes.append(Outcome())
                self._missing.append(Run(number, trial, config_id))
        self._left = len(self._missing)
        with store.transaction():
            for number, row in recorded.items():
                is_replaced = number <= len(self.outcomes) or _key(row) in planned
                if is_replaced or row["config_id"] != config_id:
                    store.delete("runs", **of._asdict(), phase=phase, trial=number)

    @property
    def urgency(self) -> tuple[int, ...]:
        """Nothing waits for a test, so tests fill the gaps that the other phases leave."""
        return (2 if self.phase == TEST else 1, -len(self.outcomes) + len(self._missing))

    @property
    def is_done(self) -> bool:
        return not self._left

    def take(self) -> Run | None:
        return self._missing.popleft() if self._missing else None

    def finish(self, run: Run, outcome: Outcome) -> None:
        self.outcomes[run.number - 1] = replace(outcome, details={}, coco_log=None)
        self._left -= 1
        self._guard(run.trial, outcome)


def _key(row: Row) -> tuple[int, str, int]:
    return row["config_id"], row["instance"], row["seed"]
