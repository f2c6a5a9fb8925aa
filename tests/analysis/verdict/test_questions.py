from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from aosconf.analysis.study import study
from aosconf.analysis.verdict import Verdict, breakdown, wording
from aosconf.analysis.verdict.ranking import holm
from tests.analysis.made_up import bbob_runs, campaign, costs_table
from tests.analysis.simulated import MARGIN, ONE_PROBLEM, Study, World

pytestmark = pytest.mark.filterwarnings("error")

STEADY = World(functions=8, instances=30, tuner=0.01, shared=0)


def simulated(shifts, kinds=None, world=STEADY, **fields):
    drawn = Study(world, 1)
    return drawn.of_arms({arm: drawn.costs(s) for arm, s in shifts.items()}, kinds, **fields)


def verdict_on(*campaigns):
    return Verdict(study(campaigns))


def of_costs(costs, instances, **fields):
    return verdict_on(campaign(costs_table(np.array(costs, float), instances), **fields))


def text(verdict):
    return " ".join(f"{a.short}. {' '.join(a.reasons)}" for a in wording.answers(verdict))


@pytest.mark.parametrize(
    ("static", "random", "answers"),
    [(1, 1, ("control", "helps")), (-1, -1, ("tune", "hurts")), (0, 0, ("equivalent",) * 2)],
)
def test_the_two_questions_are_answered(static, random, answers):
    shifts = {"static": static, "online": 0, "random": random}
    found = verdict_on(simulated(shifts, {"random": "random"}))
    assert (found.tune_or_control.answer, found.adaptation.answer) == answers
    assert found.tune_or_control.here.low < static < found.tune_or_control.here.high
    assert found.tune_or_control.compares_approaches


@pytest.mark.parametrize("static", [-1, 0, 1])
@pytest.mark.parametrize("recommended", ["static", "online"])
def test_a_recommendation_from_the_losing_side_is_pointed_out(static, recommended):
    made = replace(simulated({"static": static, "online": 0}), recommended=recommended)
    loser = {-1: "online", 1: "static"}.get(static)
    assert (f"is from “{recommended}” all the same" in text(verdict_on(made))) == (
        recommended == loser
    )


def test_further_arms_change_neither_the_test_nor_the_margin():
    others = {f"other{index}": 100 * index - 150 for index in range(6)}
    few, many = (verdict_on(simulated({"static": 0.1, "online": 0} | o)) for o in ({}, others))
    assert many.tune_or_control.here == few.tune_or_control.here


def test_arms_of_one_kind_are_chosen_in_training_or_else_at_a_price():
    made = simulated({"static": 0, "online": 1, "lucky": -1}, {"lucky": "online"})
    on_test = verdict_on(made).tune_or_control
    assert (on_test.arms, on_test.here.rule.choices) == (("lucky", "static"), 2)
    tunings = pd.DataFrame({"arm": ["online", "lucky"], "selection_cost": [1, 2]})
    planned = verdict_on(replace(made, tunings=tunings)).tune_or_control
    assert (planned.arms, planned.here.rule.choices) == (("online", "static"), 1)


def test_a_random_arm_that_is_no_baseline_meets_the_online_arm_most_like_it():
    kinds = {"arm0": "static", "arm1": "online", "arm2": "online", "arm3": "random"}
    made = campaign(costs_table(np.arange(4.0)[:, None, None] * np.ones((4, 1, 9)), ["x"]), kinds)
    made.arms["config"] = [{"F": 0.1}, {"F": 0.2}, {"F": 0.3}, {"F": 0.3}]
    assert verdict_on(made).adaptation.arms == ("arm2", "arm3")


def test_one_tuning_compares_configurations_and_says_so():
    found = verdict_on(simulated({"static": 1, "online": 0}, world=replace(STEADY, repeats=1)))
    assert not found.tune_or_control.compares_approaches
    assert "This compares two configurations" in text(found)


def test_a_gain_on_these_problems_need_not_hold_on_others():
    found = verdict_on(
        simulated({"static": 0.4, "online": 0}, world=replace(STEADY, suitability=2))
    )
    question = found.tune_or_control
    assert (question.answer, question.answer_of(question.beyond)) == ("control", "undecided")
    assert "On other functions like these: undecided" in text(found)


@pytest.mark.parametrize(
    "instances",
    [
        [f"bbob_f1_i{i}_d{d}" for i in range(1, 3) for d in range(2, 8)],
        [f"cec2005_f9_d{d}" for d in range(10, 22)],
        [f"city.ctr@{channels}" for channels in range(30, 42)],
    ],
)
def test_one_function_or_graph_says_nothing_of_others(instances):
    found = of_costs(np.random.default_rng(1).normal([[[0]], [[5]]], size=(2, 12, 3)), instances)
    assert (found.winner, found.evidence.sources, found.best_two.beyond) == ("arm0", 1, None)


def test_an_extension_raises_the_bar():
    first, later = (
        verdict_on(simulated({"static": 0.2, "online": 0}, extensions=k)).tune_or_control.here
        for k in (0, 1)
    )
    assert later.p == pytest.approx(3.5 * first.p)
    assert later.low < first.low


def test_the_default_margin_is_a_share_of_the_better_arms_deviation_within_problems():
    """Its successful runs have a variance of 1 on one problem and of 7 on the other."""
    costs = [[[1, 2, 3, np.nan], [100, 101, 105, np.nan]], [[1e6, 3e6, 5e6, 9e6]] * 2]
    assert of_costs(costs, ["a", "b"], penalty=9.1e6).rule.margin == pytest.approx(2 * MARGIN)
    assert of_costs(costs, ["a", "b"], margin=3).rule.margin == 3


def test_with_a_gain_of_the_default_margin_an_arm_wins_six_runs_in_ten():
    one, other = np.random.default_rng(1).normal(size=(2, 100_000))
    assert np.mean(one - MARGIN < other) == pytest.approx(0.6, abs=0.005)


def test_with_one_run_on_each_problem_the_margin_comes_from_the_differences():
    difficulty, noise = (
        100 * np.arange(400)[:, None],
        np.random.default_rng(1).normal(size=(2, 400, 1)),
    )
    found = of_costs(difficulty + noise, [f"i{index}" for index in range(400)])
    assert found.rule.margin == pytest.approx(MARGIN, rel=0.1)


def test_the_gain_of_a_success_rule_on_leading_ones_is_a_difference():
    drawn = Study(replace(ONE_PROBLEM, tuner=0.03, shared=0), 1)
    costs = {"static": 7721 + 1500 * drawn.costs(0), "online": 7200 + 1500 * drawn.costs(0)}
    found = verdict_on(drawn.of_arms(costs))
    assert found.tune_or_control.answer == "control"
    assert found.rule.margin == pytest.approx(1500 * MARGIN, rel=0.1)


@pytest.mark.parametrize("penalty", [None, 5])
@pytest.mark.parametrize("instances", [2, 3])
def test_an_arm_that_is_quicker_but_fails_on_one_instance_loses(instances, penalty):
    costs = np.array([0.1, 0.2])[:, None, None] * np.ones((2, instances, 10))
    costs[0, 0] = np.nan
    found = of_costs(costs, [*"abc"], penalty=penalty)
    assert (found.winner, found.recommended) == ("arm1", "arm1")
    assert found.means["arm0"] == pytest.approx(
        ((penalty or 1.2) + 0.1 * (instances - 1)) / instances
    )


@pytest.mark.parametrize("penalty", [None, 1e30])
def test_an_instance_on_which_every_arm_fails_is_left_out(penalty):
    costs = np.array([100.0, 1])[:, None, None] * np.ones((2, 8, 1))
    costs[:, 7] = np.nan
    found = of_costs(costs, [*"abcdefgh"], penalty=penalty)
    assert (found.winner, found.means.to_dict()) == ("arm1", {"arm1": 1, "arm0": 100})
    assert "“h”" in found.study.cautions[0]


def test_a_winner_beats_every_arm_and_the_pairs_agree():
    clear = verdict_on(simulated({"a": 1, "b": 0, "c": 1}))
    assert (clear.winner, clear.pairs["shown"].tolist()) == ("b", [True, True, False])
    assert verdict_on(simulated({"a": 0, "b": 0, "c": 1})).winner is None


def test_holm_steps_down_and_never_decreases():
    assert holm(np.array([0.04, 0.01, 0.03, 0.005])) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm(np.array([0.6, 0.9])).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        (np.ones((3, 1, 30)), "“arm0” and “arm1” have the same costs"),
        (np.arange(2.0).reshape(2, 1, 1), "Undecided. On this problem"),
        (np.ones((2, 1, 3)), "Raise test_runs"),
        (np.ones((1, 1, 30)), "“arm0” is the only arm with results"),
    ],
)
def test_constant_and_tiny_samples_name_no_winner(costs, words):
    found = of_costs(costs, ["x"])
    assert found.winner is None
    assert words in text(found)


def test_an_unfinished_arm_is_compared_on_the_problems_that_it_has():
    """Its one function is the easy one."""
    runs = costs_table(np.tile([[0.0], [9.0]], (2, 1, 10)), ["easy", "hard"])
    runs = runs[(runs["arm"] == "arm0") | (runs["instance"] == "easy")]
    assert verdict_on(campaign(runs)).means.tolist() == [0, 0]


def test_each_side_is_named_where_it_wins():
    drawn = Study(replace(STEADY, functions=9, suitability=0), 1)
    by_group = np.repeat([3, -3], [5, 4])[:, None, None]
    found = verdict_on(drawn.of_arms({"static": drawn.costs(by_group), "online": drawn.costs(0)}))
    groups = breakdown.by_group(found.evidence, found.tune_or_control)
    assert {name[:8]: part.outcome for name, part in groups.items()} == {
        "Separabl": "first",
        "Moderate": "second",
    }
    problems = breakdown.by_problem(found.evidence, found.tune_or_control)
    assert (problems["f5"].outcome, problems["f6"].outcome) == ("first", "second")


def test_the_quick_starter_wins_small_budgets_and_the_other_the_whole():
    runs = bbob_runs(["static", "online"], [1], instances=12, traced=0).assign(evaluations=1000)
    early, late = [5] * 17 + [None] * 34, [900] * 34 + [None] * 17
    runs["hits"] = [early if arm == "static" else late for arm in runs["arm"]]
    found = verdict_on(campaign(runs, {"static": "static", "online": "online"}, family="bbob"))
    budgets = breakdown.by_budget(found.evidence, found.tune_or_control)
    assert budgets["300 evaluations"].gain == pytest.approx(-100 / 3)
    assert [part.outcome for part in budgets.values()] == ["second"] * 4 + ["first"]
    assert found.targets_reached.to_dict() == pytest.approx({"static": 1 / 3, "online": 2 / 3})


def test_without_an_optimum_budgets_are_compared_by_rank_at_any_scale():
    histories = {"static": [(1, 1e9), (2, 1e-3)], "online": [(1, 1e9), (500, 1e-15)]}
    runs = costs_table(np.ones((2, 1, 8)), ["x"]).assign(arm=np.repeat(list(histories), 8))
    runs = runs.assign(history=runs["arm"].map(histories), evaluations=1000)
    found = verdict_on(campaign(runs, {arm: arm for arm in histories}, family="declared"))
    budgets = breakdown.by_budget(found.evidence, found.tune_or_control)
    assert [part.gain for part in budgets.values()] == [-50] * 4 + [50]
