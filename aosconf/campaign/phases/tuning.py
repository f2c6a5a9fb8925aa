"""Tunes one arm."""

import time
from collections import deque
from collections.abc import Iterator
from itertools import pairwise

from aosconf.campaign.phases.dispatch import Dispatcher, Lane
from aosconf.campaign.plan import Plan
from aosconf.campaign.runners.trial import OK, Outcome, Trial
from aosconf.campaign.store import TUNE
from aosconf.campaign.tuner import Request, Tuner
from aosconf.core.parameters import Config


class Tuning:
    def __init__(self, plan: Plan, dispatcher: Dispatcher, arm: str) -> None:
        scenario, self._searched = plan.scenario, plan.spaces[arm]
        self._arm, self._train, self._store = arm, scenario.train, dispatcher.store
        self._lane = Lane(dispatcher, arm, TUNE)
        space, starts = self._searched.space, self._searched.starts
        self._tuner = Tuner(space, starts, len(scenario.train), scenario.seed)
        self._requests: deque[Request] = deque()
        self._incumbent = 0
        self.seconds = 0.0  # of the tuner's own CPU time

    def run(self, horizons: list[int]) -> Config:
        """The winner. `horizons` is 0, then each number of trials that has been asked for."""
        in_flight = self._store.get("in_flight")
        for done, horizon in pairwise(horizons):
            self._tuner.extend(horizon)
            outcomes = self._lane.run(self._ask(horizon - done), in_flight)
            for number, outcome in enumerate(outcomes, start=done + 1):
                self._tell(outcome)
                self._note_incumbent(number)
        return self._searched.config(self._tuner.incumbent.configuration)

    def _ask(self, count: int) -> Iterator[Trial]:
        for _ in range(count):
            began = time.thread_time()
            self._requests.append(request := self._tuner.ask())
            self.seconds += time.thread_time() - began
            config, index = self._searched.config(request.configuration), request.instance
            yield Trial(config, self._train[index], request.seed, request.config_id, index + 1)

    def _tell(self, outcome: Outcome) -> None:
        began = time.thread_time()
        self._tuner.tell(self._requests.popleft(), outcome.cost, outcome.status == OK)
        self.seconds += time.thread_time() - began

    def _note_incumbent(self, trial: int) -> None:
        if (config_id := self._tuner.incumbent.config_id) != self._incumbent:
            self._incumbent = config_id
            row = {"arm": self._arm, "trial": trial, "config_id": config_id}
            self._store.put("incumbents", [row | {"cost": self._tuner.mean_cost(config_id)}])
