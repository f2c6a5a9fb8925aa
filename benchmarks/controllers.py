"""What each reward, quality rule and controller costs, as a ratio to random choice.

Each figure is the CPU time for an evaluation of a whole DE run, compiled objective included, as
the best of several runs. A ratio is highest on a cheap function and with a small population.
"""

import argparse
import time

import aosconf
from aosconf.algorithms.de.parameters import F
from aosconf.control.aos.quality import QUALITIES
from aosconf.control.aos.reward import REWARDS
from aosconf.control.catalogue import controllers_for
from aosconf.core.parameters import Config


def nanoseconds(instance: str, config: Config) -> float:
    times = []
    for seed in range(6):
        began = time.process_time()
        result = aosconf.run("de", instance, config=config, evaluations=100_000, seed=seed)
        times.append((time.process_time() - began) / result.evaluations)
    return 1e9 * min(times)


def compare_steps(instance: str, sizes: list[int]) -> None:
    """What a policy and `ap` add to an evaluation of a run in which every knob is fixed.

    Each keeps the knob where it was, so that the runs differ in nothing but the controller.
    """
    fixed: Config = {"mutation.control": "static", "mutation": "rand/1"}
    narrow: Config = {"F.low": 0.56, "F.high": 0.58}
    policy = narrow | {"F.control": "policy", "F.feature": "success"}
    few = {"mutation.options": "rand/1,rand/2,current-to-rand/1"}
    at_random = few | {"mutation.control": "random"}
    steps = {
        "F: ap": (fixed, fixed | narrow | {"F.control": "ap"}),
        "F: policy": (fixed, fixed | policy),
        "F: policy, two features": (fixed, fixed | policy | {"F.second_feature": "stagnation"}),
        "F: policy, with the spread": (fixed, fixed | policy | {"F.second_feature": "spread"}),
        "mutation, over random: ap": (at_random, few | {"mutation.control": "ap"}),
        "mutation, over random: policy": (at_random, few | {"mutation.control": "policy"}),
    }
    print(f"{'ns an evaluation, without and with it; NP':46}", *(f"{size:11}" for size in sizes))
    for name, pair in steps.items():
        times = ([nanoseconds(instance, c | {"NP": size}) for c in pair] for size in sizes)
        print(f"{name:46}", *(f"{before:5.0f} {after:5.0f}" for before, after in times))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="bbob_f8_i1_d20")
    parser.add_argument("--sizes", type=int, nargs="+", default=[154, 50])
    parser.add_argument("--policy", action="store_true", help="compare a policy's step with ap's")
    options = parser.parse_args()
    if options.policy:
        compare_steps(options.instance, options.sizes)
        return

    def row(config: Config) -> list[float]:
        return [nanoseconds(options.instance, config | {"NP": size}) for size in options.sizes]

    at_random = {"mutation.control": "random"}
    configs = [{f"mutation.{f.name}": name} for f in (REWARDS, QUALITIES) for name in f.names]
    configs += [at_random | {"F.control": name} for name in controllers_for(F)]
    baseline = row(at_random)
    print(f"{'NP':46}", *(f"{size:8}" for size in options.sizes))
    print(f"{'random choice, ns an evaluation':46}", *(f"{ns:8.0f}" for ns in baseline))
    for config in configs:
        name, value = list(config.items())[-1]
        ratios = (ns / base for ns, base in zip(row(config), baseline, strict=True))
        print(f"{f'{name} = {value}':46}", *(f"{ratio:8.2f}" for ratio in ratios))


if __name__ == "__main__":
    main()
