"""How often the real tuner's luck passes for a difference between two equally good spaces.

python benchmarks/known_answers/equal_spaces.py FOLDER [--campaigns 100]
"""

import argparse
import random
from pathlib import Path

import ConfigSpace as cs
from campaigns import tally, verdict_of

_SIDES = {"static": "abcd", "online": "wxyz"}


def bowl(config: dict, instance: None, seed: int) -> float:
    """The second space is the mirror image of the first. Runs vary far less than tunings do."""
    regret = sum(
        (v - (0.2 if name in _SIDES["static"] else 0.8)) ** 2 for name, v in config.items()
    )
    return regret + random.Random(f"{config} {seed}").gauss(0, 0.02)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--campaigns", type=int, default=100)
    options = parser.parse_args()
    arms = {
        side: {"kind": side, "space": cs.ConfigurationSpace(dict.fromkeys(names, (0.0, 1.0)))}
        for side, names in _SIDES.items()
    }
    keys = {"target": f"{__file__}:bowl", "arms": arms, "trials": 50, "test_runs": 20}
    for repeats in (1, 5):
        settings = keys | {"repeats": repeats, "ablation": False}
        verdicts = (
            verdict_of(settings, seed, options.folder / f"equal-{repeats}-{seed}")
            for seed in range(1, options.campaigns + 1)
        )
        print(f"repeats = {repeats}:", tally(v["tune_or_control"] for v in verdicts), flush=True)


if __name__ == "__main__":
    main()
