import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from aosconf.analysis.problems import with_problems
from aosconf.analysis.verdict.comparison import ALPHA, Rule, alpha_at, compare
from aosconf.analysis.verdict.difference import difference
from aosconf.analysis.verdict.outlook import extension
from aosconf.analysis.verdict.samples import Sample, samples
from tests.analysis.simulated import MARGIN, ONE_PROBLEM, Study, World

pytestmark = pytest.mark.filterwarnings("error")

RULE = Rule(MARGIN)


def sample(costs, problems=1):
    """From costs by repeat and unit. The units are dealt to the problems in equal blocks."""
    costs = np.atleast_2d(np.array(costs, float))
    of_unit = np.repeat(np.arange(problems), costs.shape[1] // problems)
    return Sample(costs, np.ones(costs.shape, int), of_unit, tuple(range(1, len(costs) + 1)))


def normal(*shape, seed=1):
    return np.random.default_rng(seed).normal(size=shape)


def test_the_verdicts_of_any_number_of_extensions_share_five_percent():
    assert [alpha_at(k) for k in range(3)] == pytest.approx([0.035, 0.01, 0.0025])
    assert 0.0499 < sum(map(alpha_at, range(1000))) <= ALPHA


def test_two_configurations_on_one_problem_get_scipys_paired_t_test():
    first, second = normal(30), normal(30, seed=2) + 0.6
    found, expected = compare(sample(first), sample(second), RULE), stats.ttest_rel(second, first)
    assert found.p == pytest.approx(expected.pvalue / 0.7)
    assert (found.low, found.high) == pytest.approx(expected.confidence_interval(0.965))
    assert (found.at_least, found.at_most) == pytest.approx(expected.confidence_interval(0.93))


def test_independent_tunings_get_welchs_test_and_linked_ones_a_paired_test():
    first, second = [1, 2, 4, 3, 2], [3, 5, 9, 4, 8]
    samples = [sample(np.repeat(means, 10).reshape(5, 10)) for means in (first, second)]
    welch = stats.ttest_ind(second, first, equal_var=False)
    for linked, expected in ((False, welch), (True, stats.ttest_rel(second, first))):
        found = difference(*samples, linked)
        assert found.gain / found.error == pytest.approx(expected.statistic)
        assert (found.freedom, found.tuning) == pytest.approx((expected.df, 1))


def test_crossed_repeats_and_runs_have_the_variance_of_a_two_way_anova():
    gains = normal(5, 40) + normal(5, 1, seed=2) + normal(1, 40, seed=3)
    rows, columns = gains.mean(axis=1, keepdims=True), gains.mean(axis=0)
    residual = ((gains - rows - columns + gains.mean()) ** 2).sum() / (4 * 39)
    expected = (40 * rows.var(ddof=1) + 5 * columns.var(ddof=1) - residual) / 200
    assert difference(sample(0 * gains), sample(gains), True).error ** 2 == pytest.approx(expected)


def test_five_tunings_that_found_the_same_configuration_are_no_more_evidence_than_one():
    first, second = normal(2, 30)
    once = difference(sample(first), sample(second))
    five = difference(sample([first] * 5), sample([second] * 5))
    assert (five.error, five.freedom) == pytest.approx((once.error, once.freedom))


def test_what_suits_an_arm_on_one_problem_is_no_noise_on_these_problems():
    """The gains are 9, 11 on one problem and −7, −9 on the other: each mean has a variance of 1."""
    found = difference(sample([0] * 4, problems=2), sample([9, 11, -7, -9], problems=2))
    assert (found.gain, found.error**2, found.freedom) == pytest.approx((1, 0.5, 2))


@pytest.mark.parametrize(("runs", "outcome"), [(1, "undecided"), (5, "undecided"), (6, "first")])
def test_a_constant_difference_is_as_rare_as_so_many_heads_in_a_row(runs, outcome):
    assert compare(sample([1] * runs), sample([2] * runs), RULE).outcome == outcome


@pytest.mark.parametrize(
    ("gain", "outcome"),
    [(0, "equivalent"), (0.1, "equivalent"), (MARGIN - 0.01, "first"), (-0.5, "second")],
)
def test_a_difference_within_the_margin_is_none_even_if_it_is_significant(gain, outcome):
    noise = normal(400) / 2
    found = compare(sample(0 * noise), sample(noise - noise.mean() + gain), RULE)
    assert (found.outcome, found.is_significant) == (outcome, gain != 0)


@pytest.mark.parametrize("scale", [1, 1e-200])
def test_a_side_that_is_orders_of_magnitude_better_wins_however_the_other_varies(scale):
    good = sample(scale * 1e-20 * np.exp(normal(5, 50)))
    poor = sample(scale * np.exp(normal(5, 50, seed=2)) * [[1e-3], [2e-3], [1e-3], [5e-3], [0.9]])
    assert stats.ttest_ind(good.means / scale, poor.means / scale).pvalue > 0.3
    found = compare(good, poor, Rule(scale * 1e-21))
    assert (found.outcome, found.low > 0) == ("first", True)
    assert compare(poor, good, Rule(scale * 1e-21)).outcome == "second"


def test_three_tunings_that_are_orders_of_magnitude_apart_may_be_in_order_by_chance():
    runs = np.exp(2 * normal(3, 50))
    first, second = runs * [[1e-9], [1e-8], [1e-7]], runs * [[1e-3], [1e-2], [1]]
    assert compare(sample(first), sample(second), Rule(1e-12)).outcome == "undecided"


@given(
    arrays(
        float,
        st.tuples(st.just(2), st.integers(1, 3), st.sampled_from([2, 8])),
        elements=st.floats(-1e30, 1e30),
    )
)
def test_any_costs_give_an_interval_that_agrees_with_its_test(costs):
    found = compare(sample(costs[0], 2), sample(costs[1], 2), RULE)
    assert 0 <= found.p <= 1
    assert found.low <= found.high
    if found.is_significant:
        assert found.low >= 0 or found.high <= 0
    else:
        assert found.low <= 0 <= found.high


@pytest.mark.parametrize("world", [World(functions=6, tuner=0.4), ONE_PROBLEM])
def test_a_side_is_seldom_named_wrongly_and_so_is_equivalence(world):
    wrong = []
    for seed in range(300):
        drawn = Study(world, seed)
        first, equal, worse = (drawn.sample(drawn.costs(shift), world) for shift in (0, 0, MARGIN))
        side = compare(first, equal, RULE).outcome in ("first", "second")
        wrong.append([side, compare(first, worse, RULE).outcome == "equivalent"])
    sides, equivalences = np.mean(wrong, axis=0)
    assert 0.01 <= sides <= 0.055
    assert equivalences <= 0.05


@pytest.mark.parametrize("own_seeds", [False, True])
@pytest.mark.parametrize("instances", [1, 3])
def test_a_table_of_runs_in_any_order_gives_the_sample_that_the_calibration_uses(
    own_seeds, instances
):
    world = World(functions=11, instances=instances, seeds=2, repeats=3)
    drawn = Study(world, 1)
    costs = drawn.costs(0)
    table = drawn.table({"arm": costs}, world, own_seeds).sample(frac=1, random_state=1)
    found, expected = samples(with_problems(table))["arm"], drawn.sample(costs, world, own_seeds)
    assert found.problem_means == pytest.approx(costs.mean(axis=(2, 3)))
    assert found.errors @ found.errors.T == pytest.approx(expected.errors @ expected.errors.T)


def test_the_advice_is_to_add_what_is_short():
    runs = normal(2, 1, 40)
    luck = 0.5 * normal(2, 5, 1, seed=2)
    same_winners = np.repeat(runs - runs.mean(axis=2, keepdims=True), 5, axis=1)
    noisy_runs = compare(sample(same_winners[0]), sample(same_winners[1] + 0.3), RULE)
    luck -= luck.mean(axis=1, keepdims=True)
    noisy_tuner = compare(sample(luck[0] + 0 * runs[0]), sample(luck[1] + 0.6 + 0 * runs[1]), RULE)
    assert noisy_runs.outcome == noisy_tuner.outcome == "undecided"
    more_runs, more_repeats = extension([noisy_runs], 40), extension([noisy_tuner], 40)
    assert more_runs.repeats == 5 < more_repeats.repeats
    assert more_repeats.test_runs == 40 < more_runs.test_runs


def test_tunings_with_seeds_of_their_own_meet_a_configuration_that_has_only_the_first_ones():
    world = World(functions=1, instances=1, seeds=400, shared=0)
    drawn = Study(world, 1)
    costs = {"tuned": drawn.costs(0), "given": drawn.costs(1)}
    table = drawn.table(costs, world, own_seeds=True).query("arm == 'tuned' or repeat == 1")
    found = difference(*samples(with_problems(table)).values())
    tuned, given = costs["tuned"].mean(axis=(1, 2, 3)), costs["given"][0]
    assert found.gain == pytest.approx(given.mean() - tuned.mean())
    assert found.error**2 == pytest.approx(tuned.var(ddof=1) / 5 + given.var() / 399, rel=0.02)


def test_repeats_that_agree_by_chance_claim_no_more_than_their_runs_allow():
    runs = normal(3, 50)
    gains = runs - runs.mean(axis=1, keepdims=True) + 0.1
    found = compare(sample(0 * gains), sample(gains), RULE, linked=True)
    assert not found.is_significant
    assert found.high - found.gain == pytest.approx(2.17 * stats.sem(gains.mean(axis=0)), rel=0.01)
