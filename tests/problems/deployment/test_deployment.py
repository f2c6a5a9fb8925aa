import contextlib
import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.errors import InputError
from aosconf.core.rng import seeded
from aosconf.problems import instances
from aosconf.problems.deployment.files import parse
from aosconf.problems.deployment.generate import as_text, generate
from aosconf.problems.deployment.operators import by_host, move
from aosconf.problems.variation import uniform_crossover
from tests.algorithms.discrete.support import small_deployment

CAR = {
    "version": 1,
    "execution_time": [10, 20, 30],
    "speed": [10, 5],
    "interactions": [
        {"from": 0, "to": 1, "frequency": 2, "size": 6},
        {"from": 2, "to": 0, "frequency": 3, "size": 10},
    ],
    "data_rate": [[100, 4], [8, 100]],
    "reliability": [[1, 0.5], [0.8, 1]],
    "delay": [[0, 7], [9, 0]],
}
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=6,
)


def test_the_objectives_by_hand():
    assert parse("car", CAR).objectives([0, 1, 0]) == pytest.approx(
        {
            "reliability": 2 * 0.5 + 3 * 1,
            "overhead": 2 * 7 + 3 * 0 + 2 * 6 / (4 * 0.5) + 3 * 10 / (100 * 1),
            "scheduling_length": ((10 + 30) / 10 + 20 / 5) / 2,
        }
    )


def test_the_cost_is_the_negated_volume_up_to_the_reference_point():
    problem = parse("car", CAR)
    assert problem.cost([0, 0, 0]) == pytest.approx(-1)
    shares = np.array([(5 - 4) / (5 - 2.5), (20.3 - 0.42) / (66 - 0.42), (4 - 3) / (6 - 3)])
    assert problem.cost([0, 1, 0]) == pytest.approx(-np.prod(1 - shares / 1.1))


def test_every_deployment_lies_inside_the_reference_point():
    problem, scaled = small_deployment(3, 5), np.zeros(3)
    for solution in itertools.product(range(3), repeat=5):
        problem.scaled_objectives()(np.array(solution), scaled)
        assert scaled.min() > -1e-12 and scaled.max() < 1 / 1.1 + 1e-12


def test_objectives_that_cannot_vary_count_as_met():
    assert parse("car", CAR | {"interactions": [], "speed": [5, 5]}).cost([0, 1, 0]) == -1


@pytest.mark.parametrize("solution", [[0, 1], [0, 1, 2], [0, -1, 0], [0, 0.5, 0]])
def test_what_is_not_a_deployment_is_refused(solution):
    with pytest.raises(InputError):
        parse("car", CAR).cost(solution)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version is 2"),
        ({"sped": []}, "Did you mean 'speed'"),
        ({"speed": [10, 0]}, r"speed\[1\] must be a number"),
        ({"speed": [1] * 501}, "2 to 500 numbers"),
        ({"delay": [[0, 1]]}, "delay must be a list of 2 rows"),
        ({"reliability": [[1, 1], [90, 1]]}, r"reliability\[1\]\[0\] .* to 1, not 90"),
        ({"interactions": [{"from": 0, "to": 1, "size": 1}]}, "lacks the key 'frequency'"),
        ({"interactions": [CAR["interactions"][0] | {"to": 3}]}, r"interactions\[0\].to .* to 2"),
    ],
)
def test_a_bad_file_is_refused_with_its_key(tmp_path, change, message):
    path = tmp_path / "car.deployment.json"
    path.write_text(json.dumps(CAR | change))
    with pytest.raises(InputError, match=f"car.deployment.json: .*{message}"):
        instances.load(instances.locate(str(path)))


@given(st.sampled_from(sorted(CAR)), JSON)
def test_any_value_gives_a_problem_or_an_input_error(key, value):
    with contextlib.suppress(InputError):
        problem = parse("car", CAR | {key: value})
        assert -1.001 < problem.cost([0] * problem.dimension) < 0


def test_a_generated_instance_reads_back_with_its_size():
    problem = parse("x", json.loads(as_text(generate(36, 51, np.random.default_rng(0)))))
    assert (problem.alphabet, problem.dimension) == (36, 51)


def outcomes(operate):
    made = np.tile([0, 1, 2], (200, 1))
    for child in made:
        operate(child)
    return {tuple(child) for child in made.tolist()}


@pytest.mark.parametrize(
    ("crossover", "expected"),
    [
        (uniform_crossover, set(itertools.product((0, 2), (1, 0), (2, 1)))),
        (by_host, {(0, 0, 1), (0, 1, 1)}),
    ],
)
def test_a_crossover_makes_just_the_children_that_it_should(crossover, expected):
    cross, parents = crossover(small_deployment(3, 3), seeded(0)), np.array([[0, 1, 2], [2, 0, 1]])
    assert outcomes(lambda child: cross(*parents, np.ones(1), child)) == expected


def test_move_takes_one_component_to_any_other_host():
    mutate = move(small_deployment(3, 3), seeded(0))
    expected = {(1, 1, 2), (2, 1, 2), (0, 0, 2), (0, 2, 2), (0, 1, 0), (0, 1, 1)}
    assert outcomes(lambda child: mutate(child, np.ones(1))) == expected
    assert outcomes(lambda child: mutate(child, np.zeros(1))) == {(0, 1, 2)}
