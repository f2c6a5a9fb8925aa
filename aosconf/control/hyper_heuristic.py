"""The selection hyper-heuristic of Segredo et al. (2016), equations 1 and 2."""

import numpy as np

from aosconf.control.declaration import (
    MOST_OPTIONS,
    ControllerKernels,
    ControllerType,
    KnobSetup,
    KnobSpec,
)
from aosconf.control.generation import Generation
from aosconf.control.period import (
    DEPTH,
    PARENT_WEIGHT,
    Period,
    ends,
    recency_mean,
    remember,
    restart,
)
from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.core.floats import fill
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Integer, Real
from aosconf.core.rng import Rng, argmax, roulette, uniform
from aosconf.core.struct import Struct, bind

_PARAMETERS = (
    Choice(
        "policy",
        "elitist",
        "Take the best score, or draw in proportion to the scores.",
        choices=("elitist", "probabilistic"),
    ),
    Integer(
        "tenure",
        1500,
        "Evaluations for which a choice is kept.",
        valid=(1, 10**9),
        tune=(50, 5000),
        log=True,
    ),
    DEPTH,
    PARENT_WEIGHT,
    Real("random_share", 0.1, "β·n: the share of random decisions.", valid=(0, 1), tune=(0, 0.5)),
)


class HyperHeuristic(Struct):
    period: Period
    is_elitist: bool
    random_share: float
    gains: FloatMatrix  # each option's last improvements, the newest first
    known: FloatMatrix  # 1 where `gains` holds one
    scores: Floats
    option: int = -1  # none between periods


def hyper_heuristic(setup: KnobSetup) -> ControllerKernels:
    """Keeps each choice for a period, and prefers those that lately improved the best cost."""
    config = setup.config
    options = len(setup.spec.choices) or config["high"] - config["low"] + 1
    state = HyperHeuristic(
        period=Period(length=config["tenure"], parent_weight=config["parent_weight"]),
        is_elitist=config["policy"] == "elitist",
        random_share=config["random_share"],
        gains=np.zeros((options, config["depth"])),
        known=np.zeros((options, config["depth"])),
        scores=np.zeros(options),
    )
    return ControllerKernels(
        propose=bind(_propose, state),
        observe=bind(_observe, state),
        options=options,
        exact=True,
        chances=lambda progress: _chances(state),
    )


def _chances(state: HyperHeuristic) -> Floats:
    options = state.scores.size
    if state.option >= 0:
        return np.eye(options)[state.option]
    if (untried := 1 - state.known[:, 0]).any():
        return untried
    scores = np.array(list(map(recency_mean, state.gains, state.known)))
    if state.is_elitist or not scores.any():
        scores = np.asarray(scores == scores.max(), float)
    scores /= scores.sum()
    return state.random_share / options + (1 - state.random_share) * scores


@kernel
def _propose(state: HyperHeuristic, generation: Generation, draws: Floats) -> None:
    if state.option < 0:
        state.option = _choose(state, generation.rng)
    fill(draws, float(state.option))


@kernel
def _observe(state: HyperHeuristic, generation: Generation, draws: Floats) -> None:
    if ends(state.period, generation):
        remember(state.gains[state.option], restart(state.period))
        remember(state.known[state.option], 1.0)
        state.option = -1


@kernel
def _choose(state: HyperHeuristic, rng: Rng) -> int:
    scores = state.scores
    untried = 0.0
    for option in range(scores.size):
        scores[option] = 1 - state.known[option, 0]
        untried += scores[option]
    if untried or uniform(rng) < state.random_share:
        return roulette(rng, scores)  # among the untried, or else among all
    for option in range(scores.size):
        scores[option] = recency_mean(state.gains[option], state.known[option])
    return argmax(rng, scores) if state.is_elitist else roulette(rng, scores)


def _has_few_values(spec: KnobSpec) -> bool:
    low, high = spec.bounds
    return bool(spec.choices) or (spec.is_integer and high - low < MOST_OPTIONS)


HYPER_HEURISTIC = ControllerType(
    build=hyper_heuristic,
    source="Segredo et al. 2016, eq. 1 and 2",
    fits=_has_few_values,
    parameters=lambda spec: _PARAMETERS,
    each_offspring=False,
)
