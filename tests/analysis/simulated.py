"""Whole studies of simulated runs, in which the true differences are known."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from aosconf.analysis.failures import judged
from aosconf.analysis.verdict.margin import SHARE_OF_DEVIATION
from aosconf.analysis.verdict.samples import Sample
from tests.analysis.made_up import campaign

MARGIN = SHARE_OF_DEVIATION  # the default one, since the runs of every world have a deviation of 1
PENALTY = 30  # that of the objective `error`


@dataclass(frozen=True)
class World:
    """How costs arise. Lengths are in run-to-run deviations, as a root mean square."""

    functions: int = 24
    instances: int = 5
    seeds: int = 1
    repeats: int = 5
    tuner: float = 0.15  # the deviation between tunings, on the mean and again on each function
    suitability: float = 0.7  # of an arm to a function
    shared: float = 0.3  # the share of a run's variance that all tunings of an arm have in common
    skewed: bool = False  # exponential noise and tuner's luck, in place of normal
    failures: float = 0.0  # the chance that a run fails

    @property
    def names(self):
        functions, instances = range(1, self.functions + 1), range(1, self.instances + 1)
        return np.array([f"bbob_f{f}_i{i}_d5" for f in functions for i in instances])


ONE_PROBLEM = World(functions=1, instances=1, seeds=200)


class Study:
    """One draw of a world. It can be extended to `growth` times its repeats and seeds."""

    def __init__(self, world, seed, growth=1):
        self.world, self.rng = world, np.random.default_rng(seed)
        self.shape = (
            world.repeats * growth,
            world.functions,
            world.instances,
            world.seeds * growth,
        )
        self.difficulty = 3 * self.rng.normal(size=(world.functions, 1, 1))
        noise = np.exp(self.rng.normal(size=(world.functions, 1, 1)))  # which is very unequal
        self.noise = noise / np.sqrt(np.mean(noise**2))

    def draw(self, *shape):
        if self.world.skewed:
            return self.rng.exponential(size=shape) - 1
        return self.rng.normal(size=shape)

    def costs(self, shift, centred=True):
        """By repeat, function, instance and seed. Their expected mean is the difficulty + shift.

        If not `centred`, that holds over all functions and not over those drawn.
        """
        world, (repeats, functions, instances, seeds) = self.world, self.shape
        suitability = world.suitability * self.rng.normal(size=(functions, 1, 1))
        suitability -= suitability.mean() * centred
        luck = self.draw(repeats, 1, 1, 1) + self.draw(repeats, functions, 1, 1) * (functions > 1)
        # What the tunings share is an instance's doing, or a seed's if they have the same seeds.
        if instances > 1:
            shared = self.draw(functions, instances, 1)
        else:
            shared = self.draw(1, functions, 1, seeds)
        noise = world.shared**0.5 * shared + (1 - world.shared) ** 0.5 * self.draw(*self.shape)
        costs = self.difficulty + suitability + shift + world.tuner * luck + self.noise * noise
        return np.where(self.rng.random(self.shape) < world.failures, np.nan, costs)

    def sample(self, costs, size, own_seeds=False):
        """The first repeats and seeds, as the verdict would read them from the `table`."""
        costs = costs[: size.repeats, :, :, : size.seeds]
        costs = judged(np.nan_to_num(costs, nan=PENALTY), np.isnan(costs))
        if size.instances > 1:
            units = costs.mean(axis=3)
            runs = np.full(units.shape, size.seeds)
        else:
            is_own = np.eye(size.repeats, dtype=int) if own_seeds else np.ones((1, 1), int)
            runs = is_own[:, None, :, None] * np.ones(costs.shape, int)
            units = runs * costs
        problems = np.repeat(np.arange(size.functions), units[0, 0].size)
        repeats = tuple(range(1, size.repeats + 1))
        units, runs = (array.reshape(size.repeats, -1) for array in (units, runs))
        return Sample(units, runs, problems, repeats, size.instances > 1)

    def table(self, costs, size, own_seeds=False):
        """The runs of the first repeats and seeds, for costs by name."""
        stacked = np.stack(list(costs.values()))[:, : size.repeats, :, :, : size.seeds]
        name, repeat, function, instance, seed = np.indices(stacked.shape).reshape(5, -1)
        failed = np.isnan(stacked.ravel())
        columns = {
            "arm": np.array(list(costs))[name],
            "repeat": repeat + 1,
            "instance": self.world.names[function * self.world.instances + instance],
            "seed": seed + own_seeds * 10**6 * repeat,
            "cost": np.where(failed, PENALTY, stacked.ravel()),
            "status": np.where(failed, "crashed", "ok"),
        }
        return pd.DataFrame(columns)

    def of_arms(self, costs, kinds=None, size=None, **fields):
        """A campaign of tuned arms. The kind of each is its name, unless `kinds` gives another."""
        size = size or self.world
        kinds = {arm: arm if arm in ("static", "online") else "unknown" for arm in costs} | (
            kinds or {}
        )
        made = campaign(self.table(costs, size), kinds, family="bbob", **fields)
        baselines = ["online" if kind == "random" else None for kind in kinds.values()]
        tuned = [kind != "random" for kind in kinds.values()]
        arms = made.arms.assign(tuned=tuned, baseline_of=baselines, repeats=size.repeats)
        return replace(made, arms=arms)
