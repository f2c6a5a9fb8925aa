"""The Gaussian process against scikit-learn's, and the effects and scores against known values."""

import ConfigSpace as cs
import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

from aosconf.campaign.tuner.effects import Effects
from aosconf.campaign.tuner.model import Features, GaussianProcess
from aosconf.campaign.tuner.runs import Runs
from aosconf.campaign.tuner.scores import scores_and_weights
from tests.campaign.tuner.driving import plane

NO_STARTS = np.zeros(40, bool)


@pytest.fixture
def measured():
    """Points of the plane, scores that depend on x alone, and the variances of their noise."""
    rng = np.random.default_rng(1)
    vectors, noise = rng.random((40, 2)), rng.uniform(0.01, 0.1, 40)
    return vectors, np.sin(6 * vectors[:, 0]) + rng.normal(0, noise**0.5), noise


def runs_of(contenders, instances, costs, blocks=None):
    costs, instances = np.array(costs, float), np.array(instances)
    blocks = instances if blocks is None else blocks
    return Runs(np.array(contenders), instances, blocks, costs, np.isnan(costs))


def test_predictions_and_gradients_are_those_of_scikit_learn(measured):
    vectors, scores, noise = measured
    length = (5 / 12) ** 0.5  # the first relevance of a parameter in a small space is 60 / 5
    kernel = ConstantKernel(1) * Matern([length] * 2, nu=2.5) + WhiteKernel(0.05)
    peer = GaussianProcessRegressor(kernel + ConstantKernel(4), alpha=noise, optimizer=None)
    peer.fit(vectors, scores)
    model = GaussianProcess(plane())
    model.place(vectors, noise, NO_STARTS)
    model.fit(scores)

    elsewhere = np.random.default_rng(2).random((5, 2))
    best = vectors[peer.predict(vectors).argmin()]
    means, covariance = peer.predict([*elsewhere, best], return_cov=True)
    variances = covariance.diagonal() - 0.05
    of_differences = variances + variances[-1] - 2 * covariance[-1]
    assert np.array(model.predict(elsewhere)) == pytest.approx(
        np.array([means, of_differences])[:, :-1]
    )
    assert model.predict(best[None])[1] == pytest.approx(0, abs=1e-6)
    _, (amplitude, x, y, nugget, _) = peer.log_marginal_likelihood(peer.kernel_.theta, True)
    ours = model._traces(np.outer(model._weights, model._weights) - model._precision) / 2
    assert ours == pytest.approx([-x / 2, -y / 2, amplitude, nugget])


def test_the_model_learns_which_parameter_matters(measured):
    (vectors, scores, noise), model = measured, GaussianProcess(plane())
    for _ in range(10):
        model.place(vectors, noise, NO_STARTS)
        model.fit(scores)
    assert model._logs[0] > model._logs[1] + 2


def test_an_inactive_number_has_its_default_and_a_constant_has_no_column():
    space = cs.ConfigurationSpace({"kind": ["a", "b"], "same": "one"})
    space.add(x := cs.Float("x", (0, 1), default=0.25), cs.EqualsCondition(x, space["kind"], "b"))
    features = Features(space)(np.array([[0, 0, np.nan], [1, 0, 0.75]]))
    assert features.tolist() == [[0.4, 0, 0.25], [0, 0.4, 0.75]]


def test_the_effects_of_instances_and_seeds_are_told_from_the_contenders_and_from_noise(measured):
    (vectors, *_), rng = measured, np.random.default_rng(3)
    truth, blocks = np.sin(6 * vectors[:, 0]), np.arange(600) // 2
    contenders, instances = rng.permutation(600) % 40, blocks % 10
    scores = truth[contenders] + instances + rng.normal(0, 1, 300)[blocks] + rng.normal(0, 0.3, 600)
    runs, effects = (
        runs_of(contenders, instances, scores, blocks),
        Effects(GaussianProcess(plane())),
    )
    means = np.zeros(40)
    for _ in range(12):
        means, _ = effects.fit(runs, scores, np.ones(600), vectors, NO_STARTS, means)
    assert np.std(means - truth) < 0.08
    assert effects.noise == pytest.approx(0.09, rel=0.25)


@pytest.mark.parametrize("trend", [-1, 0, 1])
def test_the_noise_may_depend_on_how_good_a_contender_is(measured, trend):
    (vectors, *_), rng = measured, np.random.default_rng(5)
    contenders = np.arange(2000) % 40
    truth = np.sin(6 * vectors[contenders, 0])
    scores = truth + rng.normal(0, 0.4 * np.exp(trend * truth / 2))
    runs = runs_of(contenders, np.arange(2000) % 3, scores, np.arange(2000))
    effects, means = Effects(GaussianProcess(plane()), is_linear=True), np.zeros(40)
    for _ in range(12):
        means, _ = effects.fit(runs, scores, np.ones(2000), vectors, NO_STARTS, means)
    assert effects._noise_trend == pytest.approx(trend, abs=0.15)


def test_scores_do_not_depend_on_the_scale_or_the_offset_of_the_costs():
    rng = np.random.default_rng(1)
    contenders, instances, costs = np.arange(60) // 3, np.arange(60) % 3, rng.lognormal(size=60)
    plain, moved = (
        np.array(scores_and_weights(runs_of(contenders, instances, values)))
        for values in (costs, 1e6 * costs - 1e8 * instances)
    )
    assert moved == pytest.approx(plain)


def test_scores_keep_the_order_of_the_costs_and_failures_come_last():
    costs = [1, 2, 2, 3, 4, 5, 1e20, np.nan]
    scores, _ = scores_and_weights(runs_of(range(8), [0] * 8, costs))
    assert np.sign(np.diff(scores)).tolist() == [1, 0, 1, 1, 1, 1, 1]
    assert scores[5] - scores[0] > 0.5  # the outlier does not flatten the others
