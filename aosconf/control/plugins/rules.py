"""A user's reward, quality, probability or selection rule, as a part of `aos`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aosconf.control.aos.controller import AOS, Aos, kernels_of, new_aos
from aosconf.control.aos.estimates import Estimates
from aosconf.control.aos.memory import Memory
from aosconf.control.aos.reward.family import MAX_GEN
from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, KnobSpec
from aosconf.control.plugins.declaration import Plugin
from aosconf.control.weights import normalise
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.calls import callback
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Config, Parameter, merge
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind

# Ours, which hold a plugin's place while the controller is put together.
_STAND_INS = {
    "reward": "success_sum",
    "quality": "identity",
    "probability": "identity",
    "selection": "proportional",
}


class Evidence(NamedTuple):
    """What a plugin's rule may read. The arrays are copies, with a column for each option.

    The first four have a row for each generation remembered, the oldest first. Those before the
    start of the run are 0.

    Attributes:
        applications: How many offspring the option made.
        successes: How many of those beat their parents.
        gains: The sum of their metric: by default, of their improvements over their parents.
        best_gains: The largest metric among them.
        reward: The latest rewards, none of them negative.
        quality: The latest qualities, which sum to 1.
        probability: The latest probabilities, which sum to 1.
        progress: The share of the budget spent.
    """

    applications: FloatMatrix
    successes: FloatMatrix
    gains: FloatMatrix
    best_gains: FloatMatrix
    reward: Floats
    quality: Floats
    probability: Floats
    progress: float


class Rule(Struct):
    evaluate: Callable[[], None]  # fills the result
    result: Floats


def aos_with(rules: Sequence[Plugin]) -> ControllerType:
    """The controller `aos`, with more choices in its families."""

    def aos(setup: KnobSetup) -> ControllerKernels:
        chosen = [rule for rule in rules if setup.config[rule.kind] == rule.name]
        stand_ins = {rule.kind: _STAND_INS[rule.kind] for rule in chosen}
        state = new_aos(replace(setup, config=setup.config | stand_ins))
        for rule in chosen:
            holder = state.policy if rule.kind in ("quality", "probability") else state
            setattr(holder, rule.kind, bind(_KERNELS[rule.kind], _rule(rule, setup.config, state)))
        return kernels_of(state)

    def parameters(spec: KnobSpec) -> list[Parameter]:
        found = {parameter.name: parameter for parameter in AOS.parameters(spec)}
        own: list[Parameter] = []
        for rule in rules:
            family = found[rule.kind]
            assert isinstance(family, Choice)
            found[rule.kind] = replace(family, choices=(*family.choices, rule.name))
            memory = (MAX_GEN,) if rule.kind == "reward" else ()
            own += [p.only_if(rule.kind, rule.name) for p in memory + rule.component.parameters]
        return merge([*found.values(), *own])

    aos.__doc__ = AOS.build.__doc__
    return replace(AOS, build=aos, parameters=parameters)


def _rule(plugin: Plugin, config: Config, state: Aos) -> Rule:
    memory, estimates, arguments = state.memory, state.policy.estimates, plugin.arguments(config)
    result = np.zeros(estimates.reward.size)

    def evaluate() -> None:
        returned = plugin.call(plugin.code, _evidence(memory, estimates), **arguments)
        result[:] = plugin.numbers(returned, result.size, "option")
        if plugin.kind != "reward" and result.min() < 0:
            raise plugin.error(f"must return no negative number, not {result.min():g}.")

    return Rule(evaluate=callback(evaluate), result=result)


def _evidence(memory: Memory, estimates: Estimates) -> Evidence:
    generations = len(memory.sums)
    rows = np.arange(memory.newest + 1 - generations, memory.newest + 1)  # it is a ring
    return Evidence(
        applications=memory.applications[rows],
        successes=memory.successes[rows],
        gains=memory.sums[rows],
        best_gains=memory.maxima[rows],
        reward=estimates.reward.copy(),
        quality=estimates.quality.copy(),
        probability=estimates.probability.copy(),
        progress=estimates.progress,
    )


@kernel
def _apply(rule: Rule, out: Floats) -> None:
    rule.evaluate()
    for option in range(out.size):
        out[option] = rule.result[option]


@kernel
def _reward(rule: Rule, memory: Memory, reward: Floats) -> None:
    _apply(rule, reward)


@kernel
def _quality(rule: Rule, estimates: Estimates, rng: Rng) -> None:
    _apply(rule, estimates.quality)


@kernel
def _probability(rule: Rule, estimates: Estimates, rng: Rng) -> None:
    _apply(rule, estimates.probability)


@kernel
def _selection(rule: Rule, probability: Floats, progress: float, chance: Floats) -> None:
    _apply(rule, chance)
    normalise(chance)


_KERNELS: dict[str, Callable[..., None]] = {
    "reward": _reward,
    "quality": _quality,
    "probability": _probability,
    "selection": _selection,
}
