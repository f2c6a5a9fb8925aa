"""Tables II to IV of Grobler and Engelbrecht (2014), from the scenario hmhh-cec2005.

    python -m benchmarks.hmhh_paper [--runs 30] [--dimensions 10 30]

It needs the CEC 2005 files under AOSCONF_DATA. The same command resumes.
"""

import pandas as pd

from aosconf.analysis.pairwise import mann_whitney, wins_draws_losses
from aosconf.analysis.problems import with_problems
from aosconf.problems.instances import load, locate
from benchmarks import shipped

NAME = "hmhh-cec2005"
PRESETS = ["alshh", "alshh2", "lshh-div", "ls2hh", "pap", "cma-es"]
PUBLISHED_TALLIES = {
    ("alshh", "lshh-div"): "13-15-0",
    ("alshh2", "lshh-div"): "12-14-2",
    ("alshh", "alshh2"): "2-26-0",
    ("alshh", "ls2hh"): "10-14-4",
    ("alshh", "pap"): "13-8-7",
    ("alshh", "cma-es"): "2-2-24",
}


def print_tallies(runs: pd.DataFrame) -> None:
    """The objective `error` ranks solved runs by their evaluations, ahead of all the others."""
    parts = {f"D = {d}": part for d, part in runs.groupby("dimension")} | {"all": runs}
    tallies = [
        wins_draws_losses(part, mann_whitney).set_index(["arm", "other"]) for part in parts.values()
    ]
    rows: list[list[object]] = []
    for pair, published in PUBLISHED_TALLIES.items():
        ours = ["-".join(map(str, tally.loc[pair])) for tally in tallies]
        rows.append([*(f"`{preset}`" for preset in pair), *ours, published])
    shipped.print_table(["preset", "against", *parts, "published"], rows)


def cell(runs: pd.DataFrame) -> str:
    """The mean evaluations if all runs are solved, or else the mean error and how many are."""
    solved = (runs["error"] <= load(locate(runs["instance"].iloc[0])).precision).sum()
    if solved == len(runs):
        return f"**{runs['evaluations'].mean():,.0f}**"
    error = runs["error"].mean()
    return f"{error:{',.0f' if error >= 100 else '.3g'}}" + (f" ({solved})" if solved else "")


def print_means(runs: pd.DataFrame) -> None:
    rows = [
        [problem.upper(), dimension, *(cell(part[part["arm"] == arm]) for arm in PRESETS)]
        for (dimension, problem), part in runs.groupby(["dimension", "problem"], sort=False)
    ]
    shipped.print_table(["function", "D", *(f"`{preset}`" for preset in PRESETS)], rows)


def main() -> None:
    parser = shipped.new_parser(__doc__)
    parser.add_argument("--runs", type=int, help="on each function; a test needs 5")
    parser.add_argument("--dimensions", type=int, nargs="+", default=[10, 30])
    options = parser.parse_args()
    arms = {preset: {"preset": preset} for preset in PRESETS}
    campaigns = [
        shipped.campaign(
            NAME, options, f"-d{d}", test=[f"cec2005_f1-14_d{d}"], test_runs=options.runs, arms=arms
        )
        for d in options.dimensions
    ]
    runs = with_problems(pd.concat([campaign.test_runs for campaign in campaigns]))
    print_tallies(runs)
    print_means(runs)


if __name__ == "__main__":
    main()
