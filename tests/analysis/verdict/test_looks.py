"""A comparison that is looked at again and again keeps its error rate."""

import numpy as np
import pytest
from scipy.stats import t

from aosconf.analysis.verdict.comparison import LOOKS, Rule, alpha_at, compare
from aosconf.analysis.verdict.samples import Sample

TESTS = 100_000


def statistics(rng):
    """Student's t at each look of many tests of normal runs, whose sums are drawn step by step."""
    sums, squares = np.zeros((2, TESTS))
    for runs, added in zip(LOOKS, np.diff([0, *LOOKS]), strict=True):
        step = rng.normal(0, added**0.5, TESTS)
        sums, squares = sums + step, squares + step**2 / added + rng.chisquare(added - 1, TESTS)
        yield runs, sums / np.sqrt(runs * (squares - sums**2 / runs) / (runs - 1))


@pytest.mark.parametrize("extensions", [0, 1])
def test_all_looks_together_err_nearly_as_often_as_they_may_and_no_more(extensions):
    wrong = np.zeros(TESTS, bool)
    for runs, found in statistics(np.random.default_rng(1)):
        wrong |= found > t.isf(Rule(1.0, extensions, look=runs).alpha, runs - 1)
    assert 0.7 < wrong.mean() / alpha_at(extensions) < 1.1  # a hundredth is known to about 3%


@pytest.mark.parametrize("runs", [24, 1024])
def test_a_look_tests_at_its_share_of_the_error_rate(runs):
    noise, rule = np.resize([1.0, -1.0], (1, runs)), Rule(1.0, sides=1, look=runs)
    critical = t.isf(rule.alpha, runs - 1) / (runs - 1) ** 0.5
    for gain in (0.99 * critical, 1.01 * critical):
        first, second = (
            Sample(costs, np.ones((1, runs), int), np.zeros(runs, int))
            for costs in (0 * noise, noise + gain)
        )
        found = compare(first, second, rule)
        assert found.is_significant == (gain > critical)
        assert found.at_most == pytest.approx(gain + critical)
