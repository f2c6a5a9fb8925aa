"""Takes the C example from its source to production, and checks the cost there.

It builds `targets/c/anneal.c` with the complete header, tunes it, and exports the recommendation.
Then it repeats each of that arm's test runs in an empty environment, both with the campaign's
binary and with one built from the exported header. Other arguments go to `aosconf tune`.
"""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

import aosconf

EXAMPLE = Path(__file__).parents[1] / "targets/c"


def command(*words: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "aosconf", *words], check=True)


def built(folder: Path) -> Path:
    source = shutil.copy(EXAMPLE / "anneal.c", folder)
    subprocess.run(["cc", "-O2", source, "-o", folder / "anneal", "-lm"], check=True)
    return folder / "anneal"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the binaries and the campaign")
    arguments, for_tune = parser.parse_known_args()
    home = arguments.folder.resolve()
    campaign, shipped = home / "campaign", home / "shipped"
    command("export", "c", "--out", home)
    tuned = built(home)
    command("tune", shutil.copy(EXAMPLE / "scenario.toml", home), "--out", campaign, *for_tune)
    command("export", "c", campaign, "--out", shipped)
    verdict = json.loads((campaign / "summary.json").read_text())["verdict"]
    tables, arm = aosconf.load(campaign), verdict["recommended_arm"]
    runs, tunings = tables.test_runs[tables.test_runs["arm"] == arm], tables.tunings
    chosen = tunings[(tunings["arm"] == arm) & tunings["chosen"]]["repeat"]
    runs = runs[runs["repeat"].isin(chosen)] if len(chosen) else runs
    print({name: knob["answer"] for name, knob in verdict["knobs"].items()})
    print(f"in the campaign: mean {runs['cost'].mean():.6f} in {len(runs)} runs")
    for name, program in (("the same binary", tuned), ("the exported header", built(shipped))):
        calls = [[program, "1", "1", str(run.seed), run.instance] for run in runs.itertuples()]
        costs = [float(subprocess.check_output(call, cwd=shipped, env={})) for call in calls]
        same = (runs["cost"] == costs).sum()
        print(f"{name}, alone: mean {sum(costs) / len(costs):.6f}, the same cost in {same} runs")


if __name__ == "__main__":
    main()
