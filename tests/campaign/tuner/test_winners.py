"""Made-up targets whose best configurations are known."""

import math
from statistics import fmean

import ConfigSpace as cs
import numpy as np

from tests.campaign.tuner.driving import bowl, noise, plane, winner


def test_a_good_default_is_not_given_up_for_lucky_seeds():
    def regret(config):
        return (config["x"] - 0.55) ** 2 + (config["y"] - 0.55) ** 2  # 0.005 at the default

    def cost(config, instance, seed):
        region = {name: int(5 * value) for name, value in config.items()}
        return regret(config) + 0.25 * noise(region, instance, seed)

    assert fmean(regret(winner(plane(), cost, 300, seed=seed)) for seed in range(12)) <= 0.012


def test_instances_of_unequal_scale_and_offset_do_not_hide_the_optimum():
    def cost(config, instance, seed):
        return 10.0 ** (instance % 7) * (instance + bowl(config) + 0.03 * noise(config, 0, seed))

    assert bowl(winner(plane(), cost, 200, instances=40)) < 0.02


def test_costs_may_span_many_orders_of_magnitude():
    assert bowl(winner(plane(), lambda c, *_: math.exp(50 * bowl(c) ** 0.5), 200)) < 0.002


def test_rare_disasters_count_as_they_do_in_the_mean():
    """Beyond x = 0.6 most runs cost less, but the mean is three times as high."""

    def cost(config, instance, seed):
        return 1.5 - config["x"] + 20 * (config["x"] > 0.6 and noise(config, instance, seed) > 1)

    misled = [winner(plane(), cost, 300, 1, seed)["x"] > 0.6 for seed in range(10)]
    assert sum(misled) <= 2  # about 6% are, since a few dozen runs may miss every disaster


def test_a_failure_is_worse_than_any_success_whatever_cost_is_told():
    best = winner(plane(), lambda c, *_: -c["x"] if c["x"] < 0.8 else np.nan, 200)
    assert 0.7 < best["x"] < 0.8


def test_every_kind_of_parameter_can_be_tuned():
    space = cs.ConfigurationSpace({"on": [False, True], "same": "constant"})
    normal = cs.Float("normal", (-1, 1), distribution=cs.Normal(0, 0.3))
    ordinal = cs.Categorical("size", ["s", "m", "l"], ordered=True)
    space.add(normal, ordinal, cs.Integer("n", (1, 1000), log=True))
    space.add(cs.EqualsCondition(normal, space["on"], True))
    best = winner(space, lambda c, *_: c.get("normal", 0) - (c["size"] == "l"), 200)
    assert best["size"] == "l" and best["normal"] < -0.7


def test_a_bounded_cost_is_tuned_for_its_mean_and_not_for_its_rank():
    def cost(config, instance, seed):  # a high x gains 6 on one instance, and loses 0.5 on three
        slope = -6 if instance % 4 == 0 else 0.5
        return slope * config["x"] + 0.1 * noise(config, instance, seed)

    winners = [winner(plane(), cost, 400, 4, seed, is_bounded=True) for seed in range(6)]
    assert fmean(config["x"] for config in winners) > 0.85  # by rank, the best x is 0


def test_a_noisy_bowl_in_eight_parameters_is_tuned_to_a_fraction_of_its_noise():
    def regret(config):
        return sum((value - 0.2) ** 2 for value in config.values())

    def cost(config, instance, seed):
        return regret(config) + 0.1 * noise(config, instance, seed)

    space = cs.ConfigurationSpace({f"x{number}": (0.0, 1.0) for number in range(8)})
    assert fmean(regret(winner(space, cost, 1000, 5, seed)) for seed in range(3)) < 0.035
