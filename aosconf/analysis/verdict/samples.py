"""An arm's test runs as an array, with a row for each repeat and a column for each unit.

A unit is what is drawn anew when a problem is tried again: an instance if the problem has several,
as a bbob function does, and otherwise a seed. Runs of one unit are averaged.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from aosconf.analysis.problems import problem_numbers
from aosconf.core.arrays import Bools, FloatMatrix, Floats, IntMatrix, Ints


@dataclass(frozen=True)
class Sample:
    """Every repeat has runs on every problem, but not necessarily on every unit."""

    costs: FloatMatrix  # 0 where a repeat has no run of a unit
    runs: IntMatrix  # how many runs are behind each cost
    problems: Ints  # of each unit, ascending from 0 without gaps
    repeats: tuple[int, ...] = (1,)  # the number of each row
    of_instances: bool = False  # whether the units are instances, to which more seeds add none

    @cached_property
    def sizes(self) -> IntMatrix:
        """How many units each repeat (row) has on each problem (column)."""
        return self.by_problem((self.runs > 0).astype(int))

    @cached_property
    def problem_means(self) -> FloatMatrix:
        return self.by_problem(self.costs) / self.sizes

    @cached_property
    def means(self) -> Floats:
        """Of each repeat. Every problem weighs the same."""
        return self.problem_means.mean(axis=1)

    @property
    def mean(self) -> float:
        return float(self.means.mean())

    @cached_property
    def errors(self) -> FloatMatrix:
        """Each unit's part in the error of its repeat's mean: their squares sum to its variance."""
        sizes = self.sizes[:, self.problems]
        residuals = np.where(self.runs > 0, self.costs - self.problem_means[:, self.problems], 0)
        return residuals / np.sqrt(sizes * np.maximum(sizes - 1, 1)) / self.sizes.shape[1]

    @cached_property
    def units(self) -> Ints:
        """How many different units each problem has, over all repeats."""
        return self.by_problem(self.runs.any(axis=0).astype(int))

    def by_problem(self, values: np.ndarray) -> np.ndarray:
        """Sums over the units of each problem, which lie along the last axis."""
        starts = np.searchsorted(self.problems, np.arange(self.problems[-1] + 1))
        return np.add.reduceat(values, starts, axis=-1)

    def as_units(self, groups: Ints) -> Self:
        """Groups of problems as the units of a single problem, which makes them a random draw.

        `groups` numbers the group of each problem, from 0.
        """
        costs = np.array([np.bincount(groups, row) for row in self.problem_means], float)
        costs /= np.bincount(groups)
        return type(self)(
            costs, np.ones(costs.shape, int), np.zeros(costs.shape[1], int), self.repeats
        )

    def pooled(self) -> Self:
        """The runs of all repeats as one repeat, as if they had a single configuration."""
        runs = self.runs.sum(axis=0, keepdims=True)
        costs = (self.costs * self.runs).sum(axis=0) / np.maximum(runs, 1)
        return replace(self, costs=costs, runs=runs, repeats=(1,))

    def on(self, problems: Bools) -> Self:
        """The part on some of the problems."""
        kept = problems[self.problems]
        numbers = np.cumsum(problems) - 1
        costs, runs = self.costs[:, kept], self.runs[:, kept]
        return replace(self, costs=costs, runs=runs, problems=numbers[self.problems[kept]])

    def matching(self, other: Self) -> Self:
        """The runs that another sample has too, or all if they are too different to be matched."""
        if self.repeats != other.repeats or np.array_equal(self.runs, other.runs):
            return self
        both = (self.runs > 0) & (other.runs > 0)
        part = replace(self, costs=self.costs * both, runs=self.runs * both)
        return part if part.sizes.all() else self


@dataclass(frozen=True)
class Layout:
    """The unit of each of some runs, and the problem of each unit."""

    units: Ints
    problems: Ints
    of_instances: bool

    @classmethod
    def of(cls, problem: Ints, instance: Ints, seed: Ints) -> Self:
        """From numbers for each run, which lie between 0 and the count of the runs."""
        first_of_instance = np.unique(instance, return_index=True)[1]
        has_several = np.bincount(problem[first_of_instance]) > 1
        within = np.where(has_several[problem], instance, seed)
        keys, units = np.unique(problem * problem.size + within, return_inverse=True)
        return cls(units, keys // problem.size, bool(has_several.any()))

    def sample(self, values: Floats, runs: Ints, repeat: Ints) -> Sample:
        """Of the runs with these numbers, each with its value and its repeat."""
        repeats, row = np.unique(repeat, return_inverse=True)
        shape = (repeats.size, self.problems.size)
        cells = row * shape[1] + self.units[runs]
        counts = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
        costs = np.bincount(cells, values, counts.size).reshape(shape) / np.maximum(counts, 1)
        return Sample(costs, counts, self.problems, tuple(repeats.tolist()), self.of_instances)


def samples(runs: pd.DataFrame, by: str = "arm", value: str = "cost") -> dict[str, Sample]:
    """A sample for each value of the column `by`, all with the same units.

    The runs have the columns of `with_problems`, and have passed `on_shared_problems`.
    """
    if runs.empty:
        return {}
    instance, seed = (pd.factorize(runs[name])[0] for name in ("instance", "seed"))
    layout = Layout.of(problem_numbers(runs), instance, seed)
    values, repeat = runs[value].to_numpy(float), runs["repeat"].to_numpy(int)
    groups = runs.groupby(by, sort=False).indices.items()
    return {name: layout.sample(values[own], own, repeat[own]) for name, own in groups}
