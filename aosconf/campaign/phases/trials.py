"""The instances and seeds on which given configurations are run.

Each purpose has a stream of seeds of its own, so that a choice made on one does not bias another.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from aosconf.campaign.plan.coverage import covering_order
from aosconf.campaign.plan.seeds import Blocks, run_seed
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import Repeat
from aosconf.core.parameters import Config
from aosconf.problems.problem import Instance

SELECTION, ABLATION_PROBES, ABLATION_PATH, ASSEMBLY, POLICIES = range(1, 6)  # streams in training
_FIRST_STREAM, _STREAM = 2**24, 2**20  # in passes over the instances; the tuner's lie below
_STUDY_TESTS = 768  # the first of its streams of test seeds; those of the arms lie below
_TRACES_OF_AN_ARM = 48
_TRACES_OF_A_CAMPAIGN = 1000


@dataclass(frozen=True)
class Stream:
    """A sequence of runs. `at` gives the index of a run's instance, and its seed.

    It is endless, unless the target is deterministic. Then it ends after one pass.
    """

    number: int
    instances: tuple[Instance, ...]
    at: Callable[[int], tuple[int, int]]
    only_seed: int | None = None

    def clipped(self, runs: int) -> int:
        """As many of these runs as it has."""
        return min(runs, len(self.instances)) if self.only_seed else runs

    def trial(self, config: Config, position: int, is_traced: bool) -> Trial:
        index, seed = self.at(position)
        seed = self.only_seed or seed
        return Trial(config, self.instances[index], seed, instance_id=index + 1, trace=is_traced)


def training_stream(scenario: Scenario, number: int) -> Stream:
    blocks = Blocks(len(scenario.train), scenario.seed)
    first = (_FIRST_STREAM + number * _STREAM) * blocks.instances
    return Stream(
        number, scenario.train, lambda position: blocks[first + position], scenario.method.only_seed
    )


def study_stream(scenario: Scenario, number: int) -> Stream:
    """On the test instances, with seeds that no arm's test has."""
    order = covering_order(scenario.test, scenario.seed)
    return Stream(
        number,
        scenario.test,
        partial(_test_run, scenario, order, _STUDY_TESTS + number),
        scenario.method.only_seed,
    )


def arm_tests(scenario: Scenario, of: Repeat, config: Config, runs: int) -> dict[int, Trial]:
    """The same for every arm, with other seeds in each repeat. Traced runs are spread evenly.

    They are numbered seed by seed, so that more can follow.
    """
    order, size = covering_order(scenario.test, scenario.seed), len(scenario.test)
    traces = min(_TRACES_OF_AN_ARM, _TRACES_OF_A_CAMPAIGN // len(scenario.arms))
    by_instance = sorted(range(runs), key=lambda position: order[position % size])
    traced = {position for i, position in enumerate(by_instance) if i * traces % runs < traces}
    trials = {}
    for position in range(runs):
        index, seed = _test_run(scenario, order, of.repeat - 1, position)
        trials[position // size * size + index + 1] = Trial(
            config,
            scenario.test[index],
            scenario.method.only_seed or seed,
            instance_id=index + 1,
            is_test=True,
            trace=position in traced,
            coco_log=of.arm if scenario.coco_log else None,
        )
    return trials


def _test_run(scenario: Scenario, order: list[int], stream: int, position: int) -> tuple[int, int]:
    number, turn = divmod(position, len(order))
    return order[turn], run_seed(
        scenario.seed, stream * _STREAM + number, order[turn], is_test=True
    )
