"""What a user's cost costs, as a ratio to the same built-in problem evaluated a point at a time.

Each figure is the CPU time for an evaluation of a whole run, as the best of several runs that
alternate between the rows. Both sides of a comparison use the same operators and the same formula.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numba
import numpy as np

import aosconf
from aosconf.algorithms.budget import Budget
from aosconf.algorithms.driver import solve
from aosconf.core.arrays import FloatMatrix, Floats, IntMatrix, Ints
from aosconf.core.jit import kernel
from aosconf.core.parameters import Config
from aosconf.core.struct import Struct, bind
from aosconf.problems import instances
from aosconf.problems.bbob.constants import constants
from aosconf.problems.bbob.names import parse
from aosconf.problems.problem import Objective, Problem
from aosconf.problems.qap.generate import generate
from aosconf.problems.qap.model import Qap
from aosconf.space.targets import get_target

REPEATS = 7
EVALUATIONS = 30_000
GA = {"population_size": 50, "crossover": "multipoint", "mutation_rate": 0.5, "replacement": "plus"}


class _Single(Struct):
    objective: Objective


@kernel
def _a_point_at_a_time(single: _Single, points: FloatMatrix, costs: Floats) -> None:
    for i in range(costs.size):
        single.objective(points[i : i + 1], costs[i : i + 1])


@numba.njit
def rosenbrock(x: Floats, shift: Floats) -> float:
    """bbob's f8, in up to 64 dimensions."""
    cost = 0.0
    for i in range(x.size - 1):
        z, after = x[i] - shift[i] + 1, x[i + 1] - shift[i + 1] + 1
        cost += 100 * (z * z - after) ** 2 + (z - 1) ** 2
    return cost


def numpy_rosenbrock(x: FloatMatrix, shift: Floats) -> Floats:
    z = x - shift + 1
    return (100 * (z[..., :-1] ** 2 - z[..., 1:]) ** 2 + (z[..., :-1] - 1) ** 2).sum(axis=-1)


@numba.njit
def assignment(p: Ints, flows: IntMatrix, distances: IntMatrix) -> int:
    """A symmetric QAP with no diagonal, of which the built-in one also sums only a half."""
    cost = 0
    for i in range(p.size):
        for j in range(i):
            cost += flows[i, j] * distances[p[i], p[j]]
    return 2 * cost


def numpy_assignment(p: IntMatrix, flows: IntMatrix, distances: IntMatrix) -> Ints:
    return (flows * distances[p[..., :, None], p[..., None, :]]).sum(axis=(-2, -1))


def runner(name: str, problem: Problem, values: Config) -> Callable[[], float]:
    target = get_target(name, problem.family)
    config = target.schema.resolve(values)

    def nanoseconds() -> float:
        began = time.process_time()
        result = solve(target, problem, config, Budget(EVALUATIONS), 1)
        return 1e9 * (time.process_time() - began) / result.evaluations

    return nanoseconds


def compare(title: str, rows: dict[str, Callable[[], float]]) -> None:
    least = dict.fromkeys(rows, math.inf)
    for repeat in range(REPEATS):
        for label, run in rows.items():
            if repeat < 2 or "numpy" not in label:
                least[label] = min(least[label], run())
    print(title)
    for label, ns in least.items():
        print(f"  {label:32}{ns:8.0f} ns {ns / next(iter(least.values())):8.2f}")


def own_rows(declare: Callable, compiled: Callable, plain: Callable) -> dict[str, Problem]:
    return {
        "numba": declare(compiled).minimised(""),
        "numpy, vectorized": declare(plain, vectorized=True).minimised(""),
        "numpy": declare(plain).minimised(""),
    }


def continuous(name: str) -> None:
    whole = instances.load(instances.locate(name))
    shift = constants(parse(name)).x_opt
    declare = partial(aosconf.Continuous, bounds=[(-5, 5)] * whole.dimension, args=(shift,))
    single = bind(_a_point_at_a_time, _Single(objective=whole.objective))
    problems = {
        "built in, a point at a time": replace(whole, objective=single),
        "built in, a generation at once": whole,
    } | own_rows(declare, rosenbrock, numpy_rosenbrock)
    errors = [p.cost(shift / 2) - p.cost(shift) for p in problems.values()]
    assert np.allclose(errors, errors[0])
    compare(f"de on {name}", {label: runner("de", p, {}) for label, p in problems.items()})


def discrete(size: int) -> None:
    matrices = generate(size, "uniform", np.random.default_rng(1))
    built_in = Qap("", *matrices)
    declare = partial(aosconf.Permutation, size=size, args=tuple(matrices))
    rows = {"built in, a point at a time": runner("ga", built_in, GA)}
    for label, problem in own_rows(declare, assignment, numpy_assignment).items():
        assert problem.cost(range(size)) == built_in.cost(range(size))
        static = {"crossover.control": "static", "mutation.control": "static", "mutation": "swap"}
        rows[label] = runner("ga", problem, GA | static | {"crossover_rate": 0.8})
    compare(f"ga on a QAP of size {size}", rows)


if __name__ == "__main__":
    continuous("bbob_f8_i1_d20")
    discrete(12)
    discrete(50)
