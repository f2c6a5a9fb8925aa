"""`de`, set up by the arguments that describe scipy's own algorithm.

What `de` lacks is done here, by rewriting its trials just before they are evaluated: the initial
population, exponential crossover, rand-to-best/1, and a strategy that is a function.
"""

import numbers
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from aosconf.algorithms.de.parameters import NP
from aosconf.algorithms.de.search import MOST_COORDINATES, DifferentialEvolution
from aosconf.algorithms.meter import Meter
from aosconf.core.arrays import Bools, FloatMatrix, Floats
from aosconf.core.errors import InputError, unknown
from aosconf.core.parameters import Config, Real
from aosconf.runs.minimize.course import best_first
from aosconf.runs.minimize.task import Task

_MUTATIONS = {
    "best1": "best/1",
    "best2": "best/2",
    "rand1": "rand/1",
    "rand2": "rand/2",
    "currenttobest1": "current-to-best/1",
    "randtobest1": None,
}
_STRATEGIES = [mutation + crossover for mutation in _MUTATIONS for crossover in ("bin", "exp")]
_SAMPLERS = {"latinhypercube": "LatinHypercube", "sobol": "Sobol", "halton": "Halton", "random": ""}


class ScipysEvolution:
    """The arguments and their defaults are scipy's. `config` is the configuration of `de`."""

    def __init__(
        self,
        task: Task,
        seed: int,
        strategy: str | Callable[..., Any] = "best1bin",
        popsize: int = 15,
        mutation: float | tuple[float, float] = (0.5, 1),
        recombination: float = 0.7,
        init: Any = "latinhypercube",
    ) -> None:
        if not (callable(strategy) or strategy in _STRATEGIES):
            raise unknown("strategy", strategy, _STRATEGIES)
        if not (_is_number(recombination) and 0 <= recombination <= 1):
            raise InputError(f"recombination must be from 0 to 1, not {recombination!r:.60}.")
        name = "" if callable(strategy) else strategy
        self._task = task
        self._seed, self._strategy = seed, strategy
        self._rng = np.random.default_rng(seed % 2**64)
        self._scales = _scales(mutation)
        self._rate = float(recombination)
        self._mutation = _MUTATIONS.get(name[:-3])  # None if it is not one of de's
        self._is_exponential = name.endswith("exp")
        least = 6 if self._mutation == "rand/2" else 5
        self._first = self._initial_population(init, popsize, least)

    @property
    def config(self) -> Config:
        low, high = self._scales
        dither = {"F.control": "random", "F.low": low, "F.high": high}
        return {
            "mutation.control": "static",
            "mutation": self._mutation or "rand/1",
            **({"F": low} if low == high else dither),
            "CR": 1.0 if self._is_exponential else self._rate,  # whole mutants, to be crossed here
            "NP": len(self._first),
        }

    def start(self, config: Config, meter: Meter) -> DifferentialEvolution:
        problem = self._task.problem

        def objective(trials: FloatMatrix, costs: Floats) -> None:
            members = search.population
            if members.size < len(self._first):
                trials[:] = self._first[members.size :][: len(trials)]
            else:
                self._rewrite(trials, members.points[: members.size], members.costs[: members.size])
            problem.objective(trials, costs)

        rewriting = replace(problem, objective=objective)
        search = DifferentialEvolution(rewriting, config, meter, self._seed)
        return search

    def _initial_population(self, init: Any, popsize: int, least: int) -> FloatMatrix:
        lower, upper = self._task.problem.lower, self._task.problem.upper
        if not isinstance(init, str):
            return _points(init, least, lower.size).clip(lower, upper)
        if init not in _SAMPLERS:
            raise unknown("init", init, _SAMPLERS)
        if not (_is_number(popsize) and popsize >= 0 and popsize % 1 == 0):
            raise InputError(f"popsize must be a whole number from 0 on, not {popsize!r:.60}.")
        size = max(least, int(popsize) * max(1, int(np.sum(lower < upper))))
        size = 1 << (size - 1).bit_length() if init == "sobol" else size
        assert isinstance(NP.static, Real)
        if size > (most := min(NP.static.valid[1], MOST_COORDINATES // lower.size)):
            raise InputError(f"popsize gives {size:,} points, and the limit here is {most:,}.")
        if init == "random":
            unit = self._rng.random((size, lower.size))
        else:
            from scipy.stats import qmc  # which is slow to import

            unit = getattr(qmc, _SAMPLERS[init])(lower.size, seed=self._rng).random(size)
        return np.minimum(lower + unit * (upper - lower), upper)

    def _rewrite(self, trials: FloatMatrix, members: FloatMatrix, costs: Floats) -> None:
        """Each trial is the offspring of the member in its row."""
        count = len(trials)
        if callable(self._strategy):
            trials[:] = self._by_function(self._strategy, members, costs)[:count]
        elif self._mutation is None or self._is_exponential:
            mutants = trials if self._mutation else self._rand_to_best(members, costs)[:count]
            trials[:] = np.where(self._crossover(*trials.shape), mutants, members[:count])

    def _by_function(
        self, strategy: Callable[..., Any], members: FloatMatrix, costs: Floats
    ) -> FloatMatrix:
        order = best_first(costs)  # a swap, and so its own inverse
        shown = self._task.rounded(members[order])
        trials = [strategy(candidate, shown, rng=self._rng) for candidate in range(len(shown))]
        if any(np.shape(trial) != members.shape[1:] for trial in trials):
            raise InputError(
                "strategy(candidate, population, rng=None) must return an array of shape "
                f"{members.shape[1:]}."
            )
        return self._within_bounds(np.array(trials, dtype=float)[order])

    def _rand_to_best(self, members: FloatMatrix, costs: Floats) -> FloatMatrix:
        """r1 + F(best − r1 + r2 − r3), from three different members other than the parent."""
        size, rng = len(members), self._rng
        others = np.array([rng.choice(size - 1, 3, replace=False) for _ in range(size)])
        r1, r2, r3 = members[(others.T + np.arange(1, size + 1)) % size]
        scale = rng.uniform(*self._scales, (size, 1))
        return self._within_bounds(r1 + scale * (members[costs.argmin()] - r1 + r2 - r3))

    def _crossover(self, count: int, dimension: int) -> Bools:
        """The coordinates that come from the mutant. A random one always does."""
        first = self._rng.integers(dimension, size=(count, 1))
        taken = self._rng.random((count, dimension)) < self._rate
        taken[:, 0] = True
        if self._is_exponential:  # only those that follow it without a break
            taken = np.logical_and.accumulate(taken, axis=1)
        return np.take_along_axis(taken, (np.arange(dimension) - first) % dimension, axis=1)

    def _within_bounds(self, points: FloatMatrix) -> FloatMatrix:
        """As in scipy, a coordinate outside them is drawn anew."""
        lower, upper = self._task.problem.lower, self._task.problem.upper
        drawn = np.minimum(self._rng.uniform(lower, upper, points.shape), upper)
        return np.where((lower <= points) & (points <= upper), points, drawn)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real)


def _scales(mutation: Any) -> tuple[float, float]:
    """The least and the largest F."""
    try:
        scales = np.array(mutation, dtype=float).ravel()
    except (TypeError, ValueError):
        scales = np.empty(0)
    if scales.size not in (1, 2) or not np.all((scales >= 0) & (scales < 2)):
        raise InputError(
            f"mutation must be a number from 0 to below 2, or a pair, not {mutation!r:.60}."
        )
    return float(scales.min()), float(scales.max())


def _points(init: Any, least: int, dimension: int) -> FloatMatrix:
    try:
        points = np.array(init, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape[1:] != (dimension,) or len(points) < least or np.isnan(points).any():
        raise InputError(
            f"init must be one of {', '.join(_SAMPLERS)}, or an array of at least {least} rows "
            f"of {dimension} numbers."
        )
    return points
