"""The analysis behind results/aos-components, on costs whose effects are known."""

import numpy as np
import pandas as pd
import pytest

from aosconf.campaign.scenario import read_scenario
from benchmarks.aos_components import effects
from benchmarks.aos_components.sweep import METHODS, config_of


def test_shares_of_variance_leave_out_the_noise():
    metric = np.where(METHODS["metric"].isin(METHODS["metric"].unique()[:3]), 1, -1)
    reward = np.where(METHODS["reward"].isin(METHODS["reward"].unique()[:6]), 1, -1)
    true = 2 * metric + metric * reward  # of variance 4 + 1
    noise = np.random.default_rng(1).normal(size=(len(METHODS), 2))
    shares = effects.shares(pd.DataFrame(true[:, None] + noise + [0, 7]))
    expected = dict.fromkeys(shares.index, 0) | {"metric": 0.8, "metric × reward": 0.2}
    assert shares.to_dict() == pytest.approx(expected, abs=0.02)


def test_a_repeat_has_one_instance_of_each_function():
    names = ["bbob_f001_i01_d05", "bbob_f001_i07_d05", "bbob_f002_i09_d05", "bbob_f002_i15_d05"]
    costs = effects.by_repeat(pd.DataFrame([[1, 10, 3, 30]], columns=names))
    assert costs.iloc[0].to_dict() == {1: 2, 2: 20}


def test_the_arms_differ_only_in_how_they_choose_the_strategy():
    scenario = read_scenario("aos-components")
    random = scenario.arm_tables["random"]["config"]
    method = scenario.algorithm.schema.resolve(random | config_of(METHODS.iloc[0]))
    rest = {name: value for name, value in method.items() if not name.startswith("mutation")}
    for arm in ("tuned-aos", "tuned-subset", "tuned-static"):
        assert rest.items() <= scenario.arm_tables[arm]["fix"].items()
