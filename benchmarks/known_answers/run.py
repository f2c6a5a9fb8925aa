"""Whole campaigns on problems whose answer is known. It resumes, and prints a Markdown table.

python benchmarks/known_answers/run.py FOLDER [--campaigns 10] [--only NAME ...]
"""

import argparse
import json
from collections import Counter
from pathlib import Path
from unittest import mock

import aosconf
from aosconf.campaign.runners.trial import Outcome, Runner, Trial, run_trial

ALGORITHMS = Path(__file__).with_name("algorithms.py")
# For each algorithm: the evaluations of a run, and the right answer for each knob.
PROBLEMS = {
    "mutation_rate": (20_000, {"rate": "control"}),
    "flipped_bits": (3000, {"flips": "control"}),
    "step_size": (200, {"step": "control", "unread": "irrelevant"}),
    "hidden_effect": (50, {"value": "tune"}),
    "greedy_trap": (100, {"operator": "tune"}),
    "two_legs": (100, {"operator": "control"}),
}


class InThisProcess:
    """These runs take less time than a message to a worker. Results do not depend on that."""

    slots = workers = 1

    def __init__(self, runner: Runner, *_: object) -> None:
        self.runner = runner

    def run(self, trial: Trial) -> Outcome:
        return run_trial(self.runner, trial)

    def close(self) -> None:
        pass


def verdict_of(name: str, seed: int, folder: Path) -> dict:
    out = folder / f"{name}-{seed}"
    if not (out / "summary.json").exists():
        scenario = {"target": f"{ALGORITHMS}:{name}", "trials": 200, "ablation": False}
        scenario["budget"] = {"evaluations": PROBLEMS[name][0]}
        with (
            mock.patch("aosconf.campaign.results.exports.write_report"),
            mock.patch("aosconf.campaign.tune.open_executor", InThisProcess),
        ):
            aosconf.tune(scenario, out=out, seed=seed)
    return json.loads((out / "summary.json").read_text())["verdict"]


def tally(answers: list[str | None]) -> str:
    return ", ".join(f"{answer} {count}" for answer, count in Counter(answers).most_common())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--campaigns", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.campaigns)
    print("| problem | knob | right | its answer | its adaptation | tune or control | adaptation |")
    print("| --- " * 7 + "|")
    for name in options.only:
        verdicts = [verdict_of(name, seed, options.folder) for seed in seeds]
        overall = [tally([v[key] for v in verdicts]) for key in ("tune_or_control", "adaptation")]
        for knob, right in PROBLEMS[name][1].items():
            own = [
                tally([v["knobs"][knob][key] for v in verdicts]) for key in ("answer", "adaptation")
            ]
            print(
                "|", " | ".join([f"`{name}`", f"`{knob}`", right, *own, *overall]), "|", flush=True
            )


if __name__ == "__main__":
    main()
