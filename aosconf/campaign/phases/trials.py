"""The trials of the phases that measure given configurations."""

from collections.abc import Iterator

from aosconf.campaign.plan.seeds import Blocks, run_seed
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import Scenario
from aosconf.core.parameters import Config

# Each purpose has a stream of training seeds that no other has used, so no luck carries over.
ARM_SELECTION, ABLATION_PROBES, ABLATION_PATH, KNOB_STUDY = 1, 2, 3, 4
_FIRST_STREAM, _STREAM = 2**24, 2**20  # in passes over the instances; the tuner's lie below
_TRACES_OF_AN_ARM = 48
_TRACES_OF_A_CAMPAIGN = 1000


def training_trials(
    scenario: Scenario, configs: list[Config], stream: int, runs: int
) -> Iterator[Trial]:
    """The same instances and seeds for every configuration that is run on this stream."""
    blocks = Blocks(len(scenario.train), scenario.seed)
    first = (_FIRST_STREAM + stream * _STREAM) * blocks.instances
    pairs = [blocks[block] for block in range(first, first + runs)]
    for number, config in enumerate(configs):
        for index, seed in pairs:
            yield Trial(config, scenario.train[index], seed, number, index + 1)


def arm_tests(scenario: Scenario, arm: str, config: Config) -> Iterator[Trial]:
    """The same for every arm and repeat. Traced runs are spread evenly over the instances."""
    total = len(scenario.test) * scenario.test_runs
    traces = min(_TRACES_OF_AN_ARM, _TRACES_OF_A_CAMPAIGN // len(scenario.arms))
    for number in range(scenario.test_runs):
        for index, instance in enumerate(scenario.test):
            yield Trial(
                config,
                instance,
                run_seed(scenario.seed, number, index, is_test=True),
                instance_id=index + 1,
                is_test=True,
                trace=(index * scenario.test_runs + number) * traces % total < traces,
                coco_log=arm if scenario.coco_log else None,
            )


def knob_tests(scenario: Scenario, repeat: int, config: Config, seeds: int) -> Iterator[Trial]:
    """Each repeat has its own seeds. Only the cost is kept, so they run as cheaply as trials."""
    for number in range(repeat * _STREAM, repeat * _STREAM + seeds):
        for index, instance in enumerate(scenario.test):
            seed = run_seed(scenario.seed, number, index, is_test=True)
            yield Trial(config, instance, seed, instance_id=index + 1)
