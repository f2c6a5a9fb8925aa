"""For a deterministic target: a run that any part of the campaign has made is not made again."""

import threading
from collections.abc import Iterable
from dataclasses import replace

from aosconf.campaign.executors import Executor
from aosconf.campaign.plan import Plan
from aosconf.campaign.runners.trial import CAPPED, Outcome, Trial
from aosconf.campaign.store import REUSED, Store
from aosconf.campaign.store.schema import key_of

_KEY = "run"  # in the details: the configuration and the instance


class OncePerInstance:
    """An executor in front of another. Only a capped run is made again, with a higher bound."""

    def __init__(self, executor: Executor, plan: Plan, store: Store) -> None:
        self.slots = executor.slots
        self._executor, self._plan = executor, plan
        self._tested = {instance.name for instance in plan.scenario.test}
        self._locks: dict[str, threading.Lock] = {}
        self._known = dict(_recorded(store))

    @property
    def workers(self) -> int:
        return self._executor.workers

    def run(self, trial: Trial) -> Outcome:
        key = f"{key_of(self._plan.complete(trial.config))} {trial.instance.name}"
        with self._locks.setdefault(key, threading.Lock()):
            known = self._known.get(key)
            if known and (known.status != CAPPED or (trial.bound and trial.bound <= known.cost)):
                return replace(known, details=known.details | {REUSED: True})
            if trial.instance.name in self._tested:  # a later test may want all that is known
                trial = replace(trial, is_test=True, trace=True)
            outcome = self._executor.run(trial)
            self._known[key] = replace(outcome, details=outcome.details | {_KEY: key})
            return self._known[key]

    def close(self) -> None:
        self._executor.close()


def _recorded(store: Store) -> Iterable[tuple[str, Outcome]]:
    """Of the runs with one key, the most telling comes last."""
    query = "SELECT cost, status, reason, seconds, details FROM runs ORDER BY status != ?, cost"
    for row in store.rows(query, CAPPED):
        yield row["details"].get(_KEY, ""), Outcome(**row)
