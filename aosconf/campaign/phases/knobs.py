"""The race between the ways to set one knob, on the training instances.

It is successive halving (Karnin, Koren and Somekh 2013). Each way enters with a few settings. After
each stage most controllers are dropped, and the best of the others are tuned.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from aosconf.analysis.campaign import STATIC, WORST
from aosconf.campaign.phases.ledger import distinct
from aosconf.campaign.phases.lineup import KnobLineup
from aosconf.campaign.phases.racing import Racing
from aosconf.campaign.phases.running import Running
from aosconf.campaign.plan.alternatives import Alternatives, Trace, control_of
from aosconf.campaign.plan.seeds import tuning_seed
from aosconf.campaign.plan.spaces import ArmSpace
from aosconf.campaign.store.schema import key_of
from aosconf.control.declaration import LEVELS
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config

_STAGES = (0.35, 0.5, 1.0)  # the share of the runs still left that each takes
_TUNING_SHARE = 0.5  # of a later stage
_FEWEST_TRIALS = 30  # of a tuning that can be expected to beat its start
_FAIR_RUNS = 2  # of each setting in the first stage
_CLOSE_VALUES = 2  # that stay in the race beside the best fixed value


@dataclass
class Way:
    """`settings` are those that are still in its race, the best first."""

    settings: list[Config]
    cost: float = math.inf
    runs: int = 0  # behind that cost
    trials: int = 0

    @property
    def best(self) -> Config:
        return self.settings[0]


class KnobRace:
    """`champions` are the static one and the controlled one, whose `traces` are known."""

    def __init__(
        self,
        running: Running,
        racing: Racing,
        alternatives: Alternatives,
        context: Config,
        champions: Sequence[Config],
        traces: Sequence[Trace],
    ) -> None:
        self.alternatives, self.knob = alternatives, alternatives.knob
        self._running, self._racing, self._context = running, racing, context
        self._levels = alternatives.levels(context, *champions)
        known = [config[self.knob] for config in (context, *champions) if self.knob in config]
        self._values = [*known, alternatives.typical_value(traces)]
        self._ways = {STATIC: Way(distinct(alternatives.fixed_starts(context, self._values)))}
        for name in self._levels:
            value = self._ways[STATIC].best[self.knob]
            starts = [
                *self._adopted(
                    c for c in (context, *champions) if control_of(c, self.knob) == name
                ),
                *alternatives.controller_starts(context, name, value, traces),
            ]
            self._ways |= {name: Way(distinct(starts))} if starts else {}
        self._alive = list(self._ways)
        self._paid: dict[str, int] = {}  # runs, by configuration
        self._poorest: list[Config] = self._ways[STATIC].settings[::-1]
        self._is_searched = False

    async def run(self, runs: int) -> tuple[Config, float]:
        """The context with the simplest way that is about as good as the best, and its gain."""
        settings = sum(len(way.settings) for way in self._ways.values())
        self._is_searched = runs >= _FAIR_RUNS * settings
        for stage, share in enumerate(_STAGES):
            spend = int(share * runs) if stage else max(int(share * runs), _FAIR_RUNS * settings)
            tuning = await self._tune(int(_TUNING_SHARE * spend), stage) if stage else 0
            runs -= tuning + await self._measure(min(spend, runs) - tuning)
            if stage + 1 < len(_STAGES):
                self._drop(keeps_levels=not stage)
        ways, each = self._ways, self._ways[STATIC].runs
        if not each:
            return self._context, 0.0
        ranks = {n: LEVELS.index(self._levels.get(n, "fixed")) for n in self._alive}
        finalists = [(rank, ways[n].best) for n, rank in ranks.items() if ways[n].runs == each]
        chosen = await self._racing.simplest(finalists, each)
        own = ways.get(control_of(self._context, self.knob), ways[STATIC])
        return chosen, own.cost - ways[control_of(chosen, self.knob)].cost

    async def line_up(self, favourite: Config, runs: int) -> KnobLineup:
        """Around the favourite. If it controls the knob, the fixed values race there once more."""
        ways, alternatives, own = self._ways, self.alternatives, control_of(favourite, self.knob)
        controllers = sorted(
            ways.keys() - {STATIC}, key=lambda n: (n != own, -ways[n].runs, ways[n].cost, n)
        )
        configs: dict[str, Config] = {}
        for name in dict.fromkeys([STATIC, own, *controllers]):
            for config in self._adopted([ways[name].best], favourite):
                configs[name] = config
        configs[own] = favourite
        held = {name: self._held(ways[name], favourite) for name in configs if name != STATIC}
        if own != STATIC:
            values = [way[self.knob] for way in ways[STATIC].settings]
            rivals = [*alternatives.fixed_starts(favourite, values)[: len(values)], *held[own]]
            rivals = distinct(rivals)
            configs[STATIC] = await self._racing.best(rivals, runs // len(rivals))
        poor = (c for c in self._adopted(self._poorest, favourite) if c != configs[STATIC])
        if worst := next(poor, None):
            configs[WORST] = worst
        return KnobLineup(
            name=self.knob,
            configs=configs,
            levels={name: self._levels[name] for name in held},
            favourite=own,
            held={n: c for n, found in held.items() for c in found if c != configs[STATIC]},
            is_searched=self._is_searched,
            costs={name: way.cost for name, way in ways.items() if way.runs},
            trials={name: way.trials for name, way in ways.items()},
        )

    @property
    def fixed_value(self) -> Any:
        return self._ways[STATIC].best[self.knob]

    async def enter(self, config: Config, trials: int) -> None:
        """A controller that was tuned outside the race, for as many runs as the finalists had."""
        name, runs = control_of(config, self.knob), max(self._ways[STATIC].runs, 1)
        (cost,) = await self._racing.ledger.means([config], runs)
        self._ways[name] = Way([config], cost, runs, trials)
        self._levels |= self.alternatives.levels(config)

    def best_controlled(self) -> list[Config]:
        """The context with the best controller that stayed in the race, if there is one."""
        ways = [self._ways[name] for name in self._alive if name != STATIC]
        return [way.best for way in sorted(ways, key=lambda way: way.cost)[:1]]

    async def _measure(self, runs: int) -> int:
        """Give the settings in the race as many runs each as these pay for. Returns their cost."""
        configs = [config for name in self._alive for config in self._ways[name].settings]
        paid = [self._paid.get(key_of(config), 0) for config in configs]
        each = (runs + sum(paid)) // len(configs)
        if each <= max(paid):  # too few for the newcomers to catch up
            return 0
        means = dict(
            zip(map(key_of, configs), await self._racing.ledger.means(configs, each), strict=True)
        )
        self._paid |= dict.fromkeys(means, each)
        for name in self._alive:
            way = self._ways[name]
            ranked = sorted(way.settings, key=lambda config: means[key_of(config)])
            if name == STATIC and not way.runs:
                self._poorest = ranked[::-1]
            is_tuned = name == STATIC or way.runs or way.best == self._context
            best = await self._racing.best(way.settings, each) if is_tuned else ranked[0]
            way.settings = distinct([best, *ranked])[: 1 + _CLOSE_VALUES * (name == STATIC)]
            way.cost, way.runs = means[key_of(best)], each
        return each * len(configs) - sum(paid)

    def _drop(self, keeps_levels: bool) -> None:
        """Keep the best few controllers, and the best of each level unless it is hopeless."""
        ways = self._ways
        ranked = sorted((n for n in self._alive if n != STATIC), key=lambda n: ways[n].cost)
        leader = min((ways[name] for name in self._alive), key=lambda way: way.cost)
        kept = set(ranked[: math.ceil(len(ranked) / (3 if keeps_levels else 4))])
        for name in {self._levels[name]: name for name in reversed(ranked)}.values():
            loss = self._racing.gain(leader.best, ways[name].best, leader.runs)
            if keeps_levels or loss.at_least < self._racing.margin:
                kept.add(name)
        self._alive = [STATIC, *(name for name in ranked if name in kept)]

    async def _tune(self, runs: int, stage: int) -> int:
        """Tune the leading ways, as many as these runs suffice for. Returns their cost."""
        names = self._alive[1:]
        if control_of(self._context, self.knob) != STATIC or not names:
            names.insert(1, STATIC)  # no search has had this knob fixed in this context
        spaces: dict[str, ArmSpace] = {}
        for name in names:
            if len(spaces) < runs // _FEWEST_TRIALS and (
                searched := self.alternatives.space(self._ways[name].best)
            ):
                spaces[name] = searched
        trials, seed = runs // max(len(spaces), 1), self._running.scenario.seed

        async def tune(name: str) -> None:
            way = self._ways[name]
            winner = await self._running.tune(
                f"{self.knob}/{name}/{stage}{key_of(way.best)}",
                spaces[name],
                tuning_seed(seed, stage, self.knob),
                trials,
            )
            way.settings, way.trials = distinct([*way.settings, winner]), way.trials + trials

        await self._running.scheduler.together(map(tune, spaces))
        return trials * len(spaces)

    def _adopted(self, models: Iterable[Config], context: Config | None = None) -> list[Config]:
        """The context with the knob as in each model, as far as that is valid."""
        configs = []
        for model in models:
            with suppress(InputError):
                configs.append(self.alternatives.as_in(context or self._context, model))
        return configs

    def _held(self, way: Way, favourite: Config) -> list[Config]:
        """The favourite with the knob fixed where a controller spent its time, if that is known."""
        value = self.alternatives.typical_value(self._racing.ledger.traces(way.best, way.runs))
        return [] if value is None else self.alternatives.fixed_starts(favourite, [value])[:1]
