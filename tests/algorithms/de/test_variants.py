"""The variants that the code of Sharma et al. (2020) has."""

import numpy as np
import pytest

import aosconf
from aosconf.algorithms.budget import Budget
from aosconf.algorithms.de.variants import archive_room
from aosconf.algorithms.meter import new_meter
from aosconf.problems.problem import ContinuousProblem
from aosconf.runs.run import configure
from aosconf.space.configspace import build_space
from aosconf.space.targets import get_target

DE = get_target("de")


def searched(generations, **config):
    """The population after some generations, and their points. Each generation lists its costs."""
    batches = []

    def objective(points, costs):
        costs[:] = generations[len(batches)]
        batches.append(points.copy())

    lower, upper = np.array([0.0, -4.0]), np.array([1.0, 8.0])
    problem = ContinuousProblem(name="f", family="f", lower=lower, upper=upper, objective=objective)
    meter = new_meter(problem, Budget(4 * len(generations)))
    search = DE.start(problem, configure(DE, "classic", {"NP": 4} | config), meter, 1)
    search.advance(meter.limit)
    return search.population, batches


@pytest.mark.parametrize(("leader", "place"), [("best_parent", 1), ("best_offspring", 2)])
def test_the_leader_is_the_best_parent_or_has_the_place_of_the_best_offspring(leader, place):
    copy_of_best = {"mutation": "best/1", "F": 0, "CR": 1, "leader": leader}
    _, (parents, first, second) = searched([[3, 1, 4, 5], [9, 8, 7, 9], [9] * 4], **copy_of_best)
    assert np.all(first == parents[1])
    assert np.all(second == parents[place])  # the offspring of cost 7 lost to its parent


@pytest.mark.parametrize(
    ("scale", "factor", "kept"), [("NP", 1, 4), ("evaluations", 1, 20), ("evaluations", 0.5, 12)]
)
def test_an_archive_that_grows_with_the_evaluations_can_keep_every_parent(scale, factor, kept):
    config = {"archive_scale": scale, "archive_factor": factor}
    falling = [[-generation] * 4 for generation in range(6)]
    population, batches = searched(falling, mutation="current-to-pbest/1-archive", **config)
    archive = population.points[4 : 4 + population.archived]
    assert len(archive) == kept
    assert set(map(tuple, archive)) <= set(map(tuple, np.vstack(batches[:5])))
    assert kept < 20 or np.array_equal(archive, np.vstack(batches[:5]))


def test_such_an_archive_has_a_limit_whatever_the_budget():
    assert archive_room({"archive_scale": "evaluations", "archive_factor": 1}, 2**62, 20) == 500_000


def test_the_centre_takes_the_place_of_the_first_point_alone():
    (plain,), (centred,) = (searched([[0] * 4], **c)[1] for c in ({}, {"first_point": "centre"}))
    assert centred[0].tolist() == [0.5, 2] != plain[0].tolist()
    assert np.array_equal(centred[1:], plain[1:])


def test_the_tuner_may_choose_them():
    names = {"leader", "archive_scale", "mutation.bellman_softmax", "mutation.scale_axes"}
    assert names | {"first_point", "mutation.first_rank"} <= set(build_space(DE, "online"))


# The best costs that release 0.1.0 gave.
@pytest.mark.parametrize(
    ("config", "best"),
    [
        ({}, 150.14662604515163),
        ({"mutation.reward": "compass"}, 153.504251817744),
        ({"mutation.reward": "sum_of_ranks"}, 154.68813545304457),
    ],
)
def test_a_configuration_without_them_runs_as_it_always_did(config, best):
    result = aosconf.run("de", "bbob_f8_i1_d3", config={"NP": 10} | config, evaluations=200, seed=1)
    assert result.best == pytest.approx(best, rel=1e-9)
