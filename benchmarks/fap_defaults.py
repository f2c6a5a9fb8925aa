"""Can the tuner beat `memetic`'s defaults on frequency assignment?

It tunes the population and the guided search on generated networks that are shaped like FAP08's
GSM ones, and tests on others. The same command resumes.
"""

import argparse
from pathlib import Path

import aosconf
from aosconf.problems.fap.generate import fixed_spectrum

SIZE = 200
NEIGHBOURS = {"hard": 80, "cells": 55}
# Each network is a kind, a seed and a number of channels.
TRAIN = [("hard", 11, 28), ("hard", 12, 34), ("cells", 11, 17)]
TEST = [("hard", 13, 28), ("hard", 14, 34), ("cells", 13, 17), ("cells", 14, 17)]
FIXED = {
    "local_search": "auto",
    "crossover": "block",
    "repair": "breakout",
    "mutation": "multi_neighbourhood",
    "mutation_rate": 0,
    "mutation_steps": 1,
    "replacement": "rmddc",
    "rmddc.schedule": "linear",
    "distance": "matching",
    "anneal.schedule": "auto",
    "anneal.sweeps": 25,
    "anneal.heat": 1.45,
    "anneal.deep": 2000,
}


def network(folder: Path, kind: str, seed: int, channels: int) -> str:
    path = folder / f"{kind}-{seed}.ctr"
    path.write_text(fixed_spectrum(SIZE, NEIGHBOURS[kind], kind, seed), encoding="utf-8")
    return f"{path.resolve()}@{channels}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("fap-defaults"))
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    scenario = {
        "target": "memetic",
        "train": [network(options.out, *each) for each in TRAIN],
        "test": [network(options.out, *each) for each in TEST],
        "budget": {"seconds": 1.5},
        "trials": 180,
        "repeats": 3,
        "test_runs": 3,
        "ablation": False,
        "arms": {"tuned": {"space": "static", "fix": FIXED}, "default": {"config": {}}},
    }
    aosconf.tune(scenario, out=options.out / "campaign", workers=options.workers)
    print(f"The report is in {options.out / 'campaign'}.")


if __name__ == "__main__":
    main()
