import numpy as np
import pytest
from scipy import stats

from aosconf import InputError
from aosconf.control.weights import draw_options
from aosconf.core import rng as r


def test_it_is_splitmix64():
    rng = r.Rng(counter=np.uint64(1234567))
    assert [r.bits(rng) for _ in range(2)] == [6457827717110365317, 3203168211198807973]


def test_filling_an_array_equals_drawing_one_by_one():
    floats, ints, one, many = np.zeros(37), np.zeros(37, np.int64), r.seeded(5), r.seeded(5)
    r.fill_uniform(many, floats)
    r.fill_below(many, 11, ints)
    assert floats.tolist() == [r.uniform(one) for _ in floats]
    assert ints.tolist() == [r.below(one, 11) for _ in ints]


@pytest.mark.parametrize(
    ("draw", "law"), [(r.uniform, "uniform"), (r.normal, "norm"), (r.cauchy, "cauchy")]
)
def test_distributions(draw, law):
    rng = r.seeded(1)
    assert stats.kstest([draw(rng) for _ in range(20_000)], law).pvalue > 0.01


@pytest.mark.compiled
def test_weighted_draws_follow_their_weights():
    rng, weights, arms = r.seeded(1), np.array([0.0, 0.25, 0, 0.75, 0]), np.zeros(20_000)
    draw_options(rng, weights, arms)
    for drawn in (arms.astype(int), [r.roulette(rng, 8 * weights) for _ in arms]):
        assert set(drawn) == {1, 3}
        assert np.mean(np.equal(drawn, 1)) == pytest.approx(0.25, abs=0.01)


def test_ties_and_shuffles_are_fair():
    rng, values, orders = r.seeded(1), np.array([2.0, 1, 2, 2]), []
    ties = np.bincount([r.argmax(rng, values) for _ in range(6000)])
    assert ties / 6000 == pytest.approx([1 / 3, 0, 1 / 3, 1 / 3], abs=0.02)
    for _ in range(6000):
        r.shuffle(rng, items := np.arange(3))
        orders.append(items)
    assert np.unique(orders, axis=0, return_counts=True)[1] == pytest.approx([1000] * 6, abs=100)


@pytest.mark.parametrize("seed", [-1, 1.5, "1", True])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(InputError, match="seed"):
        r.seeded(seed)
