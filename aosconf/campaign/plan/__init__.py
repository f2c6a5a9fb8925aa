"""A scenario with its spaces and instances read: all that can be checked without a run."""

from dataclasses import dataclass
from pathlib import Path

from aosconf.campaign.plan.spaces import ArmSpace, arm_space
from aosconf.campaign.runners.trial import Demands, Runner, Trial
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.scenario.arms import Arm
from aosconf.core.parameters import Config


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    spaces: dict[str, ArmSpace]
    runner: Runner

    def complete(self, config: Config) -> Config:
        """With the defaults of the algorithm filled in, if they are known."""
        algorithm = self.scenario.algorithm
        return algorithm.schema.resolve(config) if algorithm else config

    def untuned_config(self, arm: Arm) -> Config | None:
        """What an arm runs before any tuning. None for the random baseline of a tuned arm."""
        if searched := self.spaces.get(arm.name):
            return self.complete(searched.config(searched.space.get_default_configuration()))
        return arm.config

    def warm_up(self) -> None:
        """Compile here and once what every local worker would have to begin with."""
        for instances, is_test in ((self.scenario.train, False), (self.scenario.test, True)):
            for instance in instances[:1]:
                self.runner.prepare_shared(Trial({}, instance, 0, is_test=is_test))

    def example_call(self) -> str | None:
        """How the user's function or program is called for the first arm, with seed 1."""
        configs = map(self.untuned_config, self.scenario.arms.values())
        instance = (self.scenario.train or self.scenario.test)[0]
        return self.runner.call(Trial(next(filter(None, configs), {}), instance, 1, 1, 1))

    def shell_command(self, config: Config, file: Path) -> str | None:
        """What runs a configuration, which `file` holds, on the first test instance."""
        trial = Trial(config, (self.scenario.test or self.scenario.train)[0], 1, 1, 1)
        return self.runner.shell_command(trial, file, self.scenario.path)


def make_plan(scenario: Scenario) -> Plan:
    spaces = {
        name: arm_space(scenario, arm)
        for name, arm in scenario.arms.items()
        if arm.space is not None
    }
    for instance in scenario.train + scenario.test:
        scenario.runner.check(instance)
    demands = Demands(
        scenario.path,
        scenario.target,
        spaces=[searched.space for searched in spaces.values()],
        given={name for arm in scenario.arms.values() for name in arm.config or ()},
        is_timed=any(arm.seconds for arm in scenario.arms.values()),
    )
    return Plan(scenario, spaces, scenario.runner.meeting(demands))
