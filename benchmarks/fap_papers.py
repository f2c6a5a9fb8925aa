"""The tables of Segura et al. (2017) and of Segredo et al. (2016), from the shipped scenarios.

    python -m benchmarks.fap_papers SCENARIO [--runs 5] [--seconds 3] [--networks K.scen]

Without options a scenario runs at its own size. The same command resumes. Every test is that of
the papers: ANOVA, Welch or Kruskal-Wallis at 5%, whichever fits the samples.
"""

import pandas as pd

from aosconf.analysis.pairwise import papers_procedure, wins_draws_losses
from aosconf.analysis.problems import with_problems
from benchmarks import shipped

# FAP08's families whose penalties are not all 1.
WEIGHTED = ("GSM2-", "1-")


def tallies(runs: pd.DataFrame) -> pd.DataFrame:
    return wins_draws_losses(runs, papers_procedure)


def print_ranking(runs: pd.DataFrame, tally: pd.DataFrame) -> None:
    """The arms of a tally by their mean cost, each with its sums over its rivals."""
    sums = tally.groupby("arm")[["wins", "draws", "losses"]].sum()
    means = runs.groupby("arm")["best"].mean()[sums.index].sort_values()
    rows = [[f"`{arm}`", f"{mean:.4g}", *sums.loc[arm]] for arm, mean in means.items()]
    shipped.print_table(["arm", "mean", *sums], rows)


def schemes(runs: pd.DataFrame) -> None:
    """Segura et al., Tables III and IV: each scheme against all the others."""
    for instance, on_it in runs.groupby("instance"):
        print(instance)
        print_ranking(on_it, tallies(on_it))


def hybrids(runs: pd.DataFrame) -> None:
    """Segredo et al., Table V: each hybrid against the fixed settings."""
    tally = tallies(runs)
    first, second = (tally[side].str.startswith("grid.") for side in ("arm", "other"))
    print_ranking(runs, tally[~first & second])
    fixed = runs.groupby("arm")["best"].mean().filter(like="grid.")
    print(f"The fixed settings' means: {fixed.describe().round(1).to_dict()}")


def two_arms(runs: pd.DataFrame) -> None:
    """Segura et al., Tables V and VI, and Figures 4 and 5."""
    means = runs.pivot_table("best", "instance", "arm", sort=False)
    rows = [[name, *(f"{mean:.1f}" for mean in row)] for name, row in means.iterrows()]
    shipped.print_table(["instance", *means], rows)
    print("Lowest mean:", means.eq(means.min(axis=1), axis=0).value_counts(), sep="\n")
    print(tallies(runs).to_string(index=False), end="\n\n")
    # A run that reaches the best-known cost stops there, before others can share it.
    traced = runs[runs["trace"].notna() & (runs["error"] > 0)]
    most = [pd.Series(trace["members_at_best"]).max() for trace in traced["trace"]]
    weighted = traced["instance"].str.startswith(WEIGHTED).rename("weighted")
    print("The most members that shared the best cost, in the traced runs that did not stop early:")
    print(traced.assign(most=most).groupby(["arm", weighted])["most"].describe().round(1))


TABLES = {
    "fap-rmddc": schemes,
    "fap-hybrid": hybrids,
    "fap08-rmddc": two_arms,
    "fap08-distances": two_arms,
}


def main() -> None:
    parser = shipped.new_parser(__doc__)
    parser.add_argument("scenario", choices=TABLES)
    parser.add_argument("--runs", type=int, help="on each instance; a test needs 5")
    parser.add_argument("--networks", nargs="+", help="in place of the scenario's instances")
    limits = parser.add_mutually_exclusive_group()
    limits.add_argument("--evaluations", type=int, help="the budget of a run")
    limits.add_argument("--seconds", type=float, help="the budget of a run")
    options = parser.parse_args()
    budget = {key: limit for key in ("evaluations", "seconds") if (limit := getattr(options, key))}
    changes = {"test": options.networks, "test_runs": options.runs, "budget": budget or None}
    campaign = shipped.campaign(options.scenario, options, **changes)
    TABLES[options.scenario](with_problems(campaign.test_runs))


if __name__ == "__main__":
    main()
