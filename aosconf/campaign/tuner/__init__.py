"""SMAC, set up for thousands of cheap and noisy trials."""

import copy
from dataclasses import dataclass

from ConfigSpace import Configuration, ConfigurationSpace
from smac.runhistory import StatusType, TrialInfo, TrialValue

from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.tuner.smac_parts import Facade, Racer


@dataclass(frozen=True)
class Request:
    config_id: int  # from 1, in the order of first appearance
    configuration: Configuration
    instance: int
    seed: int


@dataclass(frozen=True)
class Incumbent:
    config_id: int
    configuration: Configuration


class Tuner:
    """Ask and tell. The requests depend only on the seed and on the order of the calls."""

    def __init__(
        self, space: ConfigurationSpace, starts: list[Configuration], instances: int, seed: int
    ) -> None:
        own_space = copy.deepcopy(space)  # SMAC seeds it and draws from it
        self._smac = Facade(own_space, starts, Blocks(instances, seed), seed)
        self._racer: Racer = self._smac.intensifier

    def extend(self, horizon: int) -> None:
        """Plan for `horizon` trials in all. Call it first, and again once they are all told."""
        self._racer.race.extend(horizon)

    def ask(self) -> Request:
        info = self._smac.ask()
        config_id = self._racer.numbers[info.config] + 1
        return Request(config_id, info.config, int(info.instance), info.seed)

    def tell(self, request: Request, cost: float, succeeded: bool = True) -> None:
        info = TrialInfo(request.configuration, str(request.instance), request.seed)
        status = StatusType.SUCCESS if succeeded else StatusType.CRASHED
        self._smac.tell(info, TrialValue(cost, status=status), save=False)

    def adopt(
        self, configuration: Configuration, instance: int, seed: int, cost: float, succeeded: bool
    ) -> None:
        """Learn from a trial that another tuner asked for. It counts towards the horizon."""
        self._racer.adopt(configuration, instance, cost, succeeded)

    @property
    def incumbent(self) -> Incumbent:
        """The best so far, once a trial has been told. At the horizon, it is the winner."""
        number = self._racer.race.incumbent
        assert number is not None
        return Incumbent(number + 1, self._racer.points[number])

    def mean_cost(self, config_id: int) -> float:
        return self._racer.race.ledger.mean_cost(config_id - 1)
