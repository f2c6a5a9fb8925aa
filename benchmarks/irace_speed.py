"""How long irace takes on an exported DE scenario, over its time with a runner that does nothing.

The runs have 2,000 evaluations. The idle runner is a shell script that prints a number made from
its arguments, so that irace still has costs to race. Each figure is that of the whole `irace`
command, the start of R and of the workers included, with the kernels already compiled.
"""

import argparse
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from aosconf.campaign.runners.trial import Trial
from aosconf.campaign.scenario import read_scenario
from aosconf.irace.export import export

SCENARIO = {
    "target": "de",
    "train": ["bbob_f1-24_i1_d10"],
    "test": [],
    "budget": {"evaluations": 2000},
    "arms": {"online": {"space": "online"}},
}
IDLE_RUNNER = "#!/bin/sh\necho $((($1 * 7919 + $3 % 1009 * $1) % 1000))\n"


def race(folder: Path, *options: str) -> tuple[float, float, int]:
    """The seconds on the clock, the CPU seconds of R and its waited-for children, and the runs."""
    command = ["Rscript", "--vanilla", "-e", "library(irace); irace.cmdline(commandArgs(TRUE))"]
    cpu, began = _cpu_seconds(), time.perf_counter()
    printed = subprocess.run(
        [*command, "--scenario", "scenario.txt", *options],
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    runs = int(re.findall(r"experimentsUsed\w*: (\d+)", printed)[-1])
    return time.perf_counter() - began, _cpu_seconds() - cpu, runs


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=500)
    parser.add_argument("--parallel", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--plain", action="store_true", help="also time ./target-runner (slow)")
    arguments = parser.parse_args()
    scenario = read_scenario(SCENARIO, trials=arguments.trials)
    scenario.runner.prepare(Trial({}, scenario.train[0], 0))
    runners = {"idle runner": ["--target-runner", "./idle"], "workers": []}
    runners |= {"plain runner": ["--target-runner", "./target-runner"]} if arguments.plain else {}
    print(
        "| --parallel | runner | runs | seconds | CPU seconds | time a run, over the idle one's |"
    )
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as temporary:
        export(scenario, None, folder := Path(temporary))
        (folder / "idle").write_text(IDLE_RUNNER)
        (folder / "idle").chmod(0o755)
        for parallel in arguments.parallel:
            idle = None
            for name, options in runners.items():
                seconds, cpu, runs = race(folder, "--parallel", str(parallel), *options)
                idle = idle or seconds / runs
                ratio = seconds / runs / idle
                print(f"| {parallel} | {name} | {runs} | {seconds:.1f} | {cpu:.1f} | {ratio:.2f} |")
        assert not (folder / "failures.log").exists()


if __name__ == "__main__":
    main()
