"""Which credit suits NSGA-II's choice of operator, and does adaptation beat a tuned mixture?

One campaign tunes a mixture and an adaptive scheme on the odd WFG problems. A second tests their
winners on the even ones, beside every credit under two untuned controllers.
"""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd
from ConfigSpace import ForbiddenInClause
from scipy import stats

import aosconf

SEARCH = f"{Path(__file__).parents[1]}/targets/pymoo/lean.py:search"
TRAIN, TEST = (
    [f"wfg{problem}-{objectives}" for problem in range(first, 10, 2) for objectives in (2, 3)]
    for first in (1, 2)
)
SHARED = {"target": SEARCH, "budget": {"evaluations": 3000}, "ablation": False}
CONTROLLERS = ("pm", "ap")
CREDITS = {
    f"{credit}.{against}": {"operator.credit": credit, "operator.against": against}
    for credit in ("dominance", "indicator", "decomposition")
    for against in ("archive", "parent")
} | {credit: {"operator.credit": credit} for credit in ("survival", "share")}


def tuned(out: Path, trials: int, repeats: int, workers: int) -> dict[str, dict[str, Any]]:
    """The winner of each tuning."""
    adaptive = aosconf.space(SEARCH, "online")
    adaptive.add(ForbiddenInClause(adaptive["operator.control"], ["random", "mixture"]))
    arms = {
        "mixture": {"space": "online", "fix": {"operator.control": "mixture"}},
        "adaptive": {"space": adaptive},
    }
    scenario = SHARED | {"train": TRAIN, "test": [], "arms": arms}
    found = aosconf.tune(scenario, out=out, trials=trials, repeats=repeats, workers=workers)
    return {f"{row.arm}.{row.repeat}": row.config for row in found.tunings.itertuples()}


def tested(out: Path, winners: dict[str, dict[str, Any]], seeds: int, workers: int) -> pd.DataFrame:
    """The hypervolume over the defaults', in percent, with a column for each arm."""
    configs = winners | {
        f"{control}.{name}": {"operator.control": control} | values
        for control in CONTROLLERS
        for name, values in CREDITS.items()
    }
    operators = aosconf.space(SEARCH, "static")["operator"].choices
    configs |= {f"only.{operator}": {"operator": str(operator)} for operator in operators}
    arms: dict[str, Any] = {name: {"config": config} for name, config in configs.items()}
    arms |= {name: {"preset": name} for name in ("frrmab", "borg", "random")}
    scenario = SHARED | {"test": TEST, "arms": arms}
    runs = aosconf.tune(scenario, out=out, test_runs=seeds, workers=workers).test_runs
    return -100 * runs.pivot(index=["instance", "seed"], columns="arm", values="cost")


def interval(gains: pd.Series) -> str:
    """The mean of paired differences, with its 95% interval for these instances."""
    groups = gains.groupby("instance")
    error = (groups.var().mean() / gains.size) ** 0.5
    half = stats.t.ppf(0.975, gains.size - groups.ngroups) * error
    return f"{gains.mean():+.2f} ± {half:.2f}"


def show(volumes: pd.DataFrame, winners: dict[str, dict[str, Any]]) -> None:
    gains = volumes.sub(volumes["random"], axis=0)
    print("Hypervolume gained over random choice, in percent of the defaults'")
    each = {name: [gains[f"{control}.{name}"] for control in CONTROLLERS] for name in CREDITS}
    means = pd.DataFrame({name: sum(own) / len(own) for name, own in each.items()})
    behind = means.sub(means[means.mean().idxmax()], axis=0)
    print("credit", *CONTROLLERS, "their mean", "against the best", sep=" | ")
    for name in means.mean().sort_values(ascending=False).index:
        print(name, *map(interval, [*each[name], means[name], behind[name]]), sep=" | ")
    for arm in gains.columns[~gains.columns.str.startswith(CONTROLLERS)]:
        print(arm, interval(gains[arm]), winners.get(arm, ""), sep=" | ")
    adaptive, mixture = (gains.filter(like=f"{side}.") for side in ("adaptive", "mixture"))
    lead = adaptive.mean(axis=1) - mixture.mean(axis=1)
    print("adaptive over mixture, for these winners", interval(lead), sep=" | ")
    low, high = stats.ttest_ind(
        adaptive.mean(), mixture.mean(), equal_var=False
    ).confidence_interval()
    print(f"the same over tunings (Welch) | {low:+.2f} to {high:+.2f}")
    for instance, own in lead.groupby("instance"):
        print(instance, interval(own), sep=" | ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("campaigns/credits"))
    parser.add_argument("--trials", type=int, default=450, help="of each tuning")
    parser.add_argument("--repeats", type=int, default=3, help="tunings of each side")
    parser.add_argument("--seeds", type=int, default=15, help="for each test instance")
    parser.add_argument("--workers", type=int, default=1)
    given = parser.parse_args()
    winners = tuned(given.out / "tuning", given.trials, given.repeats, given.workers)
    show(tested(given.out / "test", winners, given.seeds, given.workers), winners)


if __name__ == "__main__":
    main()
