"""What every controller must do on every knob of its kind, of every target."""

import itertools
import math

import numpy as np
import pytest

import aosconf
from aosconf.algorithms.de.parameters import NP
from aosconf.control import knob
from aosconf.control.catalogue import CONTROLLERS, knob_check, knob_parameters
from aosconf.control.controls import Controls
from aosconf.control.generation import new_generation
from aosconf.core.rng import seeded
from aosconf.core.schema import Schema
from aosconf.space.tables import all_targets

SIZE = 40
DETERMINISTIC = ("schedule", "reduction", "success_rule")


def cases():
    """Each controller on each knob that it fits; as plain Python, on one knob of each kind."""
    seen = set()
    for target in all_targets():
        for spec, controller_type in itertools.product(target.knobs, CONTROLLERS):
            if controller_type.fits(spec):
                kind = (controller_type.name, bool(spec.choices), spec.is_integer)
                yield pytest.param(
                    spec,
                    controller_type.name,
                    id=f"{target.name}{target.variant}-{spec.name}-{controller_type.name}",
                    marks=[pytest.mark.compiled] if kind in seen else [],
                )
                seen.add(kind)


COSTS = {
    "random": lambda random, n: random.normal(size=n),
    "flat": lambda random, n: np.zeros(n),
    "huge": lambda random, n: random.choice([-1.7e308, 1.7e308, 1e-320], n),
    "infinite": lambda random, n: random.choice([math.inf, 1.0, 2.0, -math.inf], n),
}


def proposals(spec, control, seed, costs="random"):
    """The values of 60 generations of changing sizes, and the controls that gave them."""
    schema = Schema(knob_parameters(spec), [knob_check(spec)])
    short = {"fuzzy": {"period": 30}, "hyper_heuristic": {"tenure": 30}}.get(control, {})
    if control == "policy" and not spec.choices:
        short = dict(zip(("value1", "value5"), spec.bounds, strict=True))
    config = schema.resolve(
        {f"{spec.name}.{k}": v for k, v in {"control": control, **short}.items()}
    )
    controls = Controls([spec], config, SIZE, dimension=10)
    state, generation = controls[spec.name], new_generation(seeded(seed), SIZE)
    random, values = np.random.default_rng(0), []
    for step in range(60):
        size = generation.size = (SIZE, 1, 17)[step % 3]
        generation.progress = step / 59
        knob.propose(state, generation)
        values += state.values[:size].tolist()
        generation.parents[:size] = COSTS[costs](random, size)
        generation.offspring[:size] = COSTS[costs](random, size)
        knob.observe(state, generation)
        generation.best_so_far = generation.parents[:size].min()
    return np.array(values), controls


@pytest.mark.parametrize(("spec", "control"), list(cases()))
def test_the_contract(spec, control):
    low, high = spec.static.valid if control in ("reduction", "schedule") else spec.bounds
    for costs in COSTS:
        values, controls = proposals(spec, control, 1, costs)
        assert np.all((low <= values) & (values <= high)), costs
        if spec.choices or spec.is_integer:
            assert np.all(values == values.round()), costs
        row = controls.sample()
        assert row and np.all(np.isfinite(list(row.values()))), costs
    values, again, other = (proposals(spec, control, seed)[0] for seed in (1, 1, 2))
    is_deterministic = control in DETERMINISTIC or (control == "policy" and not spec.choices)
    assert len(set(values)) > 1
    assert values.tolist() == again.tolist()
    assert (values.tolist() == other.tolist()) == is_deterministic


def distances(control, seed, **parameters):
    """How far the values are from the best one, before and after it crosses the range."""
    random = np.random.default_rng(seed)
    controller = aosconf.Controller(control, bounds=(10, 30), seed=seed, **parameters)
    cost, apart = 0.0, []
    for best in np.interp(range(1200), [300, 900], [13, 27]):
        distance = np.abs(controller.propose(50) - best) / 20
        merit = np.exp(-6 * distance)
        gains = np.where(random.random(50) < 0.6 * merit, merit * random.lognormal(size=50), -0.01)
        controller.observe(np.full(50, cost), cost - gains, spread=random.random())
        cost -= max(0, gains.max())
        apart.append(distance.mean())
    return np.mean(apart[150:300]), np.mean(apart[1000:])


ADAPTIVE = [
    *((name, {}) for name in ("aos", "pm", "ap", "dmab", "arps", "earpc", "jade", "shade")),
    *(("self_adaptive", {"inheritance": way}) for way in ("best", "position")),
    *((name, {"feedback": "improvement"}) for name in ("pm", "earpc")),
    ("shade", {"distribution": "normal", "mean": "arithmetic"}),
    ("fuzzy", {"variant": "a"}),
    ("fuzzy", {"variant": "b"}),
    ("hyper_heuristic", {"integer": True, "tenure": 50, "policy": "elitist"}),
    ("hyper_heuristic", {"integer": True, "tenure": 50, "policy": "probabilistic"}),
]


def test_every_adaptive_controller_is_tried():
    # The success rule seeks a share of successes, not the most.
    blind = {"random", "mixture", "policy", *DETERMINISTIC}
    assert {name for name, _ in ADAPTIVE} == {
        controller_type.name for controller_type in CONTROLLERS
    } - blind


@pytest.mark.compiled
@pytest.mark.parametrize(("control", "parameters"), ADAPTIVE)
def test_it_finds_and_then_follows_a_moving_best_value(control, parameters):
    found = np.mean([distances(control, seed, **parameters) for seed in range(3)], axis=0)
    assert found.max() < 0.3


def test_random_values_do_not():
    assert distances("random", 1) == pytest.approx([0.3725] * 2, abs=0.01)  # (0.15² + 0.85²) / 2


@pytest.mark.parametrize("control", ["aos", "pm", "ap", "dmab", "hyper_heuristic"])
def test_it_follows_the_best_choice_of_a_categorical_knob(control):
    short = {"tenure": 20} if control == "hyper_heuristic" else {}
    controller = aosconf.Controller(control, choices="abcd", seed=1, **short)
    random, cost = np.random.default_rng(1), 0.0
    for best in "bd":
        shares = []
        for _ in range(300):
            is_best = controller.propose(20) == best
            offspring = cost - np.where(is_best, random.random(20), random.random(20) - 0.9)
            controller.observe(np.full(20, cost), offspring)
            cost = min(cost, offspring.min())
            shares.append(is_best.mean())
        assert np.mean(shares[150:]) > 0.4


def test_a_population_size_follows_the_generations_that_gained_most():
    spec = NP
    schema = Schema(knob_parameters(spec))
    state = Controls([spec], schema.resolve({"NP.control": "ap"}), 1)["NP"]
    generation, sizes = new_generation(seeded(1), 5), []
    generation.size = 5
    for _ in range(2000):
        knob.propose(state, generation)
        sizes.append(state.values[0])
        generation.offspring[:] = -1 / sizes[-1]
        knob.observe(state, generation)
    assert np.mean(np.array(sizes[1000:]) < 108) > 0.7  # the first quarter of 10 to 400
