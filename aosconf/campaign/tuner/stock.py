"""SMAC's facade for algorithm configuration as it comes, behind the methods of our `Tuner`."""

import copy
import tempfile
from pathlib import Path

import joblib
from ConfigSpace import Configuration, ConfigurationSpace
from smac import AlgorithmConfigurationFacade, Scenario
from smac.main.exceptions import ConfigurationSpaceExhaustedException
from smac.runhistory import StatusType, TrialInfo, TrialValue

from aosconf.campaign.tuner.requests import Incumbent, Request
from aosconf.space.configspace import values_of

_ENDLESS = 10**9  # trials; SMAC plans nothing by their number, and the caller ends the tuning


class StockSmac:
    """Each instance has its index as its feature, as SMAC's manual advises if there are none.

    Its requests depend on Python's hash seed, so it cannot be replayed, but it can `adopt`.
    """

    def __init__(
        self,
        space: ConfigurationSpace,
        starts: list[Configuration],
        instances: int,
        seed: int,
        is_deterministic: bool = False,
    ) -> None:
        self._space = copy.copy(space)  # SMAC gives it a new generator
        features = {str(index): [float(index)] for index in range(instances)}
        with tempfile.TemporaryDirectory(prefix="aosconf-") as folder:  # it writes only at first
            scenario = Scenario(
                self._space,
                name="aosconf",
                output_directory=Path(folder),
                deterministic=is_deterministic,
                n_trials=_ENDLESS,
                instances=list(features),
                instance_features=features,
                seed=seed % 2**32,
            )
            default = values_of(space.get_default_configuration())  # its own initial design
            others = [self._own(start) for start in starts if values_of(start) != default]
            design = AlgorithmConfigurationFacade.get_initial_design(
                scenario, additional_configs=others
            )
            self._smac = AlgorithmConfigurationFacade(
                scenario, initial_design=design, overwrite=True, logging_level=False
            )
        self._seeds: dict[int, int] = {}  # SMAC's, by the odd one that a training run has to have

    def extend(self, horizon: int) -> None:
        """SMAC has no end in view."""

    def ask(self) -> Request | None:
        try:
            with joblib.parallel_config("sequential"):  # its threads would compete with the runs
                info = self._smac.ask()
        except (StopIteration, ConfigurationSpaceExhaustedException):
            return None
        self._seeds[info.seed | 1] = info.seed
        return Request(self._number(info.config), info.config, int(info.instance), info.seed | 1)

    def tell(
        self, request: Request, cost: float, succeeded: bool = True, is_capped: bool = False
    ) -> None:
        assert not is_capped, "it gives no bounds"
        seed = self._seeds.get(request.seed, request.seed)
        value = TrialValue(cost, status=StatusType.SUCCESS if succeeded else StatusType.CRASHED)
        self._smac.tell(
            TrialInfo(request.configuration, str(request.instance), seed), value, save=False
        )

    def adopt(
        self,
        configuration: Configuration,
        instance: int,
        seed: int,
        cost: float,
        succeeded: bool,
        is_capped: bool = False,
    ) -> None:
        self.tell(Request(0, self._own(configuration), instance, seed), cost, succeeded, is_capped)

    @property
    def incumbent(self) -> Incumbent:
        found = self._smac.intensifier.get_incumbent()
        return Incumbent(self._number(found), found)

    def mean_cost(self, config_id: int) -> float:
        history = self._smac.runhistory
        return float(history.average_cost(history.get_config(config_id)))

    def _number(self, configuration: Configuration) -> int:
        return int(self._smac.runhistory.get_config_id(configuration))

    def _own(self, configuration: Configuration) -> Configuration:
        return Configuration(self._space, values_of(configuration))
