import itertools
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import aosconf
from aosconf import InputError
from aosconf.algorithms.hmhh.series import Series, side_by_side
from aosconf.runs.run import configure
from tests.algorithms.hmhh.helpers import HMHH, run_on, watched

DESCENTS = {"quasi_newton": "bfgs", "restart.descents": "random"}
ALONE = {"restart.rival": "none"}


def spending(favour, gain_of_side):
    """Of a main series with long stages, and a side series with short ones and half the share."""
    meter, spent = SimpleNamespace(evaluations=0, best=100.0), Counter()
    series = [Series(itertools.repeat(30), 1), Series(itertools.repeat(7), 0.5)]
    for length in itertools.islice(side_by_side(series, favour, meter), 2000):
        meter.evaluations += length
        meter.best -= gain_of_side if length == 7 else 1 if not spent else 0
        spent[length] += length
    return spent[7] / spent[30]


@pytest.mark.parametrize(
    ("favour", "gain", "ratio"), [(1, 1, 0.5), (4, 1, 2), (4, 0, 1 / 8), (4, 1e-10, 1 / 8)]
)
def test_the_series_that_last_made_progress_is_favoured(favour, gain, ratio):
    assert spending(favour, gain) == approx(ratio, rel=0.02)


def test_small_populations_run_between_the_growing_ones():
    problem, batches = watched(lambda x: np.ones(len(x)), dimension=2)  # an epoch is two batches
    config = {"NP": 10, "restart.small": "bipop", "restart.small.growth": 2.5}
    run_on(problem, "relay", 1200, ALONE | config | {"restart.iterations": 1})
    sizes = np.array([len(batch) for batch in batches[::2]])
    small = sizes[1:][sizes[1:] <= 25]
    assert sizes[sizes > 25][:3].tolist() == [30, 90, 270]
    assert small.min() >= 10 and len(set(small)) > 2
    spreads = [batch.std(axis=0).mean() for batch in batches[3::2] if len(batch) <= 25]
    assert min(spreads) < 0.3  # the main series samples with 0.2 of a width of 10


@pytest.mark.parametrize(("budget", "size"), [(100, 16), (400, 40)])
def test_the_first_population_grows_with_the_budget(budget, size):
    problem, batches = watched()
    run_on(problem, "relay", budget, {"restart.least_share": 0.5, "restart.iterations": 5})
    assert len(batches[0]) == size


def test_a_budget_in_seconds_alone_does_not_enlarge_the_first_population():
    config = {"restart.least_share": 1}
    options = {"preset": "relay", "config": config, "seconds": 1e-9, "trace": True}
    assert aosconf.run("hmhh", "bbob_f1_i101_d2", **options).trace["NP"] == [16]


def test_descents_from_random_points_find_a_basin_that_the_first_one_misses():
    def two_basins(x):
        return np.minimum(1 + (x[:, 0] + 1) ** 2, 100 * (x[:, 0] - 4) ** 2)

    problem, batches = watched(two_basins, dimension=1)
    config = {"first_point": "centre", "NP": 6, "cma.sigma": 1e-3, "restart.descents.share": 100}
    result = run_on(problem, "relay", 700, DESCENTS | config | {"restart.tolerance": 0.1})
    assert result.best < 1e-12 and sum(len(batch) == 6 for batch in batches) < 10


def test_descents_need_the_quasi_newton_method():
    with pytest.raises(InputError, match="needs quasi_newton = bfgs"):
        configure(HMHH, "relay", {"restart.descents": "random"})
