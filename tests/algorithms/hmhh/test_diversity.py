import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import rosen

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.hmhh.diversity import diversity, lower_bound, new_band, upper_bound
from aosconf.algorithms.hmhh.local_search import LocalSearch
from aosconf.algorithms.hmhh.species import new_species, select_species
from aosconf.algorithms.meter import new_meter
from aosconf.algorithms.tracker import Tracker
from tests.algorithms.hmhh.helpers import population_of, run_on, sphere, watched


def test_diversity_is_the_mean_distance_to_the_centroid():
    population = population_of([[4, 5], [-2, -3], [1, 2], [1, 0]], [0] * 4)
    assert diversity(new_band({}, 2), population) == pytest.approx((5 + 5 + 1 + 1) / 4)


@pytest.mark.parametrize(("progress", "bounds"), [(0, (8, 12)), (0.5, (4, 7)), (1, (0, 2))])
def test_the_band_falls_linearly(progress, bounds):
    band = new_band({"diversity.alpha": 0.2}, 1)
    band.initial = 10
    assert (lower_bound(band, progress), upper_bound(band, progress)) == pytest.approx(bounds)


def survivors(points, costs, size, radius):
    points, costs = np.array(points, float).reshape(len(costs), -1), np.array(costs, float)
    population = population_of(points[:size], costs[:size])
    species = new_species({"species.radius": 0.5}, population)
    select_species(species, points[size:], costs[size:], 2.0 * radius)
    return population


def test_species_are_the_best_points_that_lie_apart():
    # 0.5 is too near to 0, and 20 is the worst. The offspring 7 takes its parent's place.
    population = survivors([0, 20, 3, 0.5, 7, 3.5], [1, 9, 3, 2, 5, 4], size=3, radius=1)
    assert population.points.ravel().tolist() == [0, 7, 3]


@given(st.integers(0, 10**6), st.integers(1, 12), st.floats(0, 2))
def test_species_selection_agrees_with_a_plain_version(seed, size, radius):
    rng = np.random.default_rng(seed)
    count = size + rng.integers(1, size + 1)
    points, costs = rng.random((count, 3)), rng.random(count)
    kept = []

    def gap(i):
        return min((np.linalg.norm(points[i] - points[k]) for k in kept), default=np.inf)

    for i in costs.argsort():
        if len(kept) < size and gap(i) > radius:
            kept.append(i)
    while len(kept) < size:
        kept.append(max(range(count), key=gap))
    population = survivors(points, costs, size, radius)
    found = np.column_stack([population.costs, population.points])
    assert sorted(found.tolist()) == sorted(np.column_stack([costs, points])[kept].tolist())


@pytest.mark.compiled
def test_adaptive_species_selection_holds_the_diversity_up():
    config = {"species.radius": 1, "local_search": "off"}
    held, free = (
        run_on(watched()[0], preset, 10_000, values, record=True).trace
        for preset, values in (("alshh2", config), ("hmhh", {}))
    )
    half = len(held["diversity"]) // 2
    assert (
        held["diversity"][half] > held["diversity.lower"][half] / 2 > 10 * free["diversity"][half]
    )


def refined(function, start, gradients, evaluations=10**6, bounds="clip"):
    problem, batches = watched(function, len(start), box=(-2, 2))
    tracker = Tracker(
        meter=new_meter(problem, Budget(evaluations)), best_point=np.zeros(len(start))
    )
    population = population_of([start], function(np.array([start], float)))
    config = {"local_search.gradients": gradients, "bounds": bounds}
    LocalSearch(problem, problem.objective, tracker, config).refine(population, 0)
    points = np.concatenate(batches)
    assert tracker.meter.evaluations == len(points)
    assert population.costs[0] == function(points).min() == function(population.points)[0]
    return population.points[0], points


def test_the_local_search_follows_a_curved_valley():
    assert refined(lambda x: rosen(x.T), [-1.2, 1], 100)[0] == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize(("bounds", "end"), [("clip", 2), ("none", 3)])
def test_the_local_search_keeps_to_the_box_unless_there_is_none(bounds, end):
    point, visited = refined(lambda x: sphere(x - 2), [0, 1], 20, bounds=bounds)
    assert point == pytest.approx([end, end])
    assert (visited.max() == 2) == (bounds == "clip")


@pytest.mark.parametrize(("gradients", "budget", "spent"), [(4, 100, 12), (4, 7, 7), (4, 6, 6)])
def test_the_local_search_stops_at_its_allowance_or_at_the_budget(gradients, budget, spent):
    assert len(refined(lambda x: rosen(x.T), [-1.2, 1], gradients, budget)[1]) == spent


@pytest.mark.compiled
def test_the_adaptive_local_search_acts_only_above_the_band():
    rng = np.random.default_rng(1)
    problem, batches = watched(lambda x: rng.random(len(x)))
    config = {"local_search": "adaptive", "diversity.alpha": 0.3, "allocation.control": "static"}
    config |= {"allocation": "de", "mutation.control": "static", "CR.control": "static", "CR": 0}
    run_on(problem, "hmhh", 10_000, config | {"F.control": "static", "F": 1})
    sizes = [len(batch) for batch in batches]
    # Random costs leave the diversity near s, which the upper bound crosses at a progress of α.
    assert sum(sizes[: sizes.index(5)]) == pytest.approx(3000, abs=800)
