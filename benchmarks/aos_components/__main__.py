"""Which components of the 5,400 AOS methods matter, and does any method beat random choice?

1. Every method runs on the training instances of the scenario aos-components.
2. The best 30 run on them again, with more seeds.
3. The best 3 of those join the scenario's arms, which are tuned and then tested.

    python -m benchmarks.aos_components [--dimension 20 --budget 10000]

The same command resumes. results/aos-components/README.md explains the tables.
"""

import logging

import pandas as pd

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict
from aosconf.campaign.scenario import read_scenario
from aosconf.core.parameters import Config
from benchmarks import shipped
from benchmarks.aos_components import effects
from benchmarks.aos_components.sweep import COMPONENTS, METHODS, config_of, sweep

NAME = "aos-components"
FINALISTS, FINAL_RUNS, TESTED = 30, 4, 3
RANDOM_RUNS = 50  # on each instance


def print_effects(costs: pd.DataFrame, at_random: pd.Series) -> None:
    excess = (costs - at_random).mean(axis=1)
    print(f"Random choice costs {at_random.mean():.2f}. {(excess < 0).sum()} methods cost less.")
    print("The methods' cost less that:", excess.describe().round(2).to_dict())
    print(f"Correlation of the repeats: {costs.corr().iloc[0, 1]:.2f}\n")
    shares, importances = effects.shares(costs), effects.importances(costs)
    rows: list[list[object]] = []
    for component in COMPONENTS:
        means = effects.marginals(costs - at_random, component).mean(axis=1)
        ends = [f"`{means.index[end]}`, {means.iloc[end]:+.2f}" for end in (0, -1)]
        importance = " and ".join(f"{value:.2f}" for value in importances.loc[component])
        rows.append([component, f"{shares[component]:.0%}", importance, *ends])
    shipped.print_table(["component", "share", "importance", "best", "worst"], rows)
    pairs = shares.drop(COMPONENTS).sort_values(ascending=False)
    shipped.print_table(["interaction", "share"], [[k, f"{v:.1%}"] for k, v in pairs.items()])


def print_tests(campaign: Campaign) -> None:
    """Every arm against random choice, with intervals that hold together."""
    verdict = Verdict(study([campaign]))
    evidence, rule = verdict.evidence, verdict.rule.among(len(verdict.means) - 1)
    rows: list[list[object]] = []
    for arm, mean in verdict.means.items():
        scopes = [scope(arm, "random", rule) for scope in (evidence.here, evidence.beyond)]
        gains = [f"{c.gain:.2f} ({c.low:.2f} to {c.high:.2f})" for c in scopes if c]
        rows.append([f"`{arm}`", f"{mean:.2f}", f"{verdict.targets_reached[arm]:.3f}", *gains])
    shipped.print_table(["arm", "cost", "targets", "gain here", "on functions like these"], rows)


def main() -> None:
    parser = shipped.new_parser(__doc__)
    parser.add_argument("--dimension", type=int, default=5)
    parser.add_argument("--budget", type=int, default=1000, help="evaluations for each dimension")
    options = parser.parse_args()
    logging.basicConfig(format="%(message)s")
    logging.getLogger("benchmarks").setLevel(logging.INFO)

    keys = shipped.scenario(NAME)
    keys["budget"] = {"evaluations_per_dimension": options.budget}
    for key in ("train", "test"):
        keys[key] = [name.replace("_d5", f"_d{options.dimension}") for name in keys[key]]
    scenario, folder = read_scenario(keys), options.out / f"{NAME}-sweep"
    random = keys["arms"]["random"]["config"]

    def measure(configs: list[Config], runs: int) -> pd.DataFrame:
        return effects.by_repeat(sweep(scenario, configs, runs, folder, options.workers))

    configs = [random | config_of(method) for _, method in METHODS.iterrows()]
    costs, at_random = measure(configs, 1), measure([random], RANDOM_RUNS).iloc[0]
    print_effects(costs, at_random)
    effects.figure(costs, at_random).savefig(folder / "marginals.png", dpi=110)
    METHODS.join(costs.add_prefix("repeat ")).to_csv(folder / "methods.csv", index=False)

    finalists = costs.mean(axis=1).nsmallest(FINALISTS).index
    again = measure([configs[i] for i in finalists], FINAL_RUNS).set_axis(finalists).mean(axis=1)
    print(METHODS.loc[finalists].assign(cost=again).sort_values("cost").to_string(), end="\n\n")
    for place, i in enumerate(again.nsmallest(TESTED).index, 1):
        keys["arms"][f"sweep-{place}"] = {"config": configs[i]}
    print_tests(shipped.campaign(NAME, options, **keys))


if __name__ == "__main__":
    main()
