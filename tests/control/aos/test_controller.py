import itertools
import math

import numpy as np
import pytest
from numba.core import event

import aosconf
from aosconf.algorithms.de.parameters import MUTATION, SCHEMA
from aosconf.control.aos.controller import FAMILIES, aos
from aosconf.control.declaration import KnobSetup
from aosconf.control.generation import new_generation
from aosconf.core.parameters import section
from aosconf.core.rng import seeded
from aosconf.space.presets import presets_of
from aosconf.space.targets import get_target

SIZE = 12
_COSTS = np.random.default_rng(1).normal(size=(2, SIZE))
# Pairs of parents' and offspring's costs. An algorithm passes infinity for NaN.
AWKWARD = [
    np.zeros((2, SIZE)),
    _COSTS - 1000,
    np.sign(_COSTS) * 1.7e308,
    _COSTS * 1e-320,
    np.where(_COSTS > 0, math.inf, _COSTS),
    np.full((2, SIZE), math.inf),
    np.where(_COSTS < -1, -math.inf, _COSTS),
    _COSTS,
]


def check_on_awkward_costs(config):
    controller = aos(KnobSetup(MUTATION, config, SIZE, 1))
    generation, draws = new_generation(seeded(1), SIZE), np.zeros(SIZE)
    generation.size = SIZE
    state = controller.observe.state
    seen = []
    for generation.parents[:], generation.offspring[:] in AWKWARD:
        controller.propose(generation, draws)
        controller.observe(generation, draws)
        generation.best_so_far = generation.parents.min()
        seen += [state.policy.estimates.probability.copy(), state.chances.copy()]
    assert np.min(seen) >= 0, config
    assert np.abs(np.sum(seen, axis=1) - 1).max() < 1e-12, config


@pytest.mark.compiled
@pytest.mark.parametrize("scaling", ["minmax", "none"])
def test_all_5400_combinations_give_probabilities_and_compile_nothing(scaling):
    defaults = {name.removeprefix("mutation."): p.default for name, p in SCHEMA.parameters.items()}
    memories = ("max_gen", "fix_appl", "window")

    def config_of(components):
        chosen = {family.name: c.name for family, c in zip(FAMILIES, components, strict=True)}
        read = {parameter.name for parameter in components[1].parameters}
        values = {k: v for k, v in defaults.items() if k in read or k not in memories}
        return values | chosen | {"reward_scaling": scaling, "alpha": 1, "beta": 1, "rho": 3}

    for components in itertools.islice(zip(*map(itertools.cycle, FAMILIES), strict=False), 12):
        check_on_awkward_costs(config_of(components))  # each component once
    combinations = list(itertools.product(*FAMILIES))
    assert len(combinations) == 5400
    with event.install_recorder("numba:compiler_lock") as compiler:
        for components in combinations:
            check_on_awkward_costs(config_of(components))
    assert not compiler.buffer


def test_operators_not_yet_applied_go_first_in_random_order():
    def first_nine(seed):
        controller = aosconf.Controller("aos", choices=range(9), seed=seed, selection="greedy")
        drawn = []
        for _ in range(3):
            drawn += controller.propose(3).tolist()
            controller.observe([1, 1, 1], [0, 1, 1])
        return drawn

    assert sorted(first_nine(1)) == sorted(first_nine(2)) == list(range(9))
    assert first_nine(1) != first_nine(2)


def late_shares(parameters, seed, shrinking=0.98):
    """Each operator's share, late in each half of a bandit whose order reverses half-way.

    Operator 0 is the best at first, and then 8. Gains shrink each generation, as in a real search.
    """
    random = np.random.default_rng(seed)
    controller = aosconf.Controller(choices=range(9), seed=seed, **parameters)
    picked = np.zeros((2, 120, 100), int)
    for generation, (half, step) in enumerate(np.ndindex(2, 120)):
        picked[half, step] = controller.propose(100)
        merit = picked[half, step] if half else 8 - picked[half, step]
        gains = (merit + 2 * random.random(100)) * shrinking**generation
        succeeds = random.random(100) < 0.1 + 0.07 * merit
        controller.observe(np.zeros(100), np.where(succeeds, -gains, 1))
    return [np.bincount(half[60:].ravel(), minlength=9) / 6000 for half in picked]


def shares_of(preset, as_printed=True, **options):
    parameters = section(presets_of(get_target("de"))[preset].values, "mutation")
    if as_printed:
        parameters.pop("bellman_softmax", None)
    return np.mean([late_shares(parameters, seed, **options) for seed in range(8)], axis=0)


# Table X's large p_min and ε keep four of its five presets near the uniform share of 0.11.
@pytest.mark.compiled
@pytest.mark.parametrize(
    ("preset", "least"),
    [
        *((name, 1 / 9) for name in ("recpm-aos", "pm-adapss-nn", "compass", "u-aos-fw")),
        *((name, 0.15) for name in ("f-auc-mab", "sade", "pm-adapss-n", "pd-pm", "ex-pm")),
        *((name, 0.5) for name in ("pdp", "f-auc-ap", "ex-ap")),
    ],
)
def test_presets_follow_a_best_operator_that_changes(preset, least):
    before, after = shares_of(preset)
    assert before[0] > max(least, 1.05 * before[8])
    assert after[8] > max(least, 1.05 * after[0])


@pytest.mark.compiled
def test_the_authors_bellman_rule_does_not_follow_it():
    before, after = shares_of("recpm-aos", as_printed=False)
    assert after[8] < 1.05 * before[8]


@pytest.mark.compiled
def test_random_choice_does_not_follow_it():
    shares = np.mean([late_shares({"control": "random"}, seed) for seed in range(8)], axis=0)
    assert shares == pytest.approx(1 / 9, abs=0.005)


@pytest.mark.compiled
def test_f_auc_mab_misses_the_change_if_gains_never_shrink():
    """A limit of the method: greedy selection never retries an operator with poor old ranks."""
    before, after = shares_of("f-auc-mab", shrinking=1)
    assert before[0] > 0.8
    assert after[8] < 1 / 9
