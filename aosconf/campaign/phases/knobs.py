"""The study of one knob: each way to set it, tuned and tested on its own, in every repeat."""

from statistics import fmean

from aosconf.campaign.phases.arms import Arms
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import KNOB_STUDY, knob_tests
from aosconf.campaign.phases.tuning import TuningTask, tuned
from aosconf.campaign.plan.alternatives import (
    RANDOM,
    WORST,
    adaptive_alternatives,
    alternative_space,
    is_active,
    probes,
)
from aosconf.campaign.plan.seeds import tuning_seed
from aosconf.campaign.plan.workload import Workload
from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.schedule.batch import Batch
from aosconf.campaign.store import PROBE, SELECT, TEST, Repeat, alternative_name
from aosconf.control.catalogue import STATIC
from aosconf.core.parameters import Config

_IN_FLIGHT = 4  # these tunings are small, and there are enough of them to fill the workers


async def study_knob(running: Running, arms: Arms, knob: str) -> None:
    await KnobStudy(running, arms, await arms.workload, knob).run()


class KnobStudy:
    def __init__(self, running: Running, arms: Arms, workload: Workload, knob: str) -> None:
        assert running.scenario.algorithm
        self._running, self._arms, self._knob = running, arms, knob
        self._target, self._store = running.scenario.algorithm, running.store
        self._workload, self._trials = workload, workload.alternatives(knob)
        self._adaptive = adaptive_alternatives(self._target, knob)
        self._configs: dict[tuple[str, int], Config] = {}  # by alternative and repeat

    async def run(self) -> None:
        """The alternatives that the answer rests on get all the test runs, the others enough to
        be ranked. They are chosen on training runs, so the tests do not flatter them."""
        scenario, start = self._running.scenario, self._running.scheduler.start
        tasks = [start(self._repeat(number)) for number in range(1, scenario.study.repeats + 1)]
        costs = [found for task in tasks if (found := await task)]
        controllers = [name for name in self._trials if name != STATIC and costs]
        controllers.sort(key=lambda name: fmean(found[name] for found in costs))
        adaptive = [name for name in controllers if name in self._adaptive]
        decisive = {STATIC, RANDOM, WORST, *controllers[:1], *adaptive[:1]}
        all_tests, fewer = self._workload.tests, self._workload.ranking_tests
        for name, repeat in self._configs:
            start(self._test(name, repeat, all_tests if name in decisive else fewer))

    async def _repeat(self, repeat: int) -> dict[str, float]:
        """The selection cost of each alternative, or none if the knob has no effect here."""
        winners, start = await self._arms.best_first(repeat), self._running.scheduler.start
        context = {"config": winners[0], "trials": self._workload.trials}
        with self._store.transaction():
            for name in (*self._trials, WORST):
                if self._store.tuning(of := self._of(name, repeat))["context"] != context:
                    self._store.forget(of)  # more trials have changed it
                    self._store.update_tuning(of, context=context)
        if not is_active(self._knob, winners[0]):
            return {}
        worst = start(self._find_worst(repeat, winners[0]))
        tasks = {name: start(self._tune(name, repeat, winners)) for name in self._trials}
        costs = self._running.rank({self._of(name, repeat): await t for name, t in tasks.items()})
        await worst
        return dict(zip(tasks, costs.values(), strict=True))

    async def _tune(self, name: str, repeat: int, winners: list[Config]) -> list[Outcome]:
        """The winner's selection runs."""
        running, of = self._running, self._of(name, repeat)
        if (config := self._store.tuning(of)["config"]) is None:
            searched = alternative_space(self._target, self._knob, name, winners[0], winners)
            if searched.starts and self._trials[name]:
                task = TuningTask(
                    of=of,
                    searched=searched,
                    instances=running.scenario.train,
                    is_bounded=running.scenario.has_bounded_cost,
                    seed=tuning_seed(running.scenario.seed, repeat, self._knob),
                    horizons=[self._trials[name]],
                    in_flight=_IN_FLIGHT,
                    is_ordered=running.is_ordered,
                    is_guarded=False,
                )
                config = await tuned(self._store, task, running.plan.complete)
            else:
                values = (
                    searched.config(searched.starts[0]) if searched.starts else searched.constants
                )
                config = running.plan.complete(values)
        self._settle(name, repeat, config)
        stream, runs = KNOB_STUDY + 2 * repeat, self._workload.knob_selection
        return (await running.measure(of, SELECT, [config], stream, runs))[0]

    async def _find_worst(self, repeat: int, context: Config) -> None:
        running, configs = self._running, probes(self._target, self._knob, context)
        stream, runs = KNOB_STUDY + 2 * repeat + 1, self._workload.probe
        measured = await running.measure(self._of(WORST, repeat), PROBE, configs, stream, runs)
        costs = running.mean_costs(measured)
        self._settle(WORST, repeat, configs[costs.index(max(costs))])

    async def _test(self, name: str, repeat: int, runs: int) -> None:
        trials = knob_tests(self._running.scenario, repeat, self._configs[name, repeat], runs)
        await Batch(self._store, self._of(name, repeat), TEST, trials)

    def _settle(self, name: str, repeat: int, config: Config) -> None:
        self._configs[name, repeat] = config
        with self._store.transaction():
            self._store.update_tuning(self._of(name, repeat), config=config)

    def _of(self, name: str, repeat: int) -> Repeat:
        return Repeat(alternative_name(self._knob, name), repeat)
