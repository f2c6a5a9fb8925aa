"""The runs of given configurations on one stream of instances and seeds, and their comparison.

Selection, the ablation, the races of the knobs and the verdict all measure through a ledger. A run
is stored under its configuration, so it is made once, whoever asks for it and however often.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from aosconf.analysis.failures import failure_cost
from aosconf.analysis.instances import described
from aosconf.analysis.verdict.comparison import FEWEST_RUNS, Comparison, Rule, compare
from aosconf.analysis.verdict.samples import Layout, Sample
from aosconf.campaign.phases.running import Running
from aosconf.campaign.phases.trials import Stream
from aosconf.campaign.plan.alternatives import Trace
from aosconf.campaign.runners.trial import Outcome
from aosconf.campaign.schedule import Task
from aosconf.campaign.schedule.batch import Batch
from aosconf.campaign.store import Repeat
from aosconf.campaign.store.schema import key_of
from aosconf.core.arrays import Bools, FloatMatrix, Floats, Ints
from aosconf.core.parameters import Config

_WORTH_UNPAIRING = 0.9  # of the error of paired runs


def distinct(configs: Iterable[Config]) -> list[Config]:
    return list({key_of(config): config for config in configs}.values())


class Ledger:
    """The first `traced` runs of each configuration record what its controllers did.

    A failed run costs `failure_cost`, if that is set, and otherwise what the runs in hand suggest.
    """

    def __init__(self, running: Running, phase: str, stream: Stream, traced: int = 0) -> None:
        self.failure_cost = running.scenario.stated_penalty
        self._running, self._phase, self._stream, self._traced = running, phase, stream, traced
        self._asked: dict[str, int] = defaultdict(int)
        self._batches: dict[str, list[Task[None]]] = defaultdict(list)
        self._outcomes: dict[str, dict[int, Outcome]] = defaultdict(dict)
        self._layouts: dict[int, tuple[Layout, Ints]] = {}

    async def run(self, wanted: Iterable[tuple[Config, int]]) -> None:
        """Until each configuration has had so many runs, the first of the stream."""
        keys, turn = [], self._running.scheduler.next_turn()
        for config, runs in wanted:
            keys.append(key := key_of(config))
            runs = self._stream.clipped(runs)
            if runs > (asked := self._asked[key]):
                making = self._make(
                    config, range(asked, runs), turn, is_first=len(self._asked) == 1
                )
                self._batches[key].append(self._running.scheduler.start(making))
                self._asked[key] = runs
        for batch in [batch for key in keys for batch in self._batches[key]]:
            await batch

    async def means(self, configs: Sequence[Config], runs: int) -> list[float]:
        """Over the same runs, without those on which every configuration failed."""
        await self.run((config, runs) for config in configs)
        if not runs:
            return [0.0] * len(configs)
        costs, failed = self._judged(configs, runs)
        counts = ~failed.all(axis=0) | failed.all()
        return list(map(float, costs[:, counts].mean(axis=1)))

    def compare(
        self, first: Config, second: Config, runs: int, rule: Rule, of_second: int = 0
    ) -> Comparison:
        """On the first runs of each. The second's further runs, up to `of_second`, are used if
        pairing gains less than they do."""
        if not runs:
            return Comparison.without_runs(rule)
        costs, _ = self._judged([first, second], runs)
        paired = compare(*self._samples(*costs), rule)
        if self._stream.clipped(of_second) < 2 * runs:
            return paired
        one, other = self._samples(costs[0], self._judged([second], of_second)[0][0])
        if one.units.min() < 2:
            return paired
        unpaired = compare(one, other, rule)
        is_better = unpaired.difference.error < _WORTH_UNPAIRING * paired.difference.error
        return unpaired if is_better else paired

    def compare_on(self, first: Config, second: Config, positions: Ints, rule: Rule) -> Comparison:
        """On some of the runs that both have had."""
        if not positions.size:
            return Comparison.without_runs(rule)
        costs = self._judged([first, second], positions[-1] + 1)[0][:, positions]
        layout, ones = self._layout_of(positions)[0], np.ones(positions.size, int)
        one, other = (layout.sample(row, np.arange(row.size), ones) for row in costs)
        return compare(one, other, rule)

    def problems(self, runs: int) -> Ints:
        """The number of each run's problem."""
        layout = self._layout(runs)[0]
        return layout.problems[layout.units]

    def compare_beyond(
        self, first: Config, second: Config, runs: int, rule: Rule
    ) -> Comparison | None:
        """On problems like these, of which those run are a sample. None if they are too few."""
        sources = self._layout(runs)[1] if runs else np.zeros(1, int)
        if sources.max() + 1 < FEWEST_RUNS:
            return None
        one, other = self._samples(*self._judged([first, second], runs)[0])
        return compare(one.as_units(sources), other.as_units(sources), replace(rule, sides=2))

    def costs(self, config: Config, runs: int) -> tuple[Floats, Bools]:
        """As recorded, and which runs failed."""
        known = self._outcomes[key_of(config)]
        outcomes = [known[number] for number in range(1, self._stream.clipped(runs) + 1)]
        results = self._running.scenario.method.results
        failed = np.array([outcome.status not in results for outcome in outcomes], bool)
        return np.array([outcome.cost for outcome in outcomes]), failed

    def deviation(self, config: Config, runs: int, *others: "Ledger") -> float:
        """Between its successful runs on one problem, here and in ledgers with the same order."""
        parts = [ledger.costs(config, runs) for ledger in (self, *others)]
        costs, failed = (np.concatenate(columns) for columns in zip(*parts, strict=True))
        if failed.all():
            return 0.0
        problems, costs = np.tile(self.problems(runs), len(parts))[~failed], costs[~failed]
        sizes = np.bincount(problems)
        residuals = costs - np.bincount(problems, costs)[problems] / sizes[problems]
        freedom = costs.size - np.count_nonzero(sizes)
        return float(np.linalg.norm(residuals) / np.sqrt(freedom)) if freedom else 0.0

    def traces(self, config: Config, runs: int) -> list[Trace]:
        """Those among its first runs."""
        rows = self._running.store.rows(
            "SELECT details FROM runs WHERE (arm, repeat, phase) = (?, ?, ?) AND trial <= ? "
            "ORDER BY trial",
            *(key_of(config), self._stream.number, self._phase, min(runs, self._traced)),
        )
        return [trace for row in rows if (trace := row["details"].get("trace"))]

    async def _make(self, config: Config, positions: range, turn: int, is_first: bool) -> None:
        running, of = self._running, Repeat(key_of(config), self._stream.number)
        traced = self._traced * any(name.endswith(".control") for name in config)
        trials = {i + 1: self._stream.trial(config, i, i < traced) for i in positions}
        is_guarded = is_first and not running.store.has_success()
        if not positions.start:
            row = {"arm": of.arm, "repeat": 0, "config_id": 0, "config": config}
            running.store.put("configs", [row])
        await (batch := Batch(running.store, of, self._phase, trials, is_guarded, turn))
        self._outcomes[of.arm] |= batch.outcomes

    def _judged(self, configs: Sequence[Config], runs: int) -> tuple[FloatMatrix, np.ndarray]:
        parts = [self.costs(config, runs) for config in configs]
        costs, failed = (np.array(rows) for rows in zip(*parts, strict=True))
        if failed.any():
            costs = np.where(failed, failure_cost(costs, failed, self.failure_cost), costs)
        return costs, failed

    def _samples(self, first: Floats, second: Floats) -> tuple[Sample, Sample]:
        layout = self._layout(max(first.size, second.size))[0]
        one, other = (
            layout.sample(costs, np.arange(costs.size), np.ones(costs.size, int))
            for costs in (first, second)
        )
        return one, other

    def _layout(self, runs: int) -> tuple[Layout, Ints]:
        """Of the first runs, with the number of each problem's source."""
        if (runs := self._stream.clipped(runs)) not in self._layouts:
            self._layouts[runs] = self._layout_of(np.arange(runs))
        return self._layouts[runs]

    def _layout_of(self, positions: Ints) -> tuple[Layout, Ints]:
        indices = [self._stream.at(position)[0] for position in positions.tolist()]
        known = {i: described(self._stream.instances[i].name) for i in set(indices)}
        _, first, problem = np.unique([known[i].title for i in indices], True, True)
        sources = np.unique([known[indices[i]].source for i in first], return_inverse=True)[1]
        instance = np.unique(indices, return_inverse=True)[1]
        return Layout.of(problem, instance, np.arange(positions.size)), sources
