"""How often whole campaigns, with the real tuner, give a wrong answer at the edge of each claim.

python benchmarks/known_answers/calibration.py FOLDER [--campaigns 100] [--only NAME ...]

Each target is made up, so that the true gain of control is known. It is none, where `control` is
wrong, or exactly the margin, where `tune` is wrong. No two configurations share random numbers.
"""

import argparse
import math
import random
from collections.abc import Iterator
from pathlib import Path

import ConfigSpace as cs
from campaigns import summary_of, tally

import aosconf

MARGIN = 0.36  # with runs whose deviation is 1, as the default would be
CONTROLLERS = ("shade", "success_rule", "self_adaptive", "ap", "arps", "schedule", "random")
SIDES = {"static": "abcd", "online": "wxyz"}
RUNS, EXTENDED = (1000,), (300, 800, 2000)
WRONG = {0.0: ("control",), MARGIN: ("tune", "irrelevant", "equivalent")}


def noise(kind: str, rng: random.Random, is_controlled: bool) -> float:
    """With mean 0 and deviation 1. A skew goes against the side that would lose."""
    if kind == "failures" and rng.random() < 0.02:
        raise RuntimeError("one run in fifty fails")
    if kind == "skewed" and is_controlled:
        return (rng.lognormvariate(0, 1) - math.exp(0.5)) / math.sqrt(math.e**2 - math.e)
    return rng.gauss()


@aosconf.algorithm(x=aosconf.Real(0, 1, default=0.1))
def made_up(run: aosconf.Run) -> float:
    """The instance names the design, the true gain, and the controller that has it."""
    design, gain, best = run.instance.split(",")[:3]
    rng, losses = random.Random(f"{run.seed} {sorted(run.config.items())}"), []
    while not run.done:
        wanted = 0.7
        if design == "moving":  # over ten steps, this has a variance of 0.033
            wanted = 0.5 + bool(float(gain)) * math.sqrt(0.4) * (run.progress - 0.45)
        losses.append((run.propose()["x"] - wanted) ** 2)
        run.observe(0.05, losses[-1])
    control = run.config["x.control"]
    cost = noise(design, rng, control != "static")
    if design == "moving":
        return cost + MARGIN / 0.033 * sum(losses) / len(losses)
    return cost - float(gain) * (control == best)


def two_spaces(config: dict, instance: str, seed: int) -> float:
    """The second space is the mirror image of the first. Tunings vary far more than runs do."""
    is_online = "w" in config
    regret = sum((value - (0.8 if is_online else 0.2)) ** 2 for value in config.values())
    gain = float(instance.split(",")[1]) * is_online
    return 50 * regret - gain + random.Random(f"{config} {seed}").gauss()


def scenario(design: str, gain: float, seed: int) -> dict:
    name = f"{design},{gain},{CONTROLLERS[seed % len(CONTROLLERS)]}"
    keys = {"train": [f"{name},a"], "test": [f"{name},b"], "margin": MARGIN, "ablation": False}
    if design != "spaces":
        return keys | {"target": f"{__file__}:made_up", "budget": {"evaluations": 10}}
    arms = {
        side: {"kind": side, "space": cs.ConfigurationSpace(dict.fromkeys(names, (0.0, 1.0)))}
        for side, names in SIDES.items()
    }
    return keys | {"target": f"{__file__}:two_spaces", "arms": arms, "trials": 50, "test_runs": 20}


def verdicts(design: str, gain: float, seed: int, folder: Path) -> Iterator[dict]:
    """The campaign's first, and that after each extension."""
    keys, out = scenario(design, gain, seed), folder / f"{design}-{gain}-{seed}"
    for total in {"extended": EXTENDED, "spaces": (None,)}.get(design, RUNS):
        yield summary_of(keys, out, seed=seed, total_runs=total)["verdict"]


def main() -> None:
    designs = ["seven", "moving", "skewed", "failures", "extended", "spaces"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new one")
    parser.add_argument("--campaigns", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=designs, default=designs)
    options = parser.parse_args()
    print("| design | true gain | campaigns with a wrong answer | last headlines |")
    print("| --- " * 4 + "|")
    for design in options.only:
        for gain, wrong in WRONG.items():
            errors, last = 0, []
            for seed in range(options.first_seed, options.first_seed + options.campaigns):
                given = list(verdicts(design, gain, seed, options.folder))
                answers = [verdict["tune_or_control"] for verdict in given]
                last.append(answers[-1])
                answers += [k["answer"] for verdict in given for k in verdict["knobs"].values()]
                errors += any(answer in wrong for answer in answers)
            truth = "the margin" if gain else "none"
            print(f"| {design} | {truth} | {errors} of {len(last)} | {tally(last)} |", flush=True)


if __name__ == "__main__":
    main()
