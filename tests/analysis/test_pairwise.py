import numpy as np
import pytest
from scipy import stats

from aosconf.analysis import pairwise
from aosconf.analysis.pairwise import Sample, kolmogorov_smirnov, mann_whitney, papers_procedure
from aosconf.analysis.problems import with_problems
from tests.analysis.made_up import costs_table

pytestmark = pytest.mark.filterwarnings("error")

TESTS = [papers_procedure, mann_whitney, kolmogorov_smirnov]
BELL = stats.norm.ppf((np.arange(30) + 0.5) / 30)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_lower_costs_win(test, scale):
    low, near, high = (Sample(scale * (BELL + shift)) for shift in (0, 0.1, 2))
    assert (test(low, high), test(high, low), test(low, near)) == (1, -1, 0)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (BELL + 1, "f_oneway"),
        (5 * BELL, "ttest_ind"),
        (np.exp(2 * BELL), "kruskal"),
        (0 * BELL, "kruskal"),
    ],
)
def test_the_papers_procedure_picks_its_test_from_the_samples(monkeypatch, other, expected):
    called = []
    for name in ("f_oneway", "ttest_ind", "kruskal"):

        def spy(*samples, name=name, real=getattr(stats, name), **options):  # noqa: B008
            called.append(name)
            return real(*samples, **options)

        monkeypatch.setattr(stats, name, spy)
    papers_procedure(Sample(BELL), Sample(other))
    assert called == [expected]


@pytest.mark.parametrize("test", TESTS)
def test_one_outlier_does_not_turn_a_test_of_ranks_round(test):
    assert test(Sample(np.append(BELL, 1e6)), Sample(BELL + 3)) == 1


@pytest.mark.parametrize("test", TESTS)
def test_problems_are_counted_even_if_their_costs_are_constant(test):
    costs = np.zeros((2, 4, 8))
    costs[1, :2], costs[0, 2] = 1, 1
    tally = pairwise.wins_draws_losses(with_problems(costs_table(costs, [*"wxyz"])), test)
    assert tally.to_numpy().tolist() == [["arm0", "arm1", 2, 1, 1], ["arm1", "arm0", 1, 1, 2]]


def test_three_runs_against_three_are_not_tested():
    """Kruskal-Wallis would give p = 0.025 to what happens by chance one time in ten."""
    costs = np.array([[[0.0] * 3], [[1.0] * 3]])
    tally = pairwise.wins_draws_losses(with_problems(costs_table(costs, ["x"])), papers_procedure)
    assert not tally[["wins", "draws", "losses"]].to_numpy().any()
