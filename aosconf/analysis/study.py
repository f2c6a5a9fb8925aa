"""Campaigns side by side: one set of tables, with one cost that all arms can be compared by."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aosconf.analysis.campaign import STATIC, Campaign
from aosconf.analysis.cautions import cautions_about
from aosconf.analysis.failures import SECONDS, failure_cost
from aosconf.analysis.formatting import listed
from aosconf.analysis.problems import with_problems
from aosconf.analysis.targets import has, hit_matrix
from aosconf.core.arrays import Bools
from aosconf.core.errors import InputError

TARGETS_MISSED = "targets_missed"  # the objective of runs that have nothing but their runtimes
_ALL_MISSED = 1 + 1e-9  # a failure, which is worse still
_OF_ARMS = ("arms", "tunings", "trials", "configs", "incumbents", "ablation", "test_runs")

_MEANINGS = {
    "error": "log₁₀ of the final error (1 is a factor of ten), with a bonus for solving early",
    "ecdf_area": "the area above the ECDF of runtimes",
    "targets": "the share of the 51 targets that a run misses",
    "gap": "the relative gap to a reference cost",
    "evaluations": "the evaluations until the optimum was reached (a miss costs 1 to 2 budgets)",
    SECONDS: "the running time in seconds, with a penalty for a time-out",
    "scaled": "the share of the way from the reference cost (0) to a random solution's (1)",
    "best": "the best objective value found",
    "hypervolume": "the share of the known front's hypervolume (or the defaults') that a run lacks",
    "igd+": "IGD+, in units of the known front's range",
}
_DECLARED_MEANINGS = {"best": "the best cost found, or the number that the algorithm returned"}


@dataclass(frozen=True, kw_only=True)
class Study:
    """The tables of `Campaign`, with every arm under a name of its own.

    `arms` is indexed by that name, and also counts each arm's `test_runs` and those that `failed`
    or `timed_out`. Only the objective seconds has the latter, and their `status` here is ok.
    `runs` are the test runs that count, with the columns of `with_problems` and `with_failures`.
    """

    campaigns: Sequence[Campaign]
    objective: str  # what a test run's cost is
    measure: str  # the same in words
    margin: float | None  # if it is stated for that cost
    cautions: list[str]
    arms: pd.DataFrame
    tunings: pd.DataFrame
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

    def of_chosen_repeats(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table's rows about the repeat of each arm that gave its configuration."""
        chosen = self.tunings[self.tunings["chosen"].astype(bool)].set_index("arm")["repeat"]
        return table[table["repeat"] == [chosen.get(arm, 1) for arm in table["arm"]]]

    def in_order(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table's rows in the order of the arms."""
        return table.iloc[np.argsort(self.arms.index.get_indexer(table["arm"]), kind="stable")]


def study(campaigns: Sequence[Campaign]) -> Study:
    """Raises InputError for campaigns that cannot be compared."""
    _check_alike(campaigns)
    tables = _joined(campaigns)
    arms = tables.pop("arms").set_index("arm")
    runs = with_problems(tables.pop("test_runs"))
    objectives = {campaign.objective for campaign in campaigns}
    measure = _meaning(campaigns[0])
    margins = [campaign.margin for campaign in campaigns if campaign.margin is not None]
    penalties = [campaign.penalty for campaign in campaigns if campaign.penalty is not None]
    by_targets = (len(objectives) > 1 or TARGETS_MISSED in objectives) and has(runs, "hits").any()
    if by_targets:
        cost, measure = _targets_missed(runs)
        runs, margins, penalties = runs.assign(cost=cost, budget_costs=None), [], [_ALL_MISSED]
    timed_out = runs["status"].eq("timeout") & (objectives == {SECONDS})
    runs = runs.assign(timed_out=timed_out, status=runs["status"].mask(timed_out, "ok"))
    runs = with_failures(runs, max(penalties, default=None), _two_sides(arms, runs))
    tally = runs.groupby("arm").agg(
        test_runs=("failed", "size"), failed=("failed", "sum"), timed_out=("timed_out", "sum")
    )
    arms = arms.join(tally.reindex(arms.index, fill_value=0))
    return Study(
        campaigns=campaigns,
        objective=TARGETS_MISSED if by_targets else campaigns[0].objective,
        measure=measure,
        margin=min(margins, default=None),
        cautions=cautions_about(campaigns, arms, runs, equal_budgets=by_targets),
        arms=arms,
        runs=runs[runs["counts"]].reset_index(drop=True),
        **tables,
    )


def with_failures(
    runs: pd.DataFrame, penalty: float | None, sides: Collection[str] = (STATIC,)
) -> pd.DataFrame:
    """With `failed`, the cost of a failure, and `counts`: whether its instance has a success.

    An arm's failures are costed from its own runs and those of the `sides` of the main question.
    So no further arm can change the answer to that.
    """
    cost, failed = runs["cost"].to_numpy(float, na_value=np.nan), _failed(runs)
    if not failed.any():
        return runs.assign(cost=cost, failed=False, counts=True)
    judged, of_sides = cost.copy(), runs["arm"].isin(sides).to_numpy()
    for arm in runs["arm"][failed].unique():
        own = (runs["arm"] == arm).to_numpy()
        rows = slice(None) if failed[own | of_sides].all() else own | of_sides
        judged[own & failed] = failure_cost(cost[rows], failed[rows], penalty)
    counts = runs["instance"].isin(runs["instance"][~failed])
    return runs.assign(cost=judged, failed=failed, counts=counts)


def _failed(runs: pd.DataFrame) -> Bools:
    cost = runs["cost"].to_numpy(float, na_value=np.nan)
    failed: Bools = (runs["status"] != "ok").to_numpy() | ~np.isfinite(cost)
    return failed


def _two_sides(arms: pd.DataFrame, runs: pd.DataFrame) -> list[str]:
    """The static and the online arm with the lowest median cost, or else the two lowest of all."""
    costs = runs["cost"].astype(float).mask(_failed(runs), np.inf)
    ranked = costs.groupby(runs["arm"]).median().sort_values(kind="stable").index
    best = {arms["kind"][arm]: arm for arm in reversed(ranked)}
    return [best[STATIC], best["online"]] if best.keys() >= {STATIC, "online"} else list(ranked[:2])


def _meaning(campaign: Campaign) -> str:
    meanings = _MEANINGS | (_DECLARED_MEANINGS if campaign.family == "declared" else {})
    if not (campaign.family or campaign.objective == SECONDS) or campaign.objective not in meanings:
        return "what the target returned"
    is_negated = campaign.maximized and campaign.objective == "best"
    meaning = meanings[campaign.objective] + ", negated because it is maximised" * is_negated
    return meaning + ", averaged over the budgets" * bool(campaign.budgets)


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
        renamed = any(old != new for old, new in names.items())
        for name, tables in parts.items():
            table = getattr(campaign, name)
            columns = [column for column in ("arm", "baseline_of") if column in table and renamed]
            tables.append(table.assign(**{column: table[column].map(names) for column in columns}))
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
