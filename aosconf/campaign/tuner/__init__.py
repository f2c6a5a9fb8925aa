"""SMAC with a race and a model of our own, for thousands of cheap and noisy trials."""

import copy

from ConfigSpace import Configuration, ConfigurationSpace

from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.tuner.requests import Incumbent, Request
from aosconf.campaign.tuner.running_times import RunningTimes
from aosconf.campaign.tuner.seeds import OneSeed, Seeds


class Tuner:
    """Ask and tell. The requests depend only on the seed and on the order of the calls.

    Any number of requests may be open, and their results may be told in any order.

    Args:
        space: Where to search. It is left as it is.
        starts: At least one configuration that the winner has to beat.
        instances: How many training instances there are. A request names one by its index.
        seed: Of the search, and of the seeds that the requests give the target.
        is_bounded: Whether the costs have one narrow range on all instances, and so no long tail.
        is_deterministic: Whether the seed makes no difference, so that no run is asked for twice.
        caps_below: The cutoff, if costs are running times and requests may have lower bounds.
    """

    def __init__(
        self,
        space: ConfigurationSpace,
        starts: list[Configuration],
        instances: int,
        seed: int,
        is_bounded: bool = False,
        is_deterministic: bool = False,
        caps_below: float | None = None,
    ) -> None:
        from aosconf.campaign.tuner.smac_parts import Facade  # SMAC takes seconds to import

        own_space = copy.copy(space)  # SMAC gives it a new generator, and draws from that
        seeds = (OneSeed if is_deterministic else Seeds)(Blocks(instances, seed), seed)
        times = RunningTimes(caps_below) if caps_below else None
        self._smac = Facade(own_space, starts, seeds, seed, is_bounded, times)
        self._race = self._smac.race

    def extend(self, horizon: int) -> None:
        """Plan for `horizon` trials in all. Call it first, and again once they are all told."""
        self._race.extend(horizon)

    def ask(self) -> Request | None:
        """The next trial. None if the target is deterministic and there is no run left to make."""
        if not self._race.has_next():
            return None
        info = self._smac.ask()
        number, instance = self._race.contenders.number_of(info.config), int(info.instance)
        bound = self._race.bound(number, instance)
        return Request(number + 1, info.config, instance, info.seed, bound)

    def tell(
        self, request: Request, cost: float, succeeded: bool = True, is_capped: bool = False
    ) -> None:
        """Give the result of a request. A failure is worse than any success, whatever its cost.

        A capped run has succeeded as far as it went, and its cost is the time until then.
        """
        trial = request.configuration, request.instance, request.seed
        self._smac.report(*trial, cost, succeeded, is_capped)

    def adopt(
        self,
        configuration: Configuration,
        instance: int,
        seed: int,
        cost: float,
        succeeded: bool,
        is_capped: bool = False,
    ) -> None:
        """Learn from a trial that another tuner asked for. It counts towards the horizon."""
        point = self._race.adopt(configuration, instance)
        self._smac.report(point, instance, seed, cost, succeeded, is_capped)

    @property
    def incumbent(self) -> Incumbent:
        """The best so far, once a trial has been told. At the horizon, it is the winner."""
        number = self._race.incumbent
        return Incumbent(number + 1, self._race.contenders[number].point)

    def mean_cost(self, config_id: int) -> float:
        """The mean of the costs told for a configuration."""
        contender = self._race.contenders[config_id - 1]
        return contender.total_cost / contender.told
