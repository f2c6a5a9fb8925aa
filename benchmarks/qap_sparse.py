"""`memetic` on QAP instances with sparse flows: the defaults, or with one choice changed.

A run stops at the best-known cost, or after `--seconds` of CPU time. Needs Drezner's instances and
QAPLIB under AOSCONF_DATA. A name such as `planted150` stands for a generated instance.
"""

import argparse
import re
from statistics import mean, median

import numpy as np
from cpu_clock import cpu_seconds

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.driver import solve
from aosconf.problems import instances, qap
from aosconf.problems.qap.generate import generate
from aosconf.problems.qap.model import Qap
from aosconf.space.targets import get_target

VARIANTS = {
    "default": {},
    "uniform_like": {"crossover": "uniform_like"},
    "cohesive": {"crossover": "cohesive"},
    "concentric": {"crossover": "uniform_like", "local_search": "concentric"},
}


class StoppingQap(Qap):
    precision = 0  # type: ignore[assignment]


def load(name: str) -> Qap:
    if generated := re.fullmatch(r"(planted|sparse)(\d+)", name):
        kind, size = generated.groups()
        a, b = generate(int(size), kind, np.random.default_rng(1))
        return StoppingQap(name, a, b, int(a.sum()) if kind == "planted" else None)
    problem = qap.load(instances.locate(name), "compiled")
    return StoppingQap(name, problem.a, problem.b, problem.optimum)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=["default"])
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--runs", type=int, default=10, help="with the seeds 1, 2 and so on")
    options = parser.parse_args()
    target, budget = get_target("memetic", "qap"), Budget(seconds=options.seconds)
    print("| instance | best known | variant | reached | mean cost | median, longest seconds |")
    for problem in map(load, options.instances):
        for variant in options.variants:
            config = target.schema.resolve(VARIANTS[variant])
            with cpu_seconds():
                runs = [solve(target, problem, config, budget, 1 + k) for k in range(options.runs)]
            seconds = [run.seconds for run in runs]
            print(
                f"| {problem.name} | {problem.optimum} | {variant} |",
                f"{sum(run.error == 0 for run in runs)} of {len(runs)} |",
                f"{mean(run.best for run in runs):.1f} |",
                f"{median(seconds):.2f}, {max(seconds):.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
