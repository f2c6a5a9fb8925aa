import copy
from collections import Counter

import numpy as np
import pytest

from aosconf.core.errors import InputError
from aosconf.space.configspace import nearest_configuration, values_of
from aosconf.space.formats.irace import writing
from aosconf.space.formats.irace.parameters import read_parameters


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "parameters.txt").write_text(text)
        return read_parameters(tmp_path / "parameters.txt", **options)

    return call


def samples(space, count):
    return [values_of(sample) for sample in space.sample_configuration(count)]


def test_a_dependent_range_is_sampled_uniformly_after_its_parent(read):
    space = read('z "" i (1, 3)\nb "" i (1, "z")')
    counts = Counter((s["z"], s["b"]) for s in samples(space, 3000))
    assert set(counts) == {(z, b) for z in (1, 2, 3) for b in range(1, z + 1)}
    assert all(count == pytest.approx(1000 / z, rel=0.15) for (z, _), count in counts.items())


@pytest.mark.parametrize(
    ("bounds", "widest"),
    [
        ("i (1, 2^10)", (1, 1024)),
        ('i ("a / 2", "a * a - 1")', (1, 80)),
        ('i (0, "min(a %% 4, 10)")', (0, 4)),
        ('r (-a, "round(1 / a, 1)")', (-9, 0.5)),
    ],
)
def test_the_fixed_bounds_hold_every_value_of_a_range(read, bounds, widest):
    parameter = read(f'a "" i (2, 9)\nb "" {bounds}')["b"]
    assert (parameter.lower, parameter.upper) == widest


def test_a_parameter_is_inactive_while_its_range_is_unknown(read):
    space = read('on "" c (y, n)\na "" i (2, 9) | on == "y"\nb "" r (0, a)')
    assert {len(sample) for sample in samples(space, 50)} == {1, 3}


def test_settling_moves_only_the_values_that_are_outside_their_range(read):
    space = read('low "" r (0, 100)\nhigh "" r (low, "low + 1")')
    rows = np.array([[0.5, space["high"].to_vector(50.25)], [0.1, 0.75]])
    assert space["high"].to_value(space.settle(rows)[:, 1]) == pytest.approx([50.25, 10.75])
    assert values_of(space.get_default_configuration()) == {"low": 50, "high": 50.5}
    with pytest.raises(InputError, match="forbids"):
        nearest_configuration(space, {"low": 3, "high": 2})


def test_a_condition_sees_the_rounded_value(read):
    space = read('x "" r (0, 1)\ny "" i (1, 5) | x == 0\n[global]\ndigits = 1')
    drawn = samples(space, 2000)
    assert {s["x"] for s in drawn} == {n / 10 for n in range(11)}
    assert all(("y" in s) == (s["x"] == 0) for s in drawn)
    assert sum("y" in s for s in drawn) == pytest.approx(100, rel=0.3)
    assert values_of(nearest_configuration(space, {"x": 0.04, "y": 2})) == {"x": 0, "y": 2}


def test_digits_come_from_the_caller_the_file_or_the_scenario_beside_it(read, tmp_path):
    def default(text="", **options):
        return read(f'x "" r,log (1, 2)\n{text}', **options)["x"].default_value

    assert default() == round(2**0.5, 13)
    (tmp_path / "scenario.txt").write_text("for (i in 1:2) cat(x[[i]])\ndigits <- 3")
    assert default() == 1.414
    assert default("[global]\ndigits = 2") == 1.41
    assert default("[global]\ndigits = 2", digits=1) == 1.4


def test_a_bound_that_the_digits_cannot_hold_is_rounded_inwards(read, caplog):
    parameter = read('x "" r,log (1e-5, 0.999)', digits=2)["x"]
    assert (parameter.lower, parameter.upper) == (0.01, 0.99)
    assert "narrows its range to (0.01, 0.99)" in caplog.text


def test_a_space_is_written_as_it_was_read(read):
    space = read(
        'a "" i (2, 9)\nb "" r (0.5, "min(a, 2^2)") | -a + 1 < -2\n'
        "[forbidden]\na + b > 10 && !(a %in% 3:4)\n[global]\ndigits = 2"
    )
    text = writing.parameter_table(space) + writing.sections_of_irace_4(space)
    assert '(0.5, "min(a, 2 ^ 2)")' in text and text.count("min") == 1
    assert samples(read(text), 100) == samples(copy.deepcopy(space), 100)
