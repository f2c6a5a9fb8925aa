"""How the tuner copes with noise, and with results that come late.

bowl: the default is nearly the best, and noise drowns the differences near it. A tuner that trusts
a few seeds ends up worse than it began.
lag: the regret on the benchmark's `branches` task, by how many trials late results are told.
"""

import argparse

import ConfigSpace as cs
import numpy as np
from tuners import made_up_tasks, methods
from tuners.task import Task

from aosconf.core.parameters import Config


def bowl(optimum: float) -> Task:
    """Each seed shifts each of 25 squares by its own amount, with a standard deviation of 0.25."""

    def regret(config: Config) -> float:
        return (config["x"] - optimum) ** 2 + (config["y"] - optimum) ** 2

    def cost(config: Config, instance: int, seed: int) -> float:
        rng = np.random.default_rng([seed, instance, int(5 * config["x"]), int(5 * config["y"])])
        return regret(config) + 0.25 * rng.standard_normal()

    space = cs.ConfigurationSpace({"x": (0.0, 1.0), "y": (0.0, 1.0)})
    return Task(space, cost, range(3), (), true_cost=regret)


def show(title: str, task: Task, trials: int, seeds: int, lag: int) -> None:
    winners = [methods.aosconf(task, trials, seed, lag) for seed in range(1, seeds + 1)]
    regrets = np.array([task.score(winner) for winner in winners])
    default = task.score(dict(task.space.get_default_configuration()))
    print(
        f"{title}: regret {regrets.mean():.4f} ± {regrets.std(ddof=1) / seeds**0.5:.4f}; "
        f"the default has {default:.4f}, and {np.sum(regrets > default)} of {seeds} are worse",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=["bowl", "lag"], default=["bowl", "lag"])
    parser.add_argument("--seeds", type=int, default=40)
    options = parser.parse_args()
    if "bowl" in options.parts:
        show("bowl, with a good default", bowl(0.55), 300, options.seeds, lag=8)
        show("bowl, with a poor default", bowl(0.8), 300, options.seeds, lag=8)
    if "lag" in options.parts:
        for lag in (8, 62, 125):
            show(f"500 trials, told {lag} late", made_up_tasks.branches(), 500, options.seeds, lag)


if __name__ == "__main__":
    main()
