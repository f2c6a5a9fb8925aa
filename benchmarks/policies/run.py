"""The default study on algorithms whose best policies are known. results/policies has the findings.

python benchmarks/policies/run.py leading_ones --seeds 1 2 3 4 5
"""

import argparse
import json
import logging
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import algorithms
import numpy as np

import aosconf

sys.path.append(str(Path(__file__).parents[1] / "known_answers"))
from campaigns import summary_of, tally

FILE = Path(algorithms.__file__)
FRESH_RUNS = 500  # of the recommendation, with seeds of the benchmark's own
# The total_runs of each study, and the most steps of one run.
SIZES = {
    "leading_ones": (3_000, algorithms.LEADING_ONES_CUTOFF),
    "one_max": (10_000, algorithms.ONE_MAX_CUTOFF),
    "idle_state": (2_000, 20),
    "idle_state_with_mixture": (2_000, 20),
}


def exact_on_leading_ones(flips: list[int]) -> float:
    """The expected evaluations, with so many flips at each fitness (Doerr 2019)."""
    chances = [algorithms.chance_of_improving(*pair) for pair in enumerate(flips)]
    return sum(0.5 / chance for chance in chances) if all(chances) else np.inf


def by_theory(runs: int = 3000) -> float:
    """The GA's mean evaluations with both λ = √(n / (n − f)) and α = β = 1. Published: 3,237."""
    bits = algorithms.ONE_MAX_BITS
    sizes, ones = np.sqrt(bits / (bits - np.arange(bits))), np.ones(bits)
    table = np.column_stack([sizes, ones, sizes, ones])
    costs = [algorithms.follow_table(algorithms.seed_generations(s), table) for s in range(runs)]
    return float(np.mean(costs))


def cost_of(name: str, config: dict) -> list[float]:
    """Its mean and the standard error, which is 0 for a function of LeadingOnes' fitness."""
    target = getattr(algorithms, name)
    if (config.get("flips.feature"), config.get("flips.second_feature")) == ("fitness", "none"):
        control = aosconf.Controller.of(target, "flips", config)
        levels = range(algorithms.LEADING_ONES_BITS)
        flips = [control.propose(state={"fitness": fitness}) for fitness in levels]
        return [round(exact_on_leading_ones(flips)), 0]
    costs = [
        aosconf.run(target, config=config, evaluations=SIZES[name][1], seed=seed).cost
        for seed in range(FRESH_RUNS)
    ]
    return [round(np.mean(costs)), round(np.std(costs, ddof=1) / np.sqrt(FRESH_RUNS))]


def study(name: str, seed: int, folder: Path) -> dict:
    total_runs, steps = SIZES[name]
    keys = {"target": f"{FILE}:{name}", "budget": {"evaluations": steps}, "seed": seed}
    began = time.process_time()
    summary = summary_of(keys, folder, total_runs=total_runs)
    config = json.loads((folder / "best/recommended.json").read_text())
    found = {
        "seed": seed,
        "runs": summary["runs"],
        "cpu_seconds": round(time.process_time() - began),
        "levels": {knob: of["level"] for knob, of in summary["verdict"]["knobs"].items()},
        "controls": [value for key, value in config.items() if key.endswith(".control")],
    }
    if name.startswith("idle"):
        return found
    with closing(sqlite3.connect(folder / "campaign.sqlite")) as store:
        (evaluations,) = store.execute("SELECT SUM(cost) FROM runs").fetchone()
    found |= {"evaluations": round(evaluations), "cost": cost_of(name, config), "config": config}
    if "policy" not in found["controls"]:
        for policy in aosconf.load(folder).alternatives.query("alternative == 'policy'").config[:1]:
            found |= {"policy_cost": cost_of(name, policy), "policy": policy}
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=[*SIZES, "theory"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the campaigns")
    options = parser.parse_args()
    if options.name == "theory":
        print(f"{by_theory():.0f}")
        return
    logging.disable(logging.WARNING)
    levels = []
    for seed in options.seeds:
        with tempfile.TemporaryDirectory() as scratch:
            folder = (options.keep or Path(scratch)) / f"{options.name}-{seed}"
            found = study(options.name, seed, folder)
        print(json.dumps({"algorithm": options.name} | found), flush=True)
        levels += [level or "undecided" for level in found["levels"].values()]
    print(tally(levels), file=sys.stderr)


if __name__ == "__main__":
    main()
