"""Everything that depends on SMAC's internals. Each class replaces one slow or unsafe part.

Nothing is patched in place, so stock SMAC still works in the same process.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from ConfigSpace import Configuration, ConfigurationSpace
from scipy.stats import rankdata
from smac import AlgorithmConfigurationFacade, Callback, RunHistory, Scenario
from smac.acquisition.maximizer import AbstractAcquisitionMaximizer
from smac.initial_design import DefaultInitialDesign
from smac.intensifier.abstract_intensifier import AbstractIntensifier
from smac.main.config_selector import ConfigSelector
from smac.main.exceptions import ConfigurationSpaceExhaustedException
from smac.main.smbo import SMBO
from smac.model.random_forest import RandomForest
from smac.runhistory import StatusType, TrialInfo, TrialValue

from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.tuner.race import Race
from aosconf.campaign.tuner.variation import Variation
from aosconf.core.arrays import FloatMatrix
from aosconf.space.configspace import values_of

CHALLENGERS = 10  # from each fit of the forest
MODEL_CONFIGURATIONS = 600  # the most that the forest learns from
_PARENTS = 12
_NEIGHBOURS = 48
_ORIGIN_SHARES = (0.4, 0.2, 0.25, 0.15)  # a leader, a cross, a blend, a random point


class Point(Configuration):
    """A configuration that hashes and compares by a stored key, not by printing itself."""

    def __init__(self, original: Configuration) -> None:
        super().__init__(original.config_space, vector=original.get_array())
        self._values: dict[str, Any] = values_of(original)
        self.key = repr(self._values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and self.key == other.key


class Seen(set[Point]):
    """Stands in for the list that SMAC scans for each new configuration."""

    def append(self, configuration: Configuration) -> None:
        self.add(_point(configuration))

    def __contains__(self, configuration: object) -> bool:
        return super().__contains__(_point(configuration))


class History(RunHistory):
    """Records a trial without the scans of all others, whose results the race does not use."""

    def _add(self, k: Any, v: TrialValue, status: StatusType) -> None:
        self._data[k] = v

    def get_configs(self, sort_by: str | None = None) -> Seen:
        return Seen(self._config_ids)

    def get_configs_per_budget(self, budget_subset: object = None) -> Seen:
        return self.get_configs()


class Racer(AbstractIntensifier, Callback):
    """The race, as SMAC's intensifier. A trial's instance is its index, as text."""

    uses_seeds = uses_instances = True
    uses_budgets = uses_cutoffs = False

    def __init__(self, scenario: Scenario, blocks: Blocks, starts: int) -> None:
        super().__init__(scenario)
        self.race = Race(blocks, scenario.seed, starts, self._recruit)
        self.points: list[Point] = []
        self.numbers: dict[Point, int] = {}

    def __iter__(self) -> Iterator[TrialInfo]:
        while True:
            number, instance, seed = self.race.ask()
            yield TrialInfo(self.points[number], str(instance), seed)

    def get_callback(self) -> Callback:
        return self

    def on_tell_end(self, smbo: SMBO, info: TrialInfo, value: TrialValue) -> None:
        succeeded = value.status == StatusType.SUCCESS
        self.race.tell(self.numbers[info.config], int(info.instance), value.cost, succeeded)

    def adopt(
        self, configuration: Configuration, instance: int, cost: float, succeeded: bool
    ) -> None:
        if (point := _point(configuration)) not in self.numbers:
            self.numbers[point] = len(self.points)
            self.points.append(point)
        self.race.adopt(self.numbers[point], instance, cost, succeeded)

    def vectors(self, numbers: Iterable[int]) -> FloatMatrix:
        return np.array([self.points[number].get_array() for number in numbers])

    def _recruit(self) -> bool:
        try:
            point = _point(next(self.config_generator))
        except (ConfigurationSpaceExhaustedException, StopIteration):
            return False
        if point in self.numbers:  # drawn at random, before there was any result
            return False
        self.numbers[point] = len(self.points)
        self.points.append(point)
        return True


class Selector(ConfigSelector):
    """Trains on the race's standings, for the best and the latest contenders alone."""

    def __init__(self, scenario: Scenario, racer: Racer) -> None:
        super().__init__(scenario, retrain_after=CHALLENGERS, max_new_config_tries=256)
        self._racer = racer

    def _collect_data(self) -> tuple[FloatMatrix, FloatMatrix, FloatMatrix]:
        self._previous_entries = -1  # SMAC takes as many rows as before for the same data
        standings = self._racer.race.ledger.standings()
        latest = np.flatnonzero(standings.runs)[-MODEL_CONFIGURATIONS // 2 :]
        numbers = np.union1d(standings.best(MODEL_CONFIGURATIONS // 2), latest).astype(int)
        # Ranks tame penalties and long tails. The forest takes no weights, so rows are repeated.
        ranks = rankdata(standings.score[numbers]) / max(numbers.size, 1)
        weights = np.log2(standings.runs[numbers] + 1).astype(int)
        vectors = self._racer.vectors(numbers)
        return vectors.repeat(weights, axis=0), ranks.repeat(weights)[:, None], vectors

    def _get_x_best(self, X: FloatMatrix) -> tuple[np.ndarray, float]:
        means, _ = self._model.predict_marginalized(X)
        return X[means.argmin()], float(means.min())


class Forest(RandomForest):
    """On one core, and with no limit on leaves, for which each tree would allocate 2^21 nodes."""

    def __init__(self, space: ConfigurationSpace, seed: int) -> None:
        # It needs only the number of columns, and would refuse a conditional normal prior.
        columns = ConfigurationSpace(dict.fromkeys(space, (0.0, 1.0)))
        super().__init__(columns, n_trees=16, max_leaf_nodes=None, n_jobs=1, seed=seed)

    def _train(self, X: FloatMatrix, y: FloatMatrix) -> RandomForest:
        """Leaves grow with the data, to average the noise of contenders with few runs."""
        self._rf_opts["min_samples_leaf"] = min(max(len(X) // 32, 3), 16)
        return super()._train(X, y)

    def _impute_inactive(self, X: FloatMatrix) -> FloatMatrix:
        return np.where(np.isnan(X), -1.0, X)


class Maximizer(AbstractAcquisitionMaximizer):
    """Short local searches in lockstep, from leaders, their mixtures and random points."""

    def __init__(self, space: ConfigurationSpace, racer: Racer, seed: int) -> None:
        super().__init__(space, challengers=2 * CHALLENGERS, seed=seed)
        self._racer = racer
        self._generator = np.random.default_rng(seed)
        self._variation = Variation(space, self._generator)

    def maximize(self, previous_configs: Seen, **_: object) -> Iterator[Point]:
        """Without SMAC's random interleaving, since some searches start at random."""
        return (point for _, point in self._maximize(previous_configs, self._challengers))

    def _maximize(self, previous_configs: Seen, n_points: int) -> Iterator[tuple[float, Point]]:
        standings = self._racer.race.ledger.standings()
        ranked = self._racer.vectors(standings.best(MODEL_CONFIGURATIONS))
        fallback = self._variation.fallback(ranked)
        vectors = self._origins(ranked[:_PARENTS], n_points)
        for _ in range(2):
            neighbours = self._variation.mutate(vectors, fallback)
            promise = self.acquisition_function._compute(neighbours).ravel()
            promise[~self._variation.is_allowed(neighbours)] = -np.inf
            by_search = promise.reshape(n_points, _NEIGHBOURS)
            chosen = by_search.argmax(axis=1) + _NEIGHBOURS * np.arange(n_points)
            vectors = neighbours[chosen].repeat(_NEIGHBOURS, axis=0)
        for index in chosen[promise[chosen] > -np.inf]:
            vector = neighbours[index].copy()
            yield promise[index], Point(Configuration(self._configspace, vector=vector))

    def _origins(self, leaders: FloatMatrix, searches: int) -> FloatMatrix:
        rng, size = self._generator, searches * _NEIGHBOURS
        odds = 1 / np.arange(2, len(leaders) + 2)
        origins = rng.choice(leaders, searches, p=odds / odds.sum()).repeat(_NEIGHBOURS, axis=0)
        kinds = np.stack(
            [
                origins,
                self._variation.cross(origins, rng.choice(leaders, size)),
                self._variation.blend(origins, leaders),
                self._variation.uniform(size),
            ]
        )
        chosen = rng.choice(len(kinds), searches, p=_ORIGIN_SHARES).repeat(_NEIGHBOURS)
        return kinds[chosen, np.arange(size)]


class Starts(DefaultInitialDesign):
    def __init__(self, scenario: Scenario, starts: list[Configuration]) -> None:
        super().__init__(scenario, n_configs=0)
        self._starts = starts

    def select_configurations(self) -> list[Configuration]:
        return self._starts


class Loop(SMBO):
    def _initialize_state(self) -> None:
        """Read and write no files, and never prompt: the campaign has its own store."""


class Facade(AlgorithmConfigurationFacade):
    def __init__(
        self, space: ConfigurationSpace, starts: list[Configuration], blocks: Blocks, seed: int
    ) -> None:
        scenario = Scenario(space, name="aosconf", seed=seed)
        racer = Racer(scenario, blocks, len(starts))
        super().__init__(
            scenario,
            model=Forest(space, seed),
            acquisition_maximizer=Maximizer(space, racer, seed),
            initial_design=Starts(scenario, starts),
            intensifier=racer,
            config_selector=Selector(scenario, racer),
            logging_level=False,
        )

    def _update_dependencies(self) -> None:
        self._runhistory = History()
        super()._update_dependencies()

    def _get_optimizer(self) -> Loop:
        return Loop(self._scenario, None, self._runhistory, self._intensifier)


def _point(configuration: Configuration) -> Point:
    return configuration if isinstance(configuration, Point) else Point(configuration)
