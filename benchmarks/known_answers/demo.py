"""What the demo answers with each of several seeds. It resumes, and prints a Markdown table.

python benchmarks/known_answers/demo.py FOLDER [--campaigns 10]
"""

import argparse
from pathlib import Path

from campaigns import summary_of

KNOBS = ("mutation", "F", "CR", "NP")


def cell(knob: dict) -> str:
    return f"control: `{knob['controller']}`" if knob["answer"] == "control" else knob["answer"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--campaigns", type=int, default=10)
    options = parser.parse_args()
    print("| seed | runs | headline | gain |", " | ".join(f"`{name}`" for name in KNOBS), "|")
    print("| --- " * 8 + "|")
    for seed in range(1, options.campaigns + 1):
        summary = summary_of("quickstart", options.folder / f"demo-{seed}", seed=seed)
        verdict = summary["verdict"]
        gain = verdict["questions"]["tune_or_control"]["these_problems"]["gain"]
        knobs = " | ".join(cell(verdict["knobs"][name]) for name in KNOBS)
        start = f"| {seed} | {summary['runs']:,} | {verdict['tune_or_control']} | {gain:.2f} |"
        print(start, knobs, "|", flush=True)


if __name__ == "__main__":
    main()
