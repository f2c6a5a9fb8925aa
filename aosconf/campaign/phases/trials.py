"""The trials of the phases that measure given configurations."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from aosconf.campaign.plan.coverage import covering_order
from aosconf.campaign.plan.seeds import Blocks, run_seed
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import Repeat
from aosconf.core.parameters import Config

# Each purpose has a stream of training seeds that no other has used, so no luck carries over.
ARM_SELECTION, ABLATION_PROBES, ABLATION_PATH, KNOB_STUDY = 1, 2, 3, 4
_FIRST_STREAM, _STREAM = 2**24, 2**20  # in passes over the instances; the tuner's lie below
_KNOB_TESTS = 512  # streams of test seeds; those of the arms lie below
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


def arm_tests(scenario: Scenario, of: Repeat, config: Config) -> Iterator[Trial]:
    """The same for every arm, with other seeds in each repeat. Traced runs are spread evenly."""
    total = len(scenario.test) * scenario.test_runs
    traces = min(_TRACES_OF_AN_ARM, _TRACES_OF_A_CAMPAIGN // len(scenario.arms))
    for index, number, trial in _tests(scenario, config, of.repeat - 1, range(len(scenario.test))):
        yield replace(
            trial,
            is_test=True,
            trace=(index * scenario.test_runs + number) * traces % total < traces,
            coco_log=of.arm if scenario.coco_log else None,
        )


def knob_tests(scenario: Scenario, repeat: int, config: Config, runs: int) -> Iterator[Trial]:
    """Only the cost is kept of these, so they run as cheaply as trials."""
    tests = _tests(scenario, config, _KNOB_TESTS + repeat, covering_order(scenario.test))
    return (trial for *_, trial in itertools.islice(tests, runs))


def _tests(
    scenario: Scenario, config: Config, stream: int, order: Sequence[int]
) -> Iterator[tuple[int, int, Trial]]:
    """Seed by seed, so that more can follow. With each, the number of its instance and seed."""
    for number in range(scenario.test_runs):
        for index in order:
            seed = run_seed(scenario.seed, stream * _STREAM + number, index, is_test=True)
            yield index, number, Trial(config, scenario.test[index], seed, instance_id=index + 1)
