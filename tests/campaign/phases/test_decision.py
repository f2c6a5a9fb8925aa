"""The study's answers, from comparisons whose means and noise are set by hand."""

import random

import numpy as np
import pytest

from aosconf.analysis.verdict.comparison import Rule, compare
from aosconf.analysis.verdict.samples import Sample
from aosconf.campaign.phases.decision import decide
from aosconf.campaign.phases.judge import Judge
from aosconf.campaign.phases.lineup import KnobLineup, Lineup, SideLineup
from aosconf.campaign.phases.looks import Need
from aosconf.campaign.plan.alternatives import control_of, controlled_knobs
from aosconf.campaign.scenario import read_scenario
from aosconf.campaign.store.schema import key_of
from tests.campaign.study.targets import declared, rising

TARGET = read_scenario(declared(rising)).algorithm
LEVELS = {"random": "mixture", "mixture": "mixture", "schedule": "schedule"}
BEST, POOR, HELD = 0.5, 0.0, 0.4  # fixed values
MARGIN, NOISY = 1.0, 50.0


def config(x=BEST, a=BEST):
    """A knob is fixed at a number, or driven by the controller of a name."""
    ways = {"x": x, "a": a}
    return TARGET.schema.resolve(
        {f"{knob}.control" if isinstance(way, str) else knob: way for knob, way in ways.items()}
    )


def judge_of(cost, deviation=lambda config: 0.1):
    """Each configuration has 100 runs, with exactly this mean."""

    def sample(config):
        noise = np.random.default_rng(int(key_of(config)[1:], 16)).normal(size=(1, 100))
        costs = cost(config) + deviation(config) * (noise - noise.mean())
        return Sample(costs, np.ones((1, 100), int), np.zeros(100, int))

    return Judge(lambda one, other, rule: compare(sample(one), sample(other), rule), Rule(MARGIN))


def way(config, knob):
    return config[knob] if control_of(config, knob) == "static" else control_of(config, knob)


def knob_lineup(name, controllers, favourite, is_searched=True):
    def with_way(own):
        return config(**{knob: way(favourite, knob) for knob in "xa"} | {name: own})

    return KnobLineup(
        name=name,
        configs={"static": with_way(BEST), "worst": with_way(POOR)}
        | {controller: with_way(controller) for controller in controllers},
        levels={controller: LEVELS.get(controller, "feedback") for controller in controllers},
        favourite=control_of(favourite, name),
        held=dict.fromkeys(controllers, with_way(HELD)),
        is_searched=is_searched,
    )


def one_knob(
    gains, poor=5, held=0, noisy=(), champion=0, doubt="", is_searched=True, deviation=NOISY
):
    """`gains` over the best fixed x are those of its controllers, the best in training first.

    The static `champion` has another value of a.
    """
    costs = {BEST: 0, POOR: poor, HELD: -held} | {name: -gain for name, gain in gains.items()}
    favourite = config(next(iter(gains)))
    lineup = Lineup(
        favourite=favourite,
        static=SideLineup(configs=[config(a=0.9), config(HELD)], doubt=doubt),
        online=SideLineup(configs=[favourite]),
        knobs=[knob_lineup("x", gains, favourite, is_searched)],
        default=None,
    )
    judge = judge_of(
        lambda c: costs[way(c, "x")] - champion * (c["a"] != BEST),
        lambda c: deviation if way(c, "x") in noisy else 0.1,
    )
    headline, (knob,), recommended = decide(lineup, judge, TARGET)
    return headline, knob, recommended, judge.wishes


@pytest.mark.parametrize(
    ("gains", "level", "controller", "adaptation"),
    [
        ({"shade": 5, "schedule": 2, "random": 0}, "feedback", "shade", "helps"),
        ({"shade": 5, "schedule": 4.8, "random": 0}, "schedule", "schedule", "helps"),
        ({"shade": 5, "schedule": 4.9, "random": 4.8}, "mixture", "random", "equivalent"),
        ({"schedule": 2, "shade": 5}, "feedback", "shade", None),
        ({"shade": -2, "random": 3}, "mixture", "random", "hurts"),  # training was wrong
    ],
)
def test_control_recommends_the_simplest_way_that_is_as_good_as_the_best(
    gains, level, controller, adaptation
):
    headline, knob, recommended, wishes = one_knob(gains)
    assert (headline.answer, knob.answer, knob.level) == ("control", "control", level)
    assert (knob.controller, knob.adaptation_answer) == (controller, adaptation)
    assert recommended == headline.controlled == config(controller)
    assert headline.here.gain == pytest.approx(gains[controller]) == knob.gains[controller].gain
    assert all(wish.need > Need.BOUND for wish in wishes)


@pytest.mark.parametrize(
    ("gain", "poor", "answer"),
    [(-3, 5, "tune"), (0, 5, "tune"), (0.4, 5, "tune"), (0, 0.2, "irrelevant")],
)
def test_no_worthwhile_gain_means_a_fixed_value(gain, poor, answer):
    headline, knob, recommended, _ = one_knob({"shade": gain, "random": -1}, poor)
    assert (headline.answer, knob.answer, knob.level) == ("tune", answer, "fixed")
    assert not controlled_knobs(recommended) and recommended["x"] == knob.value == BEST
    assert knob.not_ruled_out == []


def test_tune_names_a_controller_that_is_not_bounded_and_wishes_for_its_runs():
    gains = {"shade": 0, "schedule": -1, "random": -1}
    assert one_knob(gains, noisy=["schedule"])[1].answer == "undecided"
    # It is two standard errors below the margin: enough for one look, but not for many.
    _, knob, _, wishes = one_knob(gains, noisy=["schedule"], deviation=11)
    assert (knob.answer, knob.not_ruled_out) == ("tune", ["schedule"])
    assert (config("schedule"), config()) in [w[1:] for w in wishes if w.need <= Need.BOUND]


@pytest.mark.parametrize("gains", [{"shade": 0, "random": 0}, {"random": 0, "shade": 2}])
def test_a_promising_controller_that_is_not_bounded_leaves_all_open(gains):
    headline, knob, _, wishes = one_knob(gains, noisy=["shade"])
    assert (headline.answer, knob.answer, knob.level) == ("undecided", "undecided", None)
    assert (knob.doubt, knob.not_ruled_out) == ("few_tests", ["shade"]) and headline.doubt
    assert (Need.ANSWER, config("shade"), config()) in wishes


def test_a_simpler_controller_that_may_do_as_well_is_named():
    _, knob, _, _ = one_knob({"shade": 5, "schedule": 4}, noisy=["schedule"])
    assert (knob.controller, knob.simpler) == ("shade", ["schedule"])


def test_a_controller_that_only_found_a_better_fixed_value_loses_to_that_value():
    headline, knob, recommended, _ = one_knob({"shade": 3}, held=3)
    assert (headline.answer, knob.answer, knob.value) == ("tune", "tune", HELD)
    assert recommended == config(HELD)


def test_a_knobs_gain_counts_for_nothing_if_another_static_configuration_does_as_well():
    headline, knob, recommended, _ = one_knob({"shade": 3}, champion=3)
    assert (headline.answer, knob.answer, knob.not_ruled_out) == ("tune", "tune", ["shade"])
    assert recommended == config(a=0.9)


@pytest.mark.parametrize("starved", [{"doubt": "small_budget"}, {"is_searched": False}])
def test_a_knob_is_not_decided_against_a_side_that_was_hardly_searched(starved):
    _, knob, _, _ = one_knob({"shade": 5}, **starved)
    assert (knob.answer, knob.doubt, knob.level) == ("undecided", "small_budget", None)


@pytest.mark.parametrize(
    ("static", "online", "answer", "doubt"),
    [
        ([0, 0], [-3, 9], "control", ""),  # the winner's searches need not agree
        ([0, 2], [-3, -3], "undecided", "static_unsettled"),
        ([0, 2], [-30, -30], "control", ""),  # far more than a third search could make up
        ([0], [-3, -3], "undecided", "static_unsettled"),
        ([0, 9], [0, 0], "tune", ""),
        ([0, 0], [0, 2], "undecided", "online_unsettled"),
        ([0, 0], [30, 32], "tune", ""),
        ([0, 0], [3], "undecided", "online_unsettled"),
        ([0, -3], [-3, -3], "tune", ""),  # the second static search proves the better
    ],
)
def test_a_side_loses_only_if_its_searches_agree(static, online, answer, doubt):
    def side(kind, costs):
        configs = [{"kind": kind, "search": n, "cost": cost} for n, cost in enumerate(costs)]
        unsettled = f"{kind}_unsettled" * (len(costs) < 2)
        return SideLineup(configs=configs, searches=configs, doubt=unsettled)

    sides = {"static": side("static", static), "online": side("online", online)}
    lineup = Lineup(favourite=sides["static"].configs[0], **sides, knobs=[], default=None)
    headline, _, recommended = decide(lineup, judge_of(lambda config: config["cost"]), None)
    assert (headline.answer, headline.doubt) == (answer, doubt)
    if winner := {"control": ("online", min(online)), "tune": ("static", min(static))}.get(answer):
        assert (recommended["kind"], recommended["cost"]) == winner


def test_the_headline_the_table_and_the_recommendation_agree_whatever_the_costs():
    seen = set()
    for seed in range(60):
        headline, knobs, recommended = random_decision(random.Random(seed))
        seen |= {(headline.answer, knob.answer) for knob in knobs}
        if headline.answer != "undecided":
            assert bool(controlled_knobs(recommended)) == (headline.answer == "control"), seed
            assert recommended == (headline.static, headline.controlled)[headline.answer != "tune"]
        for knob in knobs:
            assert (knob.answer == "undecided") == bool(knob.doubt) == (knob.level is None), seed
            if knob.answer != "undecided":
                said = knob.controller if knob.answer == "control" else knob.value
                assert way(recommended, knob.name) == said, seed
    assert {("control", "control"), ("control", "tune"), ("tune", "tune")} <= seen
    assert ("undecided", "undecided") in seen


def random_decision(rng):
    """Each way of each of two knobs has an effect, and they interact."""
    controllers = {knob: rng.sample(["shade", "schedule", "random"], 3) for knob in "xa"}
    favourite = config(*(rng.choice([BEST, controllers[knob][0]]) for knob in "xa"))
    online = favourite if controlled_knobs(favourite) else config(controllers["x"][0])
    lineup = Lineup(
        favourite=favourite,
        static=SideLineup(configs=[config(), config(HELD, HELD)]),
        online=SideLineup(configs=[online]),
        knobs=[knob_lineup(knob, controllers[knob], favourite) for knob in "xa"],
        default=None,
    )
    salt, interaction, noise = rng.random(), rng.choice([0, 2]), rng.choice([0.1, 0.1, 5])

    def cost(config):
        ways = [f"{salt} {knob} {way(config, knob)}" for knob in "xa"]
        alone = sum(random.Random(each).gauss(0, 1.5) for each in ways)
        return alone + random.Random(str(ways)).gauss(0, interaction)

    return decide(lineup, judge_of(cost, lambda config: noise), TARGET)


def test_of_two_controllers_that_make_up_for_each_other_one_stays():
    favourite = config("shade", "shade")
    lineup = Lineup(
        favourite=favourite,
        static=SideLineup(configs=[config(0.9, 0.9)]),
        online=SideLineup(configs=[favourite]),
        knobs=[knob_lineup(name, ["shade"], favourite) for name in "xa"],
        default=None,
    )
    costs = {("x", "a"): 0, ("a",): -0.2, ("x",): 0.2, (): 5}
    judge = judge_of(lambda c: costs[tuple(k for k in "xa" if k in controlled_knobs(c))])
    headline, (x, a), recommended = decide(lineup, judge, TARGET)
    assert (headline.answer, x.level, a.answer) == ("control", "fixed", "control")
    assert recommended == config(BEST, "shade")
    assert a.gains["shade"].gain == pytest.approx(5.2)
