"""The tuner, in a campaign's terms: it proposes trials, and its configurations have numbers."""

import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.runners.trial import CAPPED, Outcome, Trial
from aosconf.campaign.scenario.method import SMAC, USUAL, Method
from aosconf.campaign.store.database import Row
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance
from aosconf.space.configspace import nearest_configuration, rounded, values_of

if TYPE_CHECKING:
    from ConfigSpace import Configuration

    from aosconf.campaign.tuner import Tuner
    from aosconf.campaign.tuner.requests import Request
    from aosconf.campaign.tuner.stock import StockSmac


class Proposer:
    """It begins with the `adopted` trials, which another tuner may have asked for.

    Those whose configurations lie outside the space count as spent, but teach it nothing.
    """

    def __init__(
        self,
        searched: ArmSpace,
        instances: tuple[Instance, ...],
        seed: int,
        horizon: int,
        adopted: list[Row],
        is_bounded: bool,
        method: Method = USUAL,
    ) -> None:
        self.seconds = 0.0  # of the tuner's own CPU time
        self._searched, self._instances, self._method = searched, instances, method
        self._incumbent = 0
        configs = {row["config_id"]: row["config"] for row in adopted}
        points = {number: self._point(config) for number, config in configs.items()}
        self._config_ids = {
            _key(configs[number] if point is None else searched.config(point)): number
            for number, point in points.items()
        }
        self._last_config_id = max(configs, default=0)
        usable = [row for row in adopted if points[row["config_id"]] is not None]
        self.has_results = bool(usable)
        self._unusable = len(adopted) - len(usable)
        positions = {instance.name: index for index, instance in enumerate(instances)}
        self._tuner = self._new_tuner(seed, is_bounded, len(adopted))
        with self._timed():
            self.extend(horizon)
            for row in usable:
                point, index = points[row["config_id"]], positions[row["instance"]]
                self._tuner.adopt(
                    point, index, row["seed"], row["cost"], *self._ending(row["status"])
                )

    def extend(self, horizon: int) -> None:
        self._tuner.extend(max(horizon - self._unusable, 1))

    def ask(self) -> tuple["Request", Trial] | None:
        """None once the tuner finds no run that it has not made."""
        with self._timed():
            request = self._tuner.ask()
        if request is None:
            return None
        config, index = self._searched.config(request.configuration), request.instance
        instance, config_id = self._instances[index], self._config_id(config)
        seed = self._method.only_seed or request.seed
        return request, Trial(config, instance, seed, config_id, index + 1, bound=request.bound)

    def tell(self, request: "Request", outcome: Outcome) -> None:
        with self._timed():
            self._tuner.tell(request, outcome.cost, *self._ending(outcome.status))
        self.has_results = True

    @property
    def best(self) -> Config:
        return self._searched.config(self._tuner.incumbent.configuration)

    def new_incumbent(self) -> Row | None:
        """The number and mean cost of the best configuration, if another was best last time."""
        with self._timed():
            own_number = self._tuner.incumbent.config_id
        if own_number == self._incumbent:
            return None
        self._incumbent = own_number
        return {"config_id": self._config_id(self.best), "cost": self._tuner.mean_cost(own_number)}

    def _new_tuner(self, seed: int, is_bounded: bool, adopted: int) -> "Tuner | StockSmac":
        from aosconf.campaign.tuner import Tuner  # SMAC takes seconds to import
        from aosconf.campaign.tuner.stock import StockSmac

        method = self._method
        task = self._searched.space, self._searched.starts, len(self._instances)
        with self._timed():
            if method.tuner == SMAC and len(self._searched.space):  # it cannot fit an empty one
                # With the seed that it began with, it would draw the same things again.
                return StockSmac(*task, seed + adopted, method.is_deterministic)
            return Tuner(*task, seed, is_bounded, method.is_deterministic, method.caps_below)

    def _ending(self, status: str) -> tuple[bool, bool]:
        """Whether a run counts as a success, and whether it was capped."""
        return status in self._method.results, status == CAPPED

    def _config_id(self, config: Config) -> int:
        """From 1, in the order of first appearance."""
        config_id = self._config_ids.setdefault(_key(config), self._last_config_id + 1)
        self._last_config_id = max(self._last_config_id, config_id)
        return config_id

    def _point(self, config: Config) -> "Configuration | None":
        """A parameter that the space has gained takes its default, unless the others imply a
        value. Reals may be rounded."""
        config = self._searched.with_implied(config)
        try:
            point = nearest_configuration(self._searched.space, config)
        except InputError:  # forbidden
            return None
        space, values = self._searched.space, values_of(point)
        is_same = all(rounded(space[n], config.get(n, v)) == v for n, v in values.items())
        return point if is_same else None

    @contextmanager
    def _timed(self) -> Iterator[None]:
        began = time.thread_time()
        yield
        self.seconds += time.thread_time() - began


def _key(config: Config) -> str:
    return json.dumps(config, sort_keys=True)
