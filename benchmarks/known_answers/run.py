"""Whole campaigns on problems whose answer is known. It resumes, and prints Markdown tables.

python benchmarks/known_answers/run.py FOLDER [--campaigns 10] [--only NAME ...] [--all-knobs]
"""

import argparse
from pathlib import Path

from campaigns import tally, verdict_of

ALGORITHMS = Path(__file__).with_name("algorithms.py")
EVALUATIONS = {
    **{"step_size": 200, "hidden_effect": 50, "greedy_trap": 100, "two_legs": 100},
    **{"flipped_bits": 3000, "mutation_rate": 20_000},
}
STUDY = {"trials": 200, "repeats": 5, "test_runs": 120, "ablation": False}
# These have one knob and long runs, so by default only the arms answer for it.
LONG = ("flipped_bits", "mutation_rate")
TWO_ARMS = {"test_runs": 200, "arms": {side: {"space": side} for side in ("static", "online")}}
# Tuning can teach a controller to ignore misleading credit, so these also run it untuned.
MISLEADING = ("greedy_trap", "two_legs")
UNTUNED = {
    "test_runs": 600,
    "arms": {"online": {"space": "online", "trials": 0}, "random": {"random": "online"}},
}


def show(title: str, verdicts: list[dict]) -> None:
    rows = {title: [(v["tune_or_control"], v["adaptation"]) for v in verdicts]}
    for name in verdicts[0]["knobs"]:
        knobs = [verdict["knobs"][name] for verdict in verdicts]
        rows[f"{title}, knob `{name}`"] = [(k["answer"], k["adaptation"]) for k in knobs]
    for label, pairs in rows.items():
        print("|", " | ".join([label, *map(tally, zip(*pairs, strict=True))]), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--campaigns", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=EVALUATIONS, default=list(EVALUATIONS))
    parser.add_argument("--all-knobs", action="store_true")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.campaigns)
    print("| problem | answer | adaptation |\n| --- | --- | --- |")
    for name in options.only:
        target = {"target": f"{ALGORITHMS}:{name}", "budget": {"evaluations": EVALUATIONS[name]}}
        keys = STUDY | TWO_ARMS | {"knobs": options.all_knobs} if name in LONG else STUDY
        studies = {"": keys} | ({"-untuned": UNTUNED} if name in MISLEADING else {})
        for suffix, keys in studies.items():
            outs = {seed: options.folder / f"{name}{suffix}-{seed}" for seed in seeds}
            verdicts = [verdict_of(target | keys, seed, out) for seed, out in outs.items()]
            show(f"`{name}`{suffix.replace('-', ', ')}", verdicts)


if __name__ == "__main__":
    main()
