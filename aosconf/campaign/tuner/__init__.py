"""SMAC with a race and a model of our own, for thousands of cheap and noisy trials."""

import copy
from dataclasses import dataclass

from ConfigSpace import Configuration, ConfigurationSpace

from aosconf.campaign.plan.seeds import Blocks


@dataclass(frozen=True)
class Request:
    config_id: int  # from 1; the starts come first
    configuration: Configuration
    instance: int
    seed: int


@dataclass(frozen=True)
class Incumbent:
    config_id: int
    configuration: Configuration


class Tuner:
    """Ask and tell. The requests depend only on the seed and on the order of the calls.

    Any number of requests may be open, and their results may be told in any order.

    Args:
        space: Where to search. It is left as it is.
        starts: At least one configuration that the winner has to beat.
        instances: How many training instances there are. A request names one by its index.
        seed: Of the search, and of the seeds that the requests give the target.
        is_bounded: Whether the costs have one narrow range on all instances, and so no long tail.
    """

    def __init__(
        self,
        space: ConfigurationSpace,
        starts: list[Configuration],
        instances: int,
        seed: int,
        is_bounded: bool = False,
    ) -> None:
        from aosconf.campaign.tuner.smac_parts import Facade  # SMAC takes seconds to import

        own_space = copy.copy(space)  # SMAC gives it a new generator, and draws from that
        self._smac = Facade(own_space, starts, Blocks(instances, seed), seed, is_bounded)
        self._race = self._smac.race

    def extend(self, horizon: int) -> None:
        """Plan for `horizon` trials in all. Call it first, and again once they are all told."""
        self._race.extend(horizon)

    def ask(self) -> Request:
        """The next trial."""
        info = self._smac.ask()
        number = self._race.contenders.number_of(info.config)
        return Request(number + 1, info.config, int(info.instance), info.seed)

    def tell(self, request: Request, cost: float, succeeded: bool = True) -> None:
        """Give the result of a request. A failure is worse than any success, whatever its cost."""
        self._smac.report(request.configuration, request.instance, request.seed, cost, succeeded)

    def adopt(
        self, configuration: Configuration, instance: int, seed: int, cost: float, succeeded: bool
    ) -> None:
        """Learn from a trial that another tuner asked for. It counts towards the horizon."""
        self._smac.report(self._race.adopt(configuration), instance, seed, cost, succeeded)

    @property
    def incumbent(self) -> Incumbent:
        """The best so far, once a trial has been told. At the horizon, it is the winner."""
        number = self._race.incumbent
        return Incumbent(number + 1, self._race.contenders[number].point)

    def mean_cost(self, config_id: int) -> float:
        """The mean of the costs told for a configuration."""
        contender = self._race.contenders[config_id - 1]
        return contender.total_cost / contender.told
