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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="bbob_f8_i1_d20")
    parser.add_argument("--sizes", type=int, nargs="+", default=[154, 50])
    options = parser.parse_args()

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
