"""The fuzzy controller's loop: learn from a sweep of values, then infer a change each period."""

import math

import numpy as np

from aosconf.control.declaration import ControllerKernels, ControllerType, KnobSetup, is_numeric
from aosconf.control.fuzzy.inference import OUTPUT_TERMS, VALUE_TERMS, infer, membership
from aosconf.control.generation import LARGEST_GAIN, Generation
from aosconf.control.period import (
    DEPTH,
    PARENT_WEIGHT,
    Period,
    ends,
    mean_of_newest,
    remember,
    restart,
)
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
    PARENT_WEIGHT,
    Real("sweep_step", 0.1, "Δ: the step of the learning sweep.", valid=(0.01, 1), tune=(0.1, 0.5)),
    Choice(
        "history",
        None,
        "The periods that score a term: its own last k, unless this is `shared`, the last k of "
        "the run, as in eq. 4.",
        choices=("own", "shared"),
    ),
    Choice(
        "spread_scale",
        None,
        "VAR is the spread over the largest of the last k periods, unless this is `run`: then over "
        "the largest so far.",
        choices=("recent", "run"),
    ).only_if("variant", "a"),
)


class State(Struct):
    """Its arrays of past periods have the newest first."""

    period: Period
    sweep: Ints  # the multiples of Δ, in the order of their trial
    values: Floats
    gains: Floats
    inertias: Floats
    term_gains: FloatMatrix  # for each term of PM-IN, the periods that score it
    term_memberships: FloatMatrix
    term_periods: Ints  # how many those are
    periods: int = 0
    value: float = math.nan  # none before the first proposal


class Fuzzy(Struct):
    states: list[State]  # one for each context
    has_contexts: bool
    uses_variance: bool
    shares_history: bool
    scales_by_run: bool
    largest_inertia: float = 0.0
    sweep_step: float
    scores: Floats
    heights: Floats


def fuzzy(setup: KnobSetup) -> ControllerKernels:
    """Fuzzy rules move the value, each period, towards where it improved the best cost most."""
    return kernels_of(new_fuzzy(setup))


def new_fuzzy(setup: KnobSetup) -> Fuzzy:
    config = setup.config
    return Fuzzy(
        states=[_new_state(setup) for _ in range(setup.spec.contexts)],
        has_contexts=setup.spec.contexts > 1,
        uses_variance=config["variant"] == "a",
        shares_history=config.get("history") == "shared",
        scales_by_run=config.get("spread_scale") == "run",
        sweep_step=config["sweep_step"],
        scores=np.zeros(VALUE_TERMS),
        heights=np.zeros(OUTPUT_TERMS),
    )


def kernels_of(state: Fuzzy) -> ControllerKernels:
    return ControllerKernels(propose=bind(_propose, state), observe=bind(_observe, state))


def _new_state(setup: KnobSetup) -> State:
    config, depth = setup.config, setup.config["depth"]
    return State(
        period=Period(length=config["period"], parent_weight=config["parent_weight"]),
        sweep=np.arange(math.ceil(round(1 / config["sweep_step"], 9)) + 1),
        values=np.zeros(depth),
        gains=np.zeros(depth),
        inertias=np.zeros(depth),
        term_gains=np.zeros((VALUE_TERMS, depth)),
        term_memberships=np.zeros((VALUE_TERMS, depth)),
        term_periods=np.zeros(VALUE_TERMS, np.int64),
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
    controller.largest_inertia = max(controller.largest_inertia, state.inertias[0])
    for term in range(VALUE_TERMS):
        degree = membership(state.value, term, VALUE_TERMS)
        if degree > 0 or controller.shares_history:
            remember(state.term_gains[term], gained)
            remember(state.term_memberships[term], degree)
            state.term_periods[term] = min(state.term_periods[term] + 1, state.gains.size)
    state.periods += 1
    state.value = _next_value(controller, state, generation.rng)


@kernel
def _next_value(controller: Fuzzy, state: State, rng: Rng) -> float:
    if state.periods < state.sweep.size:
        return min(1.0, state.sweep[state.periods] * controller.sweep_step)
    for term in range(VALUE_TERMS):  # equation 4
        gains, memberships = state.term_gains[term], state.term_memberships[term]
        controller.scores[term] = mean_of_newest(gains, memberships, state.term_periods[term])
    base = argmax(rng, controller.scores)
    improvement = ratio(state.gains[0], most(state.gains))
    if controller.uses_variance:
        third = relative_spread(controller, state)
    else:
        third = state.values[argmax(rng, state.gains[: state.periods])]
    uses_variance, heights = controller.uses_variance, controller.heights
    change = infer(base, state.value, improvement, third, uses_variance, heights)
    return min(max(state.value + change, 0.0), 1.0)


@kernel
def relative_spread(controller: Fuzzy, state: State) -> float:
    """VAR, in [0, 1]."""
    largest = controller.largest_inertia if controller.scales_by_run else most(state.inertias)
    return ratio(state.inertias[0], largest)


FUZZY = ControllerType(
    build=fuzzy,
    source="Segredo et al. 2016, Algorithm 1",
    fits=is_numeric,
    parameters=lambda spec: _PARAMETERS,
    each_offspring=False,
)
