"""Whole campaigns on problems whose answer is known. It resumes, and prints Markdown tables.

python benchmarks/known_answers/run.py FOLDER [--campaigns 10] [--only NAME ...] [--runs N ...]
"""

import argparse
from pathlib import Path
from statistics import fmean

from campaigns import summary_of, tally

ALGORITHMS = Path(__file__).with_name("algorithms.py")
# The evaluations of a run, and the campaign's budget.
PROBLEMS = {
    "step_size": (200, 2500),
    "hidden_effect": (50, 1650),
    "greedy_trap": (100, 1600),
    "two_legs": (100, 1600),
    "flipped_bits": (3000, 2000),
    "mutation_rate": (20_000, 2000),
    "two_knobs": (200, 500),
}


def show(name: str, total: int, summaries: list[dict]) -> None:
    verdicts = [summary["verdict"] for summary in summaries]
    start = f"| `{name}` | {total:,} | {fmean(s['runs'] for s in summaries):,.0f} |"
    headline = tally(verdict["tune_or_control"] for verdict in verdicts)
    for knob in verdicts[0]["knobs"]:
        found = [verdict["knobs"][knob] for verdict in verdicts]
        cells = (
            tally(each[field] for each in found) for field in ("answer", "level", "adaptation")
        )
        print(start, headline, f"| `{knob}` |", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--campaigns", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--runs", nargs="+", type=int, help="in place of each problem's own")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.campaigns)
    print("| problem | budget | runs | headline | knob | answer | level | adaptation |")
    print("| --- " * 8 + "|")
    for name in options.only:
        evaluations, own = PROBLEMS[name]
        for total in options.runs or [own]:
            keys = {"target": f"{ALGORITHMS}:{name}", "budget": {"evaluations": evaluations}}
            outs = {seed: options.folder / f"{name}-{total}-{seed}" for seed in seeds}
            show(
                name,
                total,
                [summary_of(keys, o, seed=s, total_runs=total) for s, o in outs.items()],
            )


if __name__ == "__main__":
    main()
