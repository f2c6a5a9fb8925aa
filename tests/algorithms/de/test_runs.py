import math
import statistics
import tracemalloc

import cocoex
import numpy as np
import pytest

import aosconf
from aosconf.algorithms.budget import Budget
from aosconf.algorithms.driver import solve
from aosconf.problems.problem import ContinuousProblem
from aosconf.runs.run import configure
from aosconf.space.targets import get_target

DE = get_target("de")


def watched(function, evaluations, preset=None, dimension=3, optimum=None, **config):
    """A run's result, and each batch of points that it evaluated."""
    batches = []

    def objective(points, costs):
        batches.append(points.copy())
        costs[:] = function(points)

    box = np.full(dimension, 5.0)
    problem = ContinuousProblem(
        name="f", family="f", lower=-box, upper=box, objective=objective, optimum=optimum
    )
    return solve(DE, problem, configure(DE, preset, config), Budget(evaluations), 1), batches


def sphere(points):
    return (points**2).sum(axis=1)


@pytest.mark.parametrize("evaluations", [1, 53, 54, 55, 1234])
@pytest.mark.parametrize("preset", ["u-aos-fw", "l-shade"])
def test_the_budget_is_exact(preset, evaluations):
    result, batches = watched(sphere, evaluations, preset)
    points = np.vstack(batches)
    assert result.evaluations == len(points) == evaluations
    assert result.best == sphere(points).min()
    assert result.solution == points[sphere(points).argmin()].tolist()


def test_hits_are_the_exact_evaluations():
    reference = cocoex.BareProblem("bbob", 8, 3, 2)
    result, batches = watched(reference, 3000, "jade", optimum=reference.best_value(), NP=20)
    errors = reference(np.vstack(batches)) - reference.best_value()
    reached = [np.flatnonzero(errors <= 10 ** (2 - k / 5)) for k in range(51)]
    assert result.hits == [int(at[0]) + 1 if at.size else None for at in reached]
    assert sum(hit is not None for hit in result.hits) > 20


def test_the_optimum_does_not_steer_the_search():
    blind, seeing = (watched(sphere, 2000, optimum=optimum)[0] for optimum in (None, 0.0))
    assert blind.solution == seeing.solution


def test_a_run_stops_with_the_generation_that_reaches_1e_8():
    result = aosconf.run("de", "bbob_f1_i1_d5", config={"NP": 20})
    assert result.error <= 1e-8
    assert 0 <= result.evaluations - result.hits[-1] < 20


def test_an_offspring_as_good_as_its_parent_replaces_it():
    _, batches = watched(lambda points: 0, 30, "classic", NP=10, CR=0)
    assert np.all((batches[2] != batches[1]).sum(axis=1) == 1)


@pytest.mark.compiled
def test_nan_is_worse_than_any_number():
    result, _ = watched(lambda x: np.where(x[:, 0] < 1, math.nan, sphere(x)), 20_000, "l-shade")
    assert result.best == pytest.approx(1, abs=1e-6)


def test_a_run_of_only_nan_ends_and_has_strict_json():
    result, batches = watched(lambda points: math.nan, 500)
    assert result.solution == batches[0][0].tolist()
    assert result.as_json()["best"] is None


def test_l_shade_shrinks_linearly_from_18_d_to_4():
    sizes = [len(batch) for batch in watched(sphere, 5000, "l-shade")[1]]
    spent = np.cumsum([0, *sizes[:-1]])
    assert sizes[:-1] == pytest.approx(54 - 50 * spent[:-1] / 5000, abs=0.501)


def test_a_strategy_that_needs_more_members_raises_the_floor():
    assert {len(batch) for batch in watched(sphere, 60, "classic", NP=4, mutation="rand/2")[1]} == {
        6
    }


@pytest.mark.parametrize(("restart", "fresh"), [("never", False), ("stalled", True)])
def test_a_stalled_population_starts_afresh(restart, fresh):
    result, batches = watched(lambda x: 1 + sphere(x), 9000, "jade", NP=20, restart=restart)
    assert any(sphere(batch).min() > 0.1 for batch in batches[50:]) == fresh
    assert result.best == pytest.approx(1, abs=1e-10)


@pytest.mark.compiled
def test_the_seed_decides_the_run_and_recording_does_not():
    def run(**options):
        return aosconf.run("de", "bbob_f15_i1_d5", evaluations=9000, **options)

    plain, recorded = run(seed=7), run(seed=7, trace=True)
    assert plain.history == recorded.history != run(seed=8).history
    shares = [column for name, column in recorded.trace.items() if name.startswith("mutation=")]
    assert np.sum([column[1:] for column in shares], axis=0) == pytest.approx(1)


@pytest.mark.compiled
def test_a_budget_in_seconds_ends_the_run_and_drives_the_schedule():
    sizes = aosconf.run("de", "bbob_f24_i1_d20", preset="l-shade", seconds=0.3, trace=True).trace
    assert sizes["progress"][-1] == 1
    assert sizes["NP"][0] == 360 > sizes["NP"][-1]


@pytest.mark.compiled
def test_memory_does_not_grow_with_the_budget():
    trimmed = {"preset": "f-auc-mab", "config": {"archive_scale": "NP"}}

    def peak(evaluations):
        tracemalloc.start()
        aosconf.run("de", "bbob_f24_i1_d10", evaluations=evaluations, **trimmed)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1000)
    assert peak(400_000) < peak(4000) + 50_000


# Sharma et al. (2020), Tables XI and XII: RecPM-AOS's evaluations to 1e-7 in 20 dimensions.
PUBLISHED = {
    1: 33_970,
    2: 47_946,
    6: 117_726,
    9: 145_353,
    10: 174_760,
    11: 133_479,
    12: 276_540,
    13: 217_447,
    14: 101_796,
}


@pytest.mark.compiled
@pytest.mark.parametrize("function", PUBLISHED)
def test_recpm_aos_reproduces_the_paper(function):
    runs = [
        aosconf.run("de", f"bbob_f{function}_i{i}_d20", preset="recpm-aos", evaluations=6e5, seed=i)
        for i in range(1, 14)
    ]
    median = statistics.median(run.hits[45] or math.inf for run in runs)
    assert 0.8 <= median / PUBLISHED[function] <= 1.25


@pytest.mark.compiled
@pytest.mark.parametrize("preset", ["compass", "pm-adapss-nn"])
def test_the_presets_that_need_the_authors_leader_solve_f7_as_in_the_paper(preset):
    runs = [aosconf.run("de", f"bbob_f7_i{i}_d20", preset=preset, seed=i) for i in range(1, 14)]
    assert sum(run.hits[45] is not None for run in runs) >= 12
