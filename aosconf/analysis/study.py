"""Campaigns side by side: one set of tables, with one cost that all arms can be compared by."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aosconf.analysis.campaign import Campaign
from aosconf.analysis.formatting import count, listed, quoted
from aosconf.analysis.problems import with_problems
from aosconf.analysis.targets import has, hit_matrix
from aosconf.core.errors import InputError

TARGETS_MISSED = "targets_missed"  # the objective of runs that have nothing but their runtimes
_OF_ARMS = ("arms", "trials", "configs", "incumbents", "ablation", "test_runs")

_MEANINGS = {
    "error": "log₁₀ of the final error (1 is a factor of ten), with a bonus for solving early",
    "ecdf_area": "the area above the ECDF of runtimes",
    "gap": "the relative gap to a reference cost",
    "best": "the best objective value found",
}


@dataclass(frozen=True, kw_only=True)
class Study:
    """The tables of `Campaign`, with every arm under a name of its own.

    `arms` is indexed by that name. `runs` are the test runs of the arms that have a successful
    one, with the columns of `with_problems` and `failed`. A failed run has the worst cost of all.
    """

    campaigns: Sequence[Campaign]
    measure: str  # what a test run's cost is, in words
    cautions: list[str]
    arms: pd.DataFrame
    trials: pd.DataFrame
    configs: pd.DataFrame
    incumbents: pd.DataFrame
    ablation: pd.DataFrame
    runs: pd.DataFrame

    @property
    def family(self) -> str | None:
        return self.campaigns[0].family

    @property
    def held_out(self) -> bool:
        return not any(campaign.tests_on_training_instances for campaign in self.campaigns)

    def in_order(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table's rows in the order of the arms."""
        return table.iloc[np.argsort(self.arms.index.get_indexer(table["arm"]), kind="stable")]


def study(campaigns: Sequence[Campaign]) -> Study:
    """Raises InputError for campaigns that cannot be compared."""
    _check_alike(campaigns)
    tables = _joined(campaigns)
    arms = tables.pop("arms").set_index("arm")
    runs = with_problems(tables.pop("test_runs"))
    cost = runs["cost"].astype(float)
    objectives = {campaign.objective for campaign in campaigns}
    meanings = _MEANINGS if campaigns[0].family else {}
    measure = meanings.get(campaigns[0].objective, "what the target returned")
    by_targets = (len(objectives) > 1 or TARGETS_MISSED in objectives) and has(runs, "hits").any()
    if by_targets:
        cost, measure = _targets_missed(runs)
    failed = (runs["status"] != "ok") | ~np.isfinite(cost)
    runs = runs.assign(failed=failed, cost=cost.mask(failed, cost[~failed].max()))
    cautions = _cautions(campaigns, arms, runs, equal_budgets=by_targets)
    runs = runs[runs["arm"].isin(runs["arm"][~failed])].reset_index(drop=True)
    return Study(
        campaigns=campaigns, measure=measure, cautions=cautions, arms=arms, runs=runs, **tables
    )


def _check_alike(campaigns: Sequence[Campaign]) -> None:
    if not campaigns:
        raise InputError("a report needs at least one campaign.")
    first = campaigns[0]
    for other in campaigns[1:]:
        if other.family != first.family:
            what = " and ".join(c.family or "a user's own" for c in (first, other)) + " problems"
        elif other.objective != first.objective and first.family != "bbob":
            what = f"the objectives {first.objective} and {other.objective}"
        else:
            continue
        raise InputError(
            f"{first.name} and {other.name} cannot be compared: they have {what}. "
            "Make a report of each."
        )


def _joined(campaigns: Sequence[Campaign]) -> dict[str, pd.DataFrame]:
    """Among several campaigns an arm is called campaign/arm, and a repeated name gets a number."""
    several = sum(not campaign.is_external for campaign in campaigns) > 1
    taken: set[str] = set()
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in _OF_ARMS}
    for campaign in campaigns:
        prefix = f"{campaign.name}/" if several and not campaign.is_external else ""
        names = {arm: _unique(prefix + arm, taken) for arm in campaign.arms["arm"]}
        for name, tables in parts.items():
            table = getattr(campaign, name)
            tables.append(table.assign(arm=table["arm"].map(names)))
    return {
        name: pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
        for name, tables in parts.items()
    }


def _unique(name: str, taken: set[str]) -> str:
    candidates = (name if n == 1 else f"{name} ({n})" for n in range(1, len(taken) + 2))
    taken.add(free := next(candidate for candidate in candidates if candidate not in taken))
    return free


def _targets_missed(runs: pd.DataFrame) -> tuple[pd.Series, str]:
    """The share of targets that each run misses within the smallest budget of any arm.

    An arm's budget in a dimension is the length of its longest unsuccessful run there.
    """
    hits = hit_matrix(runs)
    unsuccessful = runs["evaluations"].astype(float).where(np.isnan(hits[:, -1]))
    budgets = unsuccessful.groupby([runs["dimension"], runs["arm"]]).max().groupby(level=0).min()
    within = hits <= runs["dimension"].map(budgets).fillna(np.inf).to_numpy()[:, None]
    limits = [f"{limit:,.0f} evaluations in {d}-D" for d, limit in budgets.dropna().items()]
    measure = "the share of the 51 targets that a run misses"
    if limits:
        measure += f" within the smallest budget of any arm ({listed(limits)})"
    return pd.Series(1 - within.mean(axis=1), runs.index), measure


def _cautions(
    campaigns: Sequence[Campaign], arms: pd.DataFrame, runs: pd.DataFrame, equal_budgets: bool
) -> list[str]:
    """What a reader must know before trusting the comparison."""
    cautions = []
    if any(campaign.tests_on_training_instances for campaign in campaigns):
        cautions.append("Some test instances were also tuned on, which favours the tuned arms.")
    if not equal_budgets and any(c.budget != campaigns[0].budget for c in campaigns):
        cautions.append("The campaigns have different budgets, so their arms are not on a par.")
    if untested := [arm for arm in arms.index if arm not in set(runs["arm"])]:
        cautions.append(f"Unfinished: there are no test runs yet of {quoted(*untested)}.")
    failures = runs.groupby("arm", sort=False)["failed"]
    if hopeless := [arm for arm, failed in failures if failed.all()]:
        cautions.append(f"Left out, because every test run failed: {quoted(*hopeless)}.")
    if some := {arm: failed.sum() for arm, failed in failures if 0 < failed.mean() < 1}:
        cautions.append(
            f"{count(sum(some.values()), 'test run')} of {quoted(*some)} failed. A failed run "
            "reaches no target, and is given the worst cost of any run."
        )
    problems = runs.groupby(["dimension", "problem"])["arm"].nunique()
    if partial := (problems < runs["arm"].nunique()).sum():
        cautions.append(
            f"Not every arm has runs on {partial} of the {count(len(problems), 'problem')}. "
            "Averages over problems leave those out."
        )
    return cautions
