from dataclasses import replace

import numpy as np
import pandas as pd
from pytest import approx

from aosconf.analysis.report.sections import standings
from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict, breakdown
from tests.analysis.made_up import bbob_runs, campaign

AT_BUDGETS = {"sprinter": [0.6, 0.5], "stayer": [0.9, 0.1], "idler": [0.95, 0.7]}


def with_two_budgets():
    """Tuning ran on f1 alone. On f8 the sprinter gains 0.2, and in 20-D all lose 0.01."""
    runs = bbob_runs(AT_BUDGETS, dimensions=(5, 20), traced=0)
    costs = np.array([AT_BUDGETS[arm] for arm in runs["arm"]])
    costs += np.random.default_rng(1).normal(0, 1e-3, costs.shape)
    costs[runs["dimension"] == 20] += 0.01
    costs[(runs["arm"] == "sprinter") & runs["instance"].str.contains("f008")] -= 0.2
    budget = {"evaluations_per_dimension": [100, 1000]}
    made = campaign(runs.assign(cost=costs.mean(axis=1)), trials=3, family="bbob", budget=budget)
    return replace(
        made,
        test_runs=made.test_runs.assign(budget_costs=costs.tolist()),
        trials=made.trials.assign(instance="bbob_f001_i99_d10"),
    )


def blocks_of(*campaigns):
    text, *tables = standings.blocks(Verdict(study(campaigns)))
    return text, {table.name.removeprefix("ranking-by-"): table.data for table in tables}


def winners(table):
    return dict(table[table["wins"]].iloc[:, :2].to_numpy())


def test_it_shows_where_the_lead_changes_with_the_budget():
    text, tables = blocks_of(with_two_budgets())
    assert "“sprinter” from 100·D evaluations and “stayer” from 1,000·D" in text
    assert list(winners(tables["budget"]).values()) == ["sprinter", "stayer"]
    assert tables["budget"]["mean"][:3].tolist() == approx([0.505, 0.905, 0.955], abs=1e-3)


def test_held_out_functions_and_dimensions_are_ranked_apart():
    _, tables = blocks_of(with_two_budgets())
    assert winners(tables["familiarity"]) == {
        "functions tuned on": "stayer",
        "held-out functions": "sprinter",
    }
    means = tables["dimension"].groupby("dimension")["mean"].mean()
    assert means["20-D"] - means["5-D"] == approx(0.01, abs=1e-3)


def test_the_main_question_is_tested_at_each_budget():
    verdict = Verdict(study([with_two_budgets()]))
    parts = breakdown.by_budget(verdict.evidence, verdict.best_two)
    assert [part.gain for part in parts.values()] == approx([0.4, -0.3], abs=1e-3)


def test_a_failed_run_costs_its_penalty_at_every_budget():
    made = with_two_budgets()
    runs = made.test_runs.copy()
    runs.loc[0, ["status", "budget_costs"]] = "error", None
    before, after = (
        blocks_of(replace(made, test_runs=r, penalty=20.6))[1]["budget"].set_index("arm")["mean"]
        for r in (made.test_runs, runs)
    )
    assert (after["sprinter"] - before["sprinter"]).tolist() == approx([1, 1.005], abs=1e-3)


def test_with_one_budget_the_runs_are_stopped_early():
    hits = {"early": [10] * 17 + [None] * 34, "late": [200] * 51}
    rows = [
        {"arm": arm, "instance": f"bbob_f001_i{i:02}_d05", "hits": hits[arm], "cost": 0.0}
        for arm in hits
        for i in range(1, 7)
    ]
    runs = pd.DataFrame(rows).assign(dimension=5, evaluations=1000)
    text, tables = blocks_of(campaign(runs, family="bbob"))
    assert "“early” from 10 evaluations and “late” from 300 evaluations" in text
    assert list(tables) == ["budget"]
    assert tables["budget"]["mean"][:2].tolist() == approx([200 / 3, 100])


def test_campaigns_with_different_budgets_are_not_compared_budget_by_budget():
    one = with_two_budgets()
    other = replace(one, name="other", budget={"evaluations_per_dimension": [10, 1000]})
    assert "1% of the budget" in set(blocks_of(one, other)[1]["budget"]["budget"])
