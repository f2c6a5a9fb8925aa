"""The controller that joins one component of each family."""

from collections.abc import Callable

import numpy as np

from aosconf.control.aos.memory import Memory, record, remembered_successes
from aosconf.control.aos.metric import METRICS
from aosconf.control.aos.policy import Policy, learn, new_policy
from aosconf.control.aos.probability import PROBABILITIES
from aosconf.control.aos.quality import QUALITIES
from aosconf.control.aos.reward import REWARDS
from aosconf.control.aos.reward.family import memory_for
from aosconf.control.aos.selection import SELECTIONS
from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, over_options
from aosconf.control.generation import Generation, per_effort
from aosconf.control.pooling import batch_parameter
from aosconf.control.weights import draw_options
from aosconf.core.arrays import Floats, Ints
from aosconf.core.floats import least, most, ratio
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice
from aosconf.core.rng import shuffle
from aosconf.core.struct import Struct, bind

FAMILIES = (METRICS, REWARDS, QUALITIES, PROBABILITIES, SELECTIONS)

_PARAMETERS = (
    *METRICS.parameters("over_parent"),
    Choice(
        "reward_scaling",
        "minmax",
        "Map the rewards to [0, 1], or only shift them up if one is negative.",
        choices=("minmax", "none"),
    ),
    *REWARDS.parameters("immediate_success"),
    *QUALITIES.parameters("bellman"),
    *PROBABILITIES.parameters("matching"),
    *SELECTIONS.parameters("proportional"),
)
_LARGEST_REWARD = 1e300  # leaves room for the sums of the quality rules


class Aos(Struct):
    metric: Callable[[Generation, Floats, Ints], None]
    reward: Callable[[Memory, Floats], None]
    selection: Callable[[Floats, float, Floats], None]
    scales_rewards: bool
    memory: Memory
    policy: Policy
    first_round: Ints  # every operator once, before any is drawn
    applied: int = 0
    chances: Floats
    values: Floats
    order: Ints


def aos(setup: KnobSetup) -> ControllerKernels:
    """Adaptive operator selection, built from a metric, a reward and three rules."""
    return kernels_of(new_aos(setup))


def new_aos(setup: KnobSetup) -> Aos:
    config, options = setup.config, setup.options
    return Aos(
        metric=METRICS.chosen(config).bind(config),
        reward=REWARDS.chosen(config).bind(config),
        selection=SELECTIONS.chosen(config).bind(config),
        scales_rewards=config["reward_scaling"] == "minmax",
        memory=memory_for(config, options),
        policy=new_policy(config, options),
        first_round=np.arange(options),
        chances=np.zeros(options),
        values=np.zeros(setup.capacity),
        order=np.zeros(setup.capacity, np.int64),
    )


def kernels_of(state: Aos) -> ControllerKernels:
    return ControllerKernels(
        propose=bind(_propose, state),
        observe=bind(_observe, state),
        options=state.chances.size,
        chances=lambda progress: _chances(state, progress),
    )


def _chances(state: Aos, progress: float) -> Floats:
    chances = np.zeros(state.chances.size)
    if state.applied < chances.size:
        chances[state.first_round[state.applied :]] = 1
    else:
        state.selection(state.policy.estimates.probability, progress, chances)
    return chances


@kernel
def _propose(state: Aos, generation: Generation, draws: Floats) -> None:
    state.policy.estimates.progress = generation.progress
    state.selection(state.policy.estimates.probability, generation.progress, state.chances)
    draw_options(generation.rng, state.chances, draws)
    if state.applied == 0:
        shuffle(generation.rng, state.first_round)
    for i in range(min(draws.size, state.first_round.size - state.applied)):
        draws[i] = state.first_round[state.applied]
        state.applied += 1


@kernel
def _observe(state: Aos, generation: Generation, draws: Floats) -> None:
    estimates, values = state.policy.estimates, state.values[: draws.size]
    state.metric(generation, values, state.order[: draws.size])
    for i in range(values.size if generation.has_effort else 0):
        if values[i] > 0:
            values[i] = per_effort(generation, i, values[i])
    record(state.memory, generation, draws, values)
    state.reward(state.memory, estimates.reward)
    scale(estimates.reward, state.scales_rewards)
    for op in range(estimates.successes.size):
        estimates.successes[op] = remembered_successes(state.memory, op)
    learn(state.policy, generation.rng)


@kernel
def scale(reward: Floats, to_unit: bool) -> None:
    """Map the rewards to [0, 1], all 0 if they are equal; or just shift them up to be positive."""
    for op in range(reward.size):
        reward[op] = min(max(reward[op], -_LARGEST_REWARD), _LARGEST_REWARD)
    lowest, highest = least(reward), most(reward)
    for op in range(reward.size):
        if to_unit:
            reward[op] = ratio(reward[op] - lowest, highest - lowest)
        else:
            reward[op] -= min(lowest, 0.0)


AOS = ControllerType(
    build=aos,
    source="Sharma et al. 2020",
    parameters=lambda spec: over_options(spec, [*_PARAMETERS, *batch_parameter(spec)]),
)
