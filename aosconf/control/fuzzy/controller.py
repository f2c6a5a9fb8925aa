"""The fuzzy controller's loop: learn from a sweep of values, then infer a change each period."""

import math

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, is_numeric
from aosconf.control.fuzzy.inference import OUTPUT_TERMS, VALUE_TERMS, infer, membership
from aosconf.control.generation import LARGEST_GAIN, Generation
from aosconf.control.period import DEPTH, Period, ends, new_period, recency_mean, remember, restart
from aosconf.core.arrays import FloatMatrix, Floats, Ints
from aosconf.core.floats import fill, most, ratio
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Integer, Real
from aosconf.core.rng import Rng, argmax, shuffle
from aosconf.core.struct import Struct, bind

_PARAMETERS = (
    Choice(
        "variant",
        "a",
        "The third input: the population's spread (a) or the best recent value (b).",
        choices=("a", "b"),
    ),
    Integer(
        "period",
        150,
        "Evaluations between decisions.",
        valid=(1, 10**9),
        tune=(50, 5000),
        log=True,
    ),
    DEPTH,
    Real("sweep_step", 0.1, "Δ: the step of the learning sweep.", valid=(0.01, 1), tune=(0.1, 0.5)),
)


class State(Struct):
    """Its arrays of past periods have the newest first."""

    period: Period
    sweep: Ints  # the multiples of Δ, in the order of their trial
    values: Floats
    gains: Floats
    inertias: Floats
    term_gains: FloatMatrix  # for each term of PM-IN, the periods in which it had a membership
    term_memberships: FloatMatrix
    periods: int = 0
    value: float = math.nan  # none before the first proposal


class Fuzzy(Struct):
    states: list[State]  # one for each context
    has_contexts: bool
    uses_variance: bool
    sweep_step: float
    scores: Floats
    heights: Floats


def fuzzy(setup: KnobSetup) -> ControllerKernels:
    """Fuzzy rules move the value, each period, towards where it improved the best cost most."""
    config = setup.config
    state = Fuzzy(
        states=[_new_state(setup) for _ in range(setup.spec.contexts)],
        has_contexts=setup.spec.contexts > 1,
        uses_variance=config["variant"] == "a",
        sweep_step=config["sweep_step"],
        scores=np.zeros(VALUE_TERMS),
        heights=np.zeros(OUTPUT_TERMS),
    )
    return ControllerKernels(propose=bind(_propose, state), observe=bind(_observe, state))


def _new_state(setup: KnobSetup) -> State:
    config, depth = setup.config, setup.config["depth"]
    return State(
        period=new_period(setup.spec, config["period"]),
        sweep=np.arange(math.ceil(round(1 / config["sweep_step"], 9)) + 1),
        values=np.zeros(depth),
        gains=np.zeros(depth),
        inertias=np.zeros(depth),
        term_gains=np.zeros((VALUE_TERMS, depth)),
        term_memberships=np.zeros((VALUE_TERMS, depth)),
    )


@kernel
def _state_of(controller: Fuzzy, generation: Generation) -> State:
    return controller.states[generation.context if controller.has_contexts else 0]


@kernel
def _propose(controller: Fuzzy, generation: Generation, draws: Floats) -> None:
    state = _state_of(controller, generation)
    if math.isnan(state.value):
        shuffle(generation.rng, state.sweep)
        state.value = _next_value(controller, state, generation.rng)
    fill(draws, state.value)


@kernel
def _observe(controller: Fuzzy, generation: Generation, draws: Floats) -> None:
    state = _state_of(controller, generation)
    if not ends(state.period, generation):
        return
    gained, inertia = restart(state.period), generation.inertia()
    remember(state.values, state.value)
    remember(state.gains, gained)
    remember(state.inertias, inertia if inertia < LARGEST_GAIN else LARGEST_GAIN)
    for term in range(VALUE_TERMS):
        degree = membership(state.value, term, VALUE_TERMS)
        if degree > 0:
            remember(state.term_gains[term], gained)
            remember(state.term_memberships[term], degree)
    state.periods += 1
    state.value = _next_value(controller, state, generation.rng)


@kernel
def _next_value(controller: Fuzzy, state: State, rng: Rng) -> float:
    if state.periods < state.sweep.size:
        return min(1.0, state.sweep[state.periods] * controller.sweep_step)
    for term in range(VALUE_TERMS):  # equation 4
        controller.scores[term] = recency_mean(state.term_gains[term], state.term_memberships[term])
    base = argmax(rng, controller.scores)
    improvement = ratio(state.gains[0], most(state.gains))
    if controller.uses_variance:
        third = ratio(state.inertias[0], most(state.inertias))
    else:
        third = state.values[argmax(rng, state.gains[: state.periods])]
    uses_variance, heights = controller.uses_variance, controller.heights
    change = infer(base, state.value, improvement, third, uses_variance, heights)
    return min(max(state.value + change, 0.0), 1.0)


FUZZY = ControllerType(
    build=fuzzy,
    source="Segredo et al. 2016, Algorithm 1",
    fits=is_numeric,
    parameters=lambda spec: _PARAMETERS,
    each_offspring=False,
)
