"""How good the tuner's winner is, beside random search and stock SMAC at equal trials.

made-up: a noisy target with a known optimum; the figure is the winner's true regret.
bbob: DE's online space on the 24 functions in 5 dimensions; the figure is the mean `error` on
other instances. Stock SMAC takes a quarter of a second a trial, so give it few trials.
"""

import argparse
import tempfile
import time
import zlib
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

import ConfigSpace as cs
import numpy as np
import smac
from smac.runhistory import TrialValue

from aosconf.campaign.plan.seeds import Blocks
from aosconf.campaign.plan.spaces import arm_space
from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.store.opening import default_in_flight
from aosconf.campaign.tuner import Tuner
from aosconf.core.parameters import Config
from aosconf.space.configspace import values_of


@dataclass
class Task:
    space: cs.ConfigurationSpace
    starts: list[cs.Configuration]
    instances: int
    cost: Callable[[Config, int, int], float]  # of a configuration, an instance and a seed
    judge: Callable[[Config], float]
    target_seconds: float = 0.0

    def run(self, configuration: cs.Configuration, instance: int, seed: int) -> float:
        began = time.process_time()
        cost = self.cost(values_of(configuration), instance, seed)
        self.target_seconds += time.process_time() - began
        return cost


def made_up() -> Task:
    """Four numbers matter, and two more below the right one of four choices; six do not.

    Instances shift the cost by up to 10, and the noise has a standard deviation of 1.
    """
    space = cs.ConfigurationSpace({f"x{i}": (0.0, 1.0) for i in range(10)} | {"kind": list("abcd")})
    for kind in "abcd":
        for child in (cs.Float(f"{kind}{i}", (0, 1)) for i in range(2)):
            space.add(child, cs.EqualsCondition(child, space["kind"], kind))
    optimum = {"x0": 0.1, "x1": 0.8, "x2": 0.25, "x3": 0.95}

    def regret(config: Config) -> float:
        kind = config["kind"]
        distances = [config[name] - best for name, best in optimum.items()]
        distances += [config[f"{kind}0"] - 0.2, config[f"{kind}1"] - 0.7]
        return 4 * sum(d * d for d in distances) + {"a": 0.5, "b": 1, "c": 0, "d": 2}[kind]

    def cost(config: Config, instance: int, seed: int) -> float:
        rng = np.random.default_rng([seed, instance, zlib.crc32(repr(config).encode())])
        return regret(config) + 10 * instance / 48 + rng.standard_normal()

    return Task(space, [space.get_default_configuration()], 48, cost, regret)


def bbob() -> Task:
    scenario = read_scenario("quickstart")
    searched = arm_space(scenario, scenario.arms["online"])

    def cost(config: Config, instance: int, seed: int) -> float:
        return scenario.runner.run(Trial(config, scenario.train[instance], seed)).cost

    def judge(config: Config) -> float:
        trials = [Trial(config, instance, seed) for instance in scenario.test for seed in (2, 4)]
        return fmean(scenario.runner.run(trial).cost for trial in trials)

    return Task(searched.space, searched.starts, len(scenario.train), cost, judge)


def aosconf(task: Task, trials: int, seed: int) -> cs.Configuration:
    tuner, pending = Tuner(task.space, task.starts, task.instances, seed), deque()
    tuner.extend(trials)
    for asked in range(1, trials + 1):
        pending.append(tuner.ask())
        while len(pending) >= (default_in_flight(trials) if asked < trials else 1):
            request = pending.popleft()
            tuner.tell(request, task.run(request.configuration, request.instance, request.seed))
    return tuner.incumbent.configuration


def random(task: Task, trials: int, seed: int) -> cs.Configuration:
    """The starts and then random configurations, all on the same sqrt(trials) / 2 runs."""
    runs, blocks = round(trials**0.5 / 2), Blocks(task.instances, seed)
    task.space.seed(seed)
    candidates = [*task.starts, *task.space.sample_configuration(trials // runs)][: trials // runs]
    return min(candidates, key=lambda c: sum(task.run(c, *blocks[b]) for b in range(runs)))


def stock(task: Task, trials: int, seed: int) -> cs.Configuration:
    """As it comes, with each instance's index as its feature, and without saving its state."""
    facade = smac.AlgorithmConfigurationFacade
    features = {str(i): [i] for i in range(task.instances)}
    with tempfile.TemporaryDirectory() as folder:
        scenario = smac.Scenario(
            task.space,
            output_directory=Path(folder),
            n_trials=trials,
            instances=list(features),
            instance_features=features,
            seed=seed,
        )
        design = facade.get_initial_design(scenario, additional_configs=list(task.starts))
        tuner = facade(scenario, initial_design=design, overwrite=True, logging_level=False)
        for _ in range(trials):
            info = tuner.ask()
            cost = task.run(info.config, int(info.instance), info.seed)
            tuner.tell(info, TrialValue(cost), save=False)
        return tuner.intensifier.get_incumbent()


TASKS = {"made-up": made_up, "bbob": bbob}
TUNERS = {"aosconf": aosconf, "random": random, "stock": stock}


def measure(task: Task, tuner: str, trials: int, seed: int) -> tuple[float, float]:
    """The winner's figure, and the tuner's own CPU milliseconds for a trial."""
    task.target_seconds, began = 0.0, time.process_time()
    winner = TUNERS[tuner](task, trials, seed)
    seconds = time.process_time() - began - task.target_seconds
    return task.judge(values_of(winner)), 1000 * seconds / trials


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=list(TASKS))
    parser.add_argument("--tuners", nargs="+", choices=TUNERS, default=list(TUNERS))
    parser.add_argument("--trials", type=int, default=250)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    for name in options.tasks:
        task = TASKS[name]()
        print(
            f"{name}: the best start has {min(task.judge(values_of(s)) for s in task.starts):.2f}"
        )
        for tuner in options.tuners:
            runs = [measure(task, tuner, options.trials, seed + 1) for seed in range(options.seeds)]
            figures, times = zip(*runs, strict=True)
            each = " ".join(f"{figure:.2f}" for figure in figures)
            print(
                f"  {tuner:8}{fmean(figures):6.2f} ({each}), {fmean(times):.2f} ms a trial",
                flush=True,
            )


if __name__ == "__main__":
    main()
