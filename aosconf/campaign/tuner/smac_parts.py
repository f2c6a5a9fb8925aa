"""Everything that depends on SMAC's internals. Each class plugs one of our parts into its loop.

Nothing is patched in place, so stock SMAC still works in the same process.
"""

import itertools
from collections.abc import Iterator
from typing import Any

from ConfigSpace import Configuration, ConfigurationSpace
from smac import AlgorithmConfigurationFacade, Callback, RunHistory, Scenario
from smac.acquisition.maximizer import AbstractAcquisitionMaximizer
from smac.initial_design import DefaultInitialDesign
from smac.intensifier.abstract_intensifier import AbstractIntensifier
from smac.main.config_selector import ConfigSelector
from smac.main.exceptions import ConfigurationSpaceExhaustedException
from smac.main.smbo import SMBO
from smac.model import AbstractModel
from smac.runhistory import StatusType, TrialInfo, TrialValue

from aosconf.campaign.tuner.contenders import Contenders, Point
from aosconf.campaign.tuner.model import GaussianProcess
from aosconf.campaign.tuner.proposals import Proposals
from aosconf.campaign.tuner.race import CHALLENGERS, Race
from aosconf.campaign.tuner.running_times import RunningTimes
from aosconf.campaign.tuner.seeds import Seeds
from aosconf.campaign.tuner.standings import Estimator
from aosconf.core.arrays import FloatMatrix, Floats

_DOUBT = 4.0  # times the predicted variance: a smooth model is too sure of a rugged landscape


class Seen(set[Point]):
    """Stands in for the list that SMAC scans for each new configuration."""

    def append(self, configuration: Configuration) -> None:
        self.add(Point.of(configuration))

    def __contains__(self, configuration: object) -> bool:
        return super().__contains__(Point.of(configuration))


class History(RunHistory):
    """Keeps the configurations alone. SMAC would scan all trials for each new one."""

    def __init__(self) -> None:
        super().__init__()
        self._seen = Seen()

    def add(self, config: Configuration, **_: Any) -> None:
        self._seen.append(config)

    def empty(self) -> bool:
        return not self._seen

    def get_configs(self, sort_by: str | None = None) -> Seen:
        return self._seen

    def get_configs_per_budget(self, budget_subset: object = None) -> Seen:
        return self._seen


class Racer(AbstractIntensifier, Callback):
    """The race, as SMAC's intensifier. A trial's instance is its index, as text."""

    uses_seeds = uses_instances = True
    uses_budgets = uses_cutoffs = False

    def __init__(
        self, scenario: Scenario, contenders: Contenders, estimator: Estimator, seeds: Seeds
    ) -> None:
        super().__init__(scenario)
        self.race = Race(contenders, estimator, seeds, self._challengers)

    def __iter__(self) -> Iterator[TrialInfo]:
        while True:
            point, instance, seed = self.race.ask()
            yield TrialInfo(point, str(instance), seed)

    def get_callback(self) -> Callback:
        return self

    def on_tell_end(self, smbo: SMBO, info: TrialInfo, value: TrialValue) -> None:
        failed, is_capped = (value.status == s for s in (StatusType.CRASHED, StatusType.TIMEOUT))
        self.race.tell(info.config, int(info.instance), info.seed, value.cost, failed, is_capped)

    def _challengers(self) -> Iterator[Configuration]:
        if not self._scenario.configspace:
            return
        if self.race.is_exploring:  # SMAC would draw them one by one, at eight times the cost
            yield from self._scenario.configspace.sample_configuration(CHALLENGERS)
            return
        try:
            yield from itertools.islice(self.config_generator, CHALLENGERS)
        except ConfigurationSpaceExhaustedException:
            self._config_generator = iter(self.config_selector)  # the next round may find more


class Selector(ConfigSelector):
    """Reads the race's standings, and not every trial of the history."""

    def __init__(self, scenario: Scenario, race: Race) -> None:
        super().__init__(scenario, retrain_after=CHALLENGERS)
        self._race = race

    def _collect_data(self) -> tuple[FloatMatrix, Floats, FloatMatrix]:
        self._previous_entries = -1  # SMAC takes as many rows as before for the same data
        standings = self._race.standings
        return standings.vectors, standings.means, standings.ranked_vectors[:CHALLENGERS]

    def _get_x_best(self, X: FloatMatrix) -> tuple[Floats, float]:
        means, _ = self._model.predict_marginalized(X)
        return X[means.argmin()], float(means.min())


class Model(AbstractModel):
    """The Gaussian process, as SMAC's surrogate."""

    def __init__(self, space: ConfigurationSpace, process: GaussianProcess) -> None:
        # It needs only the number of columns, and would refuse a conditional normal prior.
        super().__init__(ConfigurationSpace(dict.fromkeys(space, (0.0, 1.0))))
        self._process = process

    def _train(self, X: FloatMatrix, Y: Floats) -> "Model":
        """The race has just fitted it, together with the effects of instances and seeds."""
        return self

    def _predict(self, X: FloatMatrix, covariance_type: object = None) -> tuple[Floats, Floats]:
        means, variances = self._process.predict(X)
        return means, variances * _DOUBT


class Maximizer(AbstractAcquisitionMaximizer):
    """Our local searches, on SMAC's expected improvement."""

    def __init__(self, space: ConfigurationSpace, race: Race, seed: int) -> None:
        super().__init__(space, seed=seed)
        self._race = race
        self._proposals = Proposals(space, seed)

    def maximize(self, previous_configs: Seen, **_: object) -> Iterator[Point]:
        """Without SMAC's random interleaving, since some searches start at random."""
        return self._maximize(previous_configs)

    def _maximize(self, previous_configs: Seen) -> Iterator[Point]:
        function = self.acquisition_function
        for vector in self._proposals.search(
            self._race.standings.ranked_vectors,
            lambda vectors: function._compute(vectors).ravel(),
            lambda vectors: function.model.predict(vectors)[0].ravel(),
        ):
            point = Point(Configuration(self._configspace, vector=vector))
            if point not in previous_configs:
                yield point
        raise ConfigurationSpaceExhaustedException


class Starts(DefaultInitialDesign):
    """SMAC wants an initial design, but skips this one, whose members the race enters itself."""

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
        self,
        space: ConfigurationSpace,
        starts: list[Configuration],
        seeds: Seeds,
        seed: int,
        is_bounded: bool,
        times: RunningTimes | None,
    ) -> None:
        scenario = Scenario(space, name="aosconf", seed=seed)
        contenders, process = Contenders(starts), GaussianProcess(space)
        racer = Racer(
            scenario, contenders, Estimator(contenders, process, is_bounded, times), seeds
        )
        self.race = racer.race
        super().__init__(
            scenario,
            model=Model(space, process),
            acquisition_maximizer=Maximizer(space, self.race, seed),
            initial_design=Starts(scenario, starts),
            intensifier=racer,
            config_selector=Selector(scenario, self.race),
            logging_level=False,
        )
        for start in starts:
            self._runhistory.add(start)

    def report(
        self,
        configuration: Configuration,
        instance: int,
        seed: int,
        cost: float,
        succeeded: bool,
        is_capped: bool,
    ) -> None:
        status = StatusType.SUCCESS if succeeded else StatusType.CRASHED
        value = TrialValue(cost, status=StatusType.TIMEOUT if is_capped else status)
        self.tell(TrialInfo(configuration, str(instance), seed), value, save=False)

    def _update_dependencies(self) -> None:
        self._runhistory = History()
        super()._update_dependencies()

    def _get_optimizer(self) -> Loop:
        return Loop(self._scenario, None, self._runhistory, self._intensifier)
