import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import aosconf
from aosconf import InputError
from aosconf.campaign.scenario import read_scenario
from aosconf.problems.bbob import parse
from aosconf.runs.run import configure
from aosconf.space.configspace import nearest_configuration, values_of
from aosconf.space.presets import presets_of
from tests.algorithms.hmhh.helpers import HMHH, run_on, sphere, watched

every_preset = pytest.mark.parametrize("preset", presets_of(HMHH))


@every_preset
@pytest.mark.parametrize(
    "budget", [1, 99, 101, 203, pytest.param(1234, marks=pytest.mark.compiled)]
)
def test_every_evaluation_is_counted_and_the_budget_is_exact(preset, budget):
    problem, batches = watched()
    result = run_on(problem, preset, budget)
    points = np.concatenate(batches)
    assert result.evaluations == len(points) == budget
    assert result.best == sphere(points).min() == problem.cost(result.solution)


@pytest.mark.compiled
@every_preset
def test_a_seed_gives_one_run_whether_or_not_it_is_recorded(preset):
    plain, recorded, other = (
        aosconf.run("hmhh", "bbob_f15_i101_d3", preset=preset, evaluations=8000, **options)
        for options in ({"seed": 1}, {"seed": 1, "trace": True}, {"seed": 2})
    )
    assert replace(recorded, trace=None, seconds=0) == replace(plain, seconds=0)
    assert other.history != plain.history


@pytest.mark.parametrize("budget", [600, pytest.param(5000, marks=pytest.mark.compiled)])
def test_the_trace_has_the_diversity_its_band_and_the_allocation(budget):
    problem, batches = watched()
    trace = run_on(problem, "alshh", budget, record=True).trace
    first = np.linalg.norm(batches[0] - batches[0].mean(axis=0), axis=1).mean()
    assert trace["diversity"][0] == pytest.approx(first)
    assert trace["diversity.lower"][-1] == 0
    assert trace["diversity.upper"][-1] == pytest.approx(0.25 * first)
    shares = [trace[f"allocation={name}"][1:] for name in ("ga", "pso", "de", "cma")]
    assert np.sum(shares, axis=0) == pytest.approx(1)


@pytest.mark.compiled
@every_preset
@pytest.mark.parametrize(
    "bounds", [[(2, 3), (-1e-3, 1e-3), (7, 7)], [(-1e300, 1e300)] * 2, [(0, 1)], [(4, 4)]]
)
def test_minimize_keeps_to_the_bounds_and_starts_at_x0(preset, bounds):
    (lower, upper), seen = np.transpose(bounds), []

    def slope(points):
        seen.extend(points.T)
        return points.sum(axis=0)

    options = {"target": "hmhh", "preset": preset, "maxfev": 3000, "seed": 1, "vectorized": True}
    result = aosconf.minimize(slope, bounds, x0=lower, **options)
    assert np.all((lower <= seen) & (seen <= upper))
    assert (seen[0].tolist(), result.fun, len(seen)) == (lower.tolist(), lower.sum(), 3000)


@pytest.mark.compiled
@every_preset
@pytest.mark.parametrize("odd", [np.nan, np.inf, 1e308])
def test_costs_that_are_not_finite_do_not_derail_a_run(preset, odd):
    problem, batches = watched(lambda x: np.where(x[:, 0] < 0, odd, sphere(x)), dimension=2)
    assert run_on(problem, preset, 4000).best < 1e-2
    assert np.isfinite(np.concatenate(batches)).all()


@pytest.mark.parametrize(
    ("count", "budget"), [(3, 500), pytest.param(150, 3000, marks=pytest.mark.compiled)]
)
def test_sampled_configurations_run(count, budget):
    space = aosconf.space("hmhh")
    space.seed(1)
    for sample in space.sample_configuration(count):
        result = aosconf.run(
            "hmhh", "bbob_f24_i101_d2", config=values_of(sample), evaluations=budget
        )
        assert result.evaluations == budget or result.error <= 1e-8
        assert np.isfinite(result.solution).all()


def test_every_preset_is_a_point_of_the_full_space():
    space = aosconf.space("hmhh")
    for preset in presets_of(HMHH):
        config = configure(HMHH, preset)
        values = values_of(nearest_configuration(space, config))
        assert HMHH.schema.resolve(values) == pytest.approx(config), preset


def test_a_constituent_that_takes_no_part_has_no_parameters():
    with pytest.raises(InputError, match=r"cma\.sigma is inactive"):
        configure(HMHH, "hmhh", {"constituents": "ga+de", "cma.sigma": 0.1})


@pytest.mark.parametrize(
    ("dimension", "config", "message"),
    [(100, {"rival_NP": 100_000}, "Lower rival_NP"), (6000, {}, "at most 5,000 dimensions")],
)
def test_a_run_that_is_too_large_is_refused_before_it_starts(dimension, config, message):
    problem, batches = watched(dimension=dimension)
    with pytest.raises(InputError, match=message):
        run_on(problem, "relay", 10, config)
    assert not batches


def test_only_a_local_search_imports_scipys_optimiser():
    script = (
        "import sys, aosconf; aosconf.run('hmhh', 'bbob_f1_i101_d2', evaluations=300);"
        "sys.exit('scipy.optimize' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.compiled
@pytest.mark.parametrize(("number", "published"), [(1, 8757), (2, 12_793), (3, 22_027)])
def test_alshh_solves_the_first_cec_functions_within_twice_the_published_effort(
    data, number, published
):
    name = f"cec2005_f{number}_d10"
    results = [aosconf.run("hmhh", name, preset="alshh", seed=seed) for seed in range(1, 31)]
    assert max(result.error for result in results) <= 1e-6
    assert np.mean([result.evaluations for result in results]) <= 2 * published


def test_the_bbob_scenario_holds_out_312_instances():
    assert len(read_scenario("hmhh-bbob").test) == 312


def test_the_scenario_of_anytime_holds_out_every_fourth_function():
    scenario = read_scenario("hmhh-anytime")
    trained, tested = ({parse(i.name).function for i in s} for s in (scenario.train, scenario.test))
    assert tested - trained == {4, 8, 12, 16, 20, 24}


def test_the_papers_scenario_has_its_28_problems(data):
    scenario = read_scenario("hmhh-cec2005")
    assert (len(scenario.test), scenario.test_runs) == (28, 30)
