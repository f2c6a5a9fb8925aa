"""SMAC against irace at equal trials, over several seeds.

Both get the same space, starting configurations, training instances and cost. Every winner is
tested on the same held-out instances and seeds. irace is the real one, on a real export, but its
runs are made in this process, which spares starting Python for each. Run again, it resumes.
"""

import argparse
import json
import platform
import shlex
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from scipy.stats import mannwhitneyu

import aosconf
from aosconf.campaign.plan.seeds import run_seed
from aosconf.campaign.plan.spaces import arm_space
from aosconf.campaign.runners.trial import OK, Trial, run_trial
from aosconf.campaign.scenario import Scenario, read_scenario
from aosconf.core.parameters import Config
from aosconf.irace.export import export
from aosconf.irace.job import read_job
from aosconf.irace.winner import read_winner

Records = dict[str, list[dict[str, Any]]]  # by tuner, one for each seed

# Added to the export's scenario.txt: irace asks for a run on its output, and reads the cost.
ASK_THE_PARENT = """
testNbElites <- 0
.costs <- file("stdin", "r")
targetRunner <- function(experiment, scenario) {
  active <- Filter(Negate(is.na), as.list(experiment$configuration))
  words <- vapply(active, format, "", digits = 15, scientific = FALSE)
  cat("\\nRUN", experiment$seed, experiment$instance, paste0(names(words), "=", words), "\\n")
  flush(stdout())
  list(cost = as.numeric(readLines(.costs, 1)))
}
"""


def cost(scenario: Scenario, trial: Trial) -> float:
    outcome = run_trial(scenario.runner, trial)
    return outcome.cost if outcome.status == OK else scenario.penalty


def held_out_mean(scenario: Scenario, config: Config) -> float:
    return statistics.fmean(
        cost(scenario, Trial(config, instance, run_seed(0, repeat, index, True), is_test=True))
        for index, instance in enumerate(scenario.test)
        for repeat in range(scenario.test_runs)
    )


def smac(scenario: Scenario, folder: Path) -> tuple[Config, int]:
    [arm] = scenario.arms.values()
    campaign = aosconf.tune(
        scenario.path, out=folder, workers=1, trials=arm.trials, seed=scenario.seed
    )
    return campaign.arms["config"].iloc[0], len(campaign.trials)


def irace(scenario: Scenario, folder: Path) -> tuple[Config, int]:
    shutil.rmtree(folder, ignore_errors=True)  # an interrupted race begins again
    export(scenario, None, folder)
    with (folder / "scenario.txt").open("a") as file:
        file.write(ASK_THE_PARENT)
    job, runs = read_job(folder), 0
    command = ["Rscript", "-e", "irace::irace.cmdline(c('--scenario', 'scenario.txt'))"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdout
        for line in process.stdout:
            if line.startswith("RUN "):
                _, seed, instance, *settings = line.split()
                config = job.config(dict(setting.split("=", 1) for setting in settings))
                trial = Trial(config, job.instances[instance], int(seed))
                print(cost(scenario, trial), file=process.stdin, flush=True)
                runs += 1
    return read_winner(folder), runs


TUNERS = {"SMAC": smac, "irace": irace}


def record(tuner: str, scenario: Scenario, work: Path) -> dict[str, Any]:
    """One tuning run and its test, unless an earlier call has made them."""
    [arm] = scenario.arms.values()
    folder = work / f"{tuner}-{arm.trials}-trials-seed-{scenario.seed}"
    done = folder / "record.json"
    if done.exists() and (kept := json.loads(done.read_text()))["scenario"] == scenario.text:
        return dict(kept)
    began = time.perf_counter()
    config, trials = TUNERS[tuner](scenario, folder)
    fields = {"seed": scenario.seed, "trials": trials, "seconds": time.perf_counter() - began}
    fields |= {
        "test_mean": held_out_mean(scenario, config),
        "config": config,
        "scenario": scenario.text,
    }
    draft = done.with_suffix(".draft")
    draft.write_text(json.dumps(fields))
    draft.replace(done)
    return fields


def best_start_mean(scenario: Scenario) -> float:
    """What tuning has to beat: the starting configuration that does best on the test itself."""
    [arm] = scenario.arms.values()
    tuning = arm_space(scenario, arm)
    return min(held_out_mean(scenario, tuning.config(start)) for start in tuning.starts)


def summary(records: Records, baseline: float, hardware: str) -> str:
    means = {tuner: [r["test_mean"] for r in runs] for tuner, runs in records.items()}
    p_value = mannwhitneyu(*means.values()).pvalue
    command = shlex.join(["python", "benchmarks/smac_vs_irace.py", *sys.argv[1:]])
    version = ["Rscript", "-e", "cat(format(packageVersion('irace')))"]
    lines = [
        "# SMAC against irace\n",
        f"`{command}`, with irace {subprocess.check_output(version, text=True)}, on {hardware}.\n",
        "| tuner | held-out cost: mean | by seed | trials used | wall seconds |",
        "| --- | --- | --- | --- | --- |",
    ]
    for tuner, runs in records.items():
        trials, seconds = (statistics.fmean(r[key] for r in runs) for key in ("trials", "seconds"))
        by_seed = ", ".join(f"{mean:.2f}" for mean in means[tuner])
        mean = statistics.fmean(means[tuner])
        lines.append(f"| {tuner} | {mean:.2f} | {by_seed} | {trials:.0f} | {seconds:.0f} |")
    lines += [
        "\nLower is better.",
        f"The starting configuration that is best on this test costs {baseline:.2f}.",
        f"A two-sided Mann-Whitney test over the seeds gives p = {p_value:.2g}.",
        "\n![The held-out cost of each winner](held-out.png)",
    ]
    return "\n".join(lines) + "\n"


def figure(records: Records, baseline: float) -> Figure:
    drawing = Figure(figsize=(6, 2.2), layout="constrained")
    axes = drawing.subplots()
    for row, runs in enumerate(records.values()):
        means = [run["test_mean"] for run in runs]
        [dots] = axes.plot(means, [row] * len(means), "o", alpha=0.6)
        axes.plot(statistics.fmean(means), row, "|", markersize=24, color=dots.get_color())
    axes.axvline(baseline, color="grey", linestyle="--", label="best starting configuration")
    axes.set_yticks(range(len(records)), list(records))
    axes.set(
        ylim=(len(records) - 0.5, -0.5),
        xlabel="held-out cost of each seed's winner (lower is better)",
    )
    drawing.legend(frameon=False, loc="outside upper right")
    return drawing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", default="smac-vs-irace", help="one with a single, tuned arm")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--trials", type=int, help="overrides the scenario's")
    parser.add_argument("--work", type=Path, default=Path("campaigns/smac-vs-irace"))
    parser.add_argument("--out", type=Path, default=Path("results/smac-vs-irace"))
    parser.add_argument("--hardware", default=platform.machine(), help="as the summary names it")
    options = parser.parse_args()

    baseline = best_start_mean(read_scenario(options.scenario))
    records: Records = {tuner: [] for tuner in TUNERS}
    for seed in range(1, options.seeds + 1):
        scenario = read_scenario(options.scenario, trials=options.trials, seed=seed)
        for tuner, runs in records.items():
            runs.append(record(tuner, scenario, options.work))
            print(f"seed {seed}, {tuner}: {runs[-1]['test_mean']:.3f}", file=sys.stderr)
    options.out.mkdir(parents=True, exist_ok=True)
    text = summary(records, baseline, options.hardware)
    (options.out / "README.md").write_text(text)
    figure(records, baseline).savefig(options.out / "held-out.png", dpi=120)
    print(text, end="")


if __name__ == "__main__":
    main()
