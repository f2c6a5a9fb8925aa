"""Five variation operators for real vectors, and the WFG problems on which they are tried.

An operator gets three parents for each child, with variables from 0 to 1. The first is the child's
own parent. An instance is a problem and a number of objectives, such as `wfg4-2`.
"""

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.problems import get_problem

import aosconf

VARIABLES = 12
ETA = 20  # the distribution index of SBX and of polynomial mutation

Rng = np.random.Generator


def objectives(instance: str) -> int:
    return int(instance.split("-")[1])


def reference(instance: str) -> np.ndarray:
    """The worst point of a WFG front is (2, 4, 6, ...)."""
    return 2 * np.arange(1, objectives(instance) + 1) + 1


def problem_of(instance: str) -> Problem:
    return get_problem(instance.split("-")[0], n_var=VARIABLES, n_obj=objectives(instance))


def polynomial(x: np.ndarray, a: np.ndarray, b: np.ndarray, rng: Rng) -> np.ndarray:
    """Polynomial mutation of one variable, on average."""
    u = rng.uniform(-1, 1, x.shape)
    step = np.sign(u) * (1 - (1 - abs(u)) ** (1 / (ETA + 1)))
    return x + step * (rng.random(x.shape) < 1 / VARIABLES)


def uniform(x: np.ndarray, a: np.ndarray, b: np.ndarray, rng: Rng) -> np.ndarray:
    """Draws one variable anew, on average."""
    return np.where(rng.random(x.shape) < 1 / VARIABLES, rng.random(x.shape), x)


def sbx(x: np.ndarray, a: np.ndarray, b: np.ndarray, rng: Rng) -> np.ndarray:
    """Simulated binary crossover of half the variables, and then polynomial mutation."""
    u = rng.random(x.shape)
    beta = np.where(u < 0.5, 2 * u, 0.5 / (1 - u)) ** (1 / (ETA + 1))
    crossed = (x + a) / 2 + np.sign(rng.random(x.shape) - 0.5) * beta * (x - a) / 2
    return polynomial(np.where(rng.random(x.shape) < 0.5, crossed, x), a, b, rng)


def de_all(x: np.ndarray, a: np.ndarray, b: np.ndarray, rng: Rng) -> np.ndarray:
    """A differential step in all variables, and then polynomial mutation."""
    return polynomial(x + 0.5 * (a - b), a, b, rng)


def de_few(x: np.ndarray, a: np.ndarray, b: np.ndarray, rng: Rng) -> np.ndarray:
    """A differential step in a fifth of the variables."""
    return np.where(rng.random(x.shape) < 0.2, x + 0.5 * (a - b), x)


OPERATORS = [sbx, de_all, de_few, polynomial, uniform]


def vary(parents: np.ndarray, operators: np.ndarray, top: np.ndarray, rng: Rng) -> np.ndarray:
    """A child of each row of three parents, by that row's operator. Variables go up to `top`."""
    children = np.empty_like(parents[:, 0])
    for operator in OPERATORS:
        if (rows := operators == operator).any():
            children[rows] = operator(*(parents[rows] / top).swapaxes(0, 1), rng)
    return children.clip(0, 1) * top


class ControlledMating(Mating):
    """For any of pymoo's genetic algorithms: asks the run for the operator of each child."""

    def __init__(self, run: aosconf.Run, selection: object = None) -> None:
        super().__init__(selection, Crossover(n_parents=3, n_offsprings=1), mutation=None)
        self.run = run

    def do(
        self, problem: Problem, pop: Population, size: int, parents: object = None, **more: object
    ) -> Population:
        if parents is None:
            parents = self.selection(problem, pop, size, 3, **more)
        self.parent_costs = [family[0].F for family in parents]
        points = np.array([[parent.X for parent in family] for family in parents])
        operators = self.run.propose(size)["operator"]
        return Population.new(X=vary(points, operators, problem.xu, self.run.rng))
