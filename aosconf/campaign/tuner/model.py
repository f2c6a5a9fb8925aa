"""A Gaussian process from configurations to their mean scores (Rasmussen and Williams 2006)."""

import numpy as np
from ConfigSpace import CategoricalHyperparameter, ConfigurationSpace
from ConfigSpace.hyperparameters import NumericalHyperparameter
from scipy.linalg import lapack

from aosconf.core.arrays import Bools, FloatMatrix, Floats

_OFFSET = 4.0  # the prior variance of the mean over the whole space
_CHOICE = 0.4  # the height of a choice's indicator, beside a number's range of 1
_RELEVANCE = 60.0  # of the active parameters together, before any is learnt
_FEWEST_ACTIVE = 5  # that share it: a small space is no rougher than a large one
_AMPLITUDE, _NUGGET = 1.0, 0.05
_PRIOR_WIDTH = 1.3  # the deviation of each hyperparameter's logarithm
_LONGEST_STEP = 0.8
_START_NUGGET = 0.1  # a start may lie on a peak that is too narrow for the kernel
_LEAST_VARIANCE = 1e-12


class Features:
    """A column in [0, 1] for each number or ordinal, and an indicator for each choice.

    An inactive number has its default, since its parent already tells such rows apart.
    """

    def __init__(self, space: ConfigurationSpace) -> None:
        # For each: the parameter, the choice or NaN, the value if inactive, and a factor.
        columns: list[tuple[int, float, float, float]] = []
        for index, parameter in enumerate(space.values()):
            default = parameter.to_vector(parameter.default_value)
            if parameter.size == 1:
                continue
            if isinstance(parameter, CategoricalHyperparameter):
                columns += [(index, choice, -1, _CHOICE) for choice in range(parameter.size)]
            else:
                is_number = isinstance(parameter, NumericalHyperparameter)
                columns.append((index, np.nan, default, 1 if is_number else 1 / parameter.size))
        owners, self._choices, self._inactive, self._factors = np.reshape(columns, (-1, 4)).T
        self.owners = owners.astype(int)

    def __call__(self, vectors: FloatMatrix) -> FloatMatrix:
        values = vectors[:, self.owners]
        values = np.where(np.isnan(values), self._inactive, values)
        return np.where(np.isnan(self._choices), values, values == self._choices) * self._factors


class GaussianProcess:
    """A Matérn 5/2 kernel with a relevance for each parameter, plus a nugget.

    The nugget is the part of a configuration's true score that its neighbours do not share.
    Call `place`, then `smooth` as often as needed, and then `fit`; after that it can `predict`.
    """

    def __init__(self, space: ConfigurationSpace) -> None:
        self._features = Features(space)
        self._parameters = len(space)
        self._logs = np.zeros(len(space) + 2)  # of the hyperparameters, over their prior medians

    def place(self, vectors: FloatMatrix, noise: Floats, is_start: Bools) -> None:
        """Set where the scores were measured, and the variance of each measurement."""
        features, owners = self._features(vectors), self._features.owners
        active = (~np.isnan(vectors[:, np.unique(owners)])).sum(axis=1).mean()
        factors = np.exp(self._logs)
        self._amplitude, self._nugget = factors[-2:] * (_AMPLITUDE, _NUGGET)
        self._scales = np.sqrt(factors[owners] * _RELEVANCE / max(active, _FEWEST_ACTIVE))
        self._points, self._noise = features * self._scales, noise
        correlation, self._slope = _matern(self._points, self._points)
        self._signal = self._amplitude * correlation
        own = self._nugget + _START_NUGGET * is_start + noise
        self._precision = _inverse(self._signal + _OFFSET + np.diag(own))

    def smooth(self, scores: Floats) -> Floats:
        """The posterior mean of the true scores, where they were measured."""
        return scores - self._noise * (self._precision @ scores)

    @property
    def covariance(self) -> FloatMatrix:
        """Of the true scores, where they were measured."""
        return np.diag(self._noise) - np.outer(self._noise, self._noise) * self._precision

    def fit(self, scores: Floats) -> None:
        """Take the scores, and move the next hyperparameters a step towards the most probable.

        The likelihood's gradient is a difference of two terms (their eq. 5.9). Dividing it by
        their size gives a step that needs no line search, like that of an EM algorithm.
        """
        self._weights = self._precision @ scores
        self._best = int(np.argmin(self._signal @ self._weights))
        explained = self._traces(np.outer(self._weights, self._weights))
        expected = self._traces(self._precision)
        gradient = (explained - expected) / 2 - self._logs / _PRIOR_WIDTH**2
        curvature = (abs(explained) + abs(expected)) / 6 + 1 / _PRIOR_WIDTH**2
        self._logs += np.clip(gradient / curvature, -_LONGEST_STEP, _LONGEST_STEP)

    def predict(self, vectors: FloatMatrix) -> tuple[Floats, Floats]:
        """The posterior mean, and the variance of the difference from the best point placed.

        A point's own variance would promise an improvement at the best point itself, and so fill
        the race with copies of it (Zhou, Ma and Blaschko 2023). Both leave the nugget out.
        """
        correlation, _ = _matern(self._features(vectors) * self._scales, self._points)
        signal = self._amplitude * correlation
        contrast = signal - self._signal[self._best]
        known = np.einsum("ij,ij->i", contrast @ self._precision, contrast)
        prior = 2 * (self._amplitude - signal[:, self._best])
        return (signal + _OFFSET) @ self._weights, np.maximum(prior - known, _LEAST_VARIANCE)

    def _traces(self, matrix: FloatMatrix) -> Floats:
        """tr(matrix · ∂K/∂θ), for the logarithm θ of each hyperparameter."""
        pulls, points = matrix * self._slope, self._points
        by_column = pulls.sum(axis=1) @ points**2 - np.einsum("ij,ij->j", pulls @ points, points)
        by_parameter = np.bincount(self._features.owners, by_column, self._parameters)
        variances = np.vdot(matrix, self._signal), self._nugget * matrix.trace()
        return np.concatenate([2 * self._amplitude * by_parameter, variances])


def _matern(first: FloatMatrix, second: FloatMatrix) -> tuple[FloatMatrix, FloatMatrix]:
    """The correlation of each pair of rows, and its derivative by their squared distance."""
    squares = -2 * first @ second.T
    squares += np.einsum("ij,ij->i", first, first)[:, None]
    squares += np.einsum("ij,ij->i", second, second)
    distances = np.sqrt(abs(squares))
    decay = np.exp(-distances)
    linear = (1 + distances) * decay
    return linear + squares * decay / 3, linear / -6


def _inverse(matrix: FloatMatrix) -> FloatMatrix:
    """Of a positive definite matrix."""
    factor, _ = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
    lower, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
    inverse: FloatMatrix = lower + lower.T - np.diag(lower.diagonal())
    return inverse
