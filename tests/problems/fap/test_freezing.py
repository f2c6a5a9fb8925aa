import numpy as np
import pytest

import aosconf
from aosconf.core.rng import seeded
from aosconf.problems.discrete import finish
from aosconf.problems.fap.search.freezing import conclude, new_gauge, note
from tests.problems.fap.support import build, ctr_from


@pytest.fixture
def case(tmp_path):
    return ctr_from(tmp_path, [(t, t + 1, 0, 1) for t in range(99)], channels=20)


def cool(gauge, case, top, frozen_below):
    """320 sweeps, of which those below a temperature end in the same plan."""
    plans = case.plans(0)
    last = next(plans)
    for temperature in np.linspace(top, 0, 320, endpoint=False):
        note(gauge, last if temperature < frozen_below else next(plans), temperature)
    conclude(gauge, last)
    return gauge.freezing


def test_it_finds_the_last_stop_before_plans_resemble_the_final_one(case):
    gauge = new_gauge(case.problem, seeded(1))
    assert cool(gauge, case, top=32, frozen_below=8.5) == pytest.approx(9, abs=0.11)
    assert cool(gauge, case, top=32, frozen_below=3.5) == pytest.approx(6, abs=0.11)  # √(9 × 4)


def test_a_cooling_that_never_melted_raises_the_estimate_above_its_top(case):
    assert cool(new_gauge(case.problem, seeded(1)), case, top=2, frozen_below=99) == 3


def test_plans_that_drift_to_the_end_leave_the_estimate_as_it_was(case):
    gauge = new_gauge(case.problem, seeded(1))
    assert cool(gauge, case, top=2, frozen_below=0) == 0
    gauge.freezing = 7
    assert cool(gauge, case, top=2, frozen_below=0) == 7


@pytest.mark.compiled
@pytest.mark.parametrize("penalty", [10, 10**6])
def test_a_magnet_freezes_near_its_critical_temperature_whatever_the_unit(tmp_path, penalty):
    """On two channels, two sets of 16 that all disturb the other set are a mean-field Ising model,
    with T_c = 16 × penalty / 2. A small one flips as a whole somewhat below that. The triangle
    keeps the cost above 0."""
    pairs = [(t, 16 + u) for t in range(16) for u in range(16)] + [(32, 33), (33, 34), (32, 34)]
    magnet = ctr_from(tmp_path, [(t, u, 0, penalty) for t, u in pairs], channels=2)
    search = build("anneal", magnet.problem, seed=0, sweeps=5, schedule="measured", share=0.9)
    for plan, _ in zip(magnet.plans(0), range(20_000), strict=False):
        finish(search, plan)
    assert 0.4 < search.state.gauge.freezing / (8 * penalty) < 1.2


@pytest.mark.parametrize(
    ("config", "schedule"),
    [
        ({}, "auto"),
        ({"anneal.deep": 2000}, "steady"),
        ({"anneal.deep": 9, "anneal.schedule": "growing"}, "growing"),
    ],
)
def test_a_configuration_that_sets_only_the_depth_keeps_the_steady_schedule(
    tmp_path, case, config, schedule
):
    run = aosconf.run("memetic", f"{tmp_path}/case.ctr@20", config=config, evaluations=1)
    assert run.config["anneal.schedule"] == schedule
