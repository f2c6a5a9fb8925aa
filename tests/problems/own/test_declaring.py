import numpy as np
import pytest
from scipy.optimize import Bounds

import aosconf
from aosconf import Continuous, InputError, Integers, Permutation


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: Continuous([(0, 1)], sum), "pair for each variable"),
        (lambda: Continuous(sum, [(1, 0)]), r"bounds\[0\]"),
        (lambda: Continuous(sum, [(0, 1)], np.nan), "optimum must be a finite number"),
        (lambda: Continuous(sum, [(0, 1)], 0, precision=-1), "precision must be"),
        (lambda: Permutation(3.5, 4), "cost must be a function"),
        (lambda: Permutation(sum, 1), "size must be a whole number from 2"),
        (lambda: Integers(sum, 10**7), "size must be a whole number from 1 to 1,000,000"),
        (lambda: Integers(sum, 3, [2, 2]), "one for each of the 3 variables"),
        (lambda: Integers(sum, 3, 2.5), "values must be a whole number"),
        (lambda: Integers(sum, 3, range(2, 5)), "Write values=3, lowest=2"),
    ],
)
def test_a_mistake_in_a_declaration_is_pointed_at(declare, message):
    line = declare.__code__.co_firstlineno
    with pytest.raises(InputError, match=rf"test_declaring\.py, line {line}: .*{message}"):
        declare()


def test_a_problem_can_be_called_on_a_solution():
    assert Continuous(sum, Bounds([0, 0], [1, 1]), maximize=True)([0.25, 0.5]) == 0.75
    assert Integers(sum, 2, [2, 9], lowest=[0, -4])([1, -3]) == -2


@pytest.mark.parametrize(
    ("problem", "solution", "message"),
    [
        (Permutation(sum, 3), [0, 1], "has 3 numbers, not 2"),
        (Permutation(sum, 3), [0, 2, 2], "2 is there more than once"),
        (Permutation(sum, 3), [1, 2, 3], "number 3 is 3, but must be a whole number from 0 to 2"),
        (Integers(sum, 2, 3, lowest=-1), [0.5, 0], "number 1 is 0.5.* from -1 to 1"),
    ],
)
def test_what_is_no_solution_is_refused(problem, solution, message):
    with pytest.raises(InputError, match=message):
        problem(solution)


def size_of(load, instance=None):
    return len(aosconf.run("ga", instance, problem=load, evaluations=1).solution)


def test_a_function_loads_the_problem_of_a_name_or_a_file_or_nothing(tmp_path):
    (file := tmp_path / "six").write_text("6")
    assert size_of(lambda name: Integers(sum, int(name)), "4") == 4
    assert size_of(lambda path: Integers(sum, int(np.loadtxt(path))), file) == 6
    assert size_of(lambda: Integers(sum, 2)) == 2
    assert size_of(lambda instance="3": Integers(sum, int(instance))) == 3
    assert size_of(lambda instance: Integers(sum, 5 if instance is None else 1)) == 5


@pytest.mark.parametrize(
    ("load", "instance", "message"),
    [
        (lambda name: sum, "a", "line .*must return an aosconf.Continuous"),
        (lambda: Integers(sum, 2), "a", "line .*must take one argument, the instance"),
        (lambda name: int(name), None, r"line .*with no instance named, .* raised TypeError"),
        (Integers(sum, 2), "a", "the instance a has no use"),
        (7, None, "problem must be an aosconf.Continuous"),
        (Continuous(sum, [(0, 1)]), None, "not continuous. Use de or hmhh"),
    ],
)
def test_a_mistake_in_loading_is_named(load, instance, message):
    with pytest.raises(InputError, match=message):
        size_of(load, instance)
