"""Neighbours of many configurations at once, in ConfigSpace's vector form (NaN if inactive)."""

import numpy as np
from ConfigSpace import CategoricalHyperparameter, ConfigurationSpace
from ConfigSpace.hyperparameters import IntegerHyperparameter, NumericalHyperparameter

from aosconf.core.arrays import FloatMatrix, Floats
from aosconf.space.formats.irace.space import IraceSpace

_STEPS = (0.02, 0.4)  # the range of a move's standard deviation, in a parameter's unit range
_MOST_MOVES = 3.0  # the mean number of parameters that one mutation changes, at most


class Variation:
    def __init__(self, space: ConfigurationSpace, rng: np.random.Generator) -> None:
        self._space = space
        self._rng = rng
        parameters = list(space.values())
        self._defaults = np.array([p.to_vector(p.default_value) for p in parameters], dtype=float)
        self._is_numeric = np.array([isinstance(p, NumericalHyperparameter) for p in parameters])
        self._is_nominal = np.array([isinstance(p, CategoricalHyperparameter) for p in parameters])
        self._is_free = np.array([p.size > 1 for p in parameters])
        self._levels = np.where(self._is_numeric, 1, [p.size for p in parameters])
        self._branch = np.array([space.index_of[self._root(name)] for name in space])
        self._settling = [  # the parameters that may be inactive or need rounding, parents first
            (index, parameter, space.parent_conditions_of[parameter.name])
            for index, parameter in enumerate(parameters)
            if space.parent_conditions_of[parameter.name]
            or isinstance(parameter, IntegerHyperparameter)
        ]

    def fallback(self, best_first: FloatMatrix) -> Floats:
        """For each parameter, its value in the best configuration that has it, or its default."""
        rows = np.vstack([best_first, self._defaults])
        return rows[np.argmax(~np.isnan(rows), axis=0), np.arange(rows.shape[1])]

    def uniform(self, count: int) -> FloatMatrix:
        """Rows with a value for every parameter, active or not, for `mutate` to start from."""
        draws = self._rng.random((count, self._levels.size))
        return np.where(self._is_numeric, draws, np.floor(draws * self._levels))

    def cross(self, first: FloatMatrix, second: FloatMatrix) -> FloatMatrix:
        """Take each unconditional parameter, with all below it, from either parent."""
        return np.where((self._rng.random(first.shape) < 0.5)[:, self._branch], first, second)

    def blend(self, vectors: FloatMatrix, leaders: FloatMatrix) -> FloatMatrix:
        """Move the numbers of each row to a random weighted mean of theirs and the leaders'.

        Under noise, the mean of good points tends to be better than any one of them.
        """
        weights = self._rng.exponential(size=(len(vectors), len(leaders)))
        terms = np.stack([np.nan_to_num(leaders), ~np.isnan(leaders)])
        sums, shares = np.einsum("rl,tlp->trp", weights, terms)  # BLAS's rounding may vary
        means = (vectors + sums) / (1 + shares)
        return np.where(self._is_numeric, means, vectors)

    def mutate(self, vectors: FloatMatrix, fallback: Floats) -> FloatMatrix:
        """Change a few parameters of each row. Those that come to life start from `fallback`."""
        rng, shape = self._rng, vectors.shape
        is_active = ~np.isnan(vectors)
        movable = is_active & self._is_free
        rate = rng.uniform(0, _MOST_MOVES - 1, (shape[0], 1)) / np.maximum(
            movable.sum(axis=1, keepdims=True), 1
        )
        draws = rng.random(shape)
        moves = (draws < rate) & self._is_free
        moves[np.arange(shape[0]), np.argmax(movable * draws, axis=1)] = True  # at least one
        mutants = np.where(is_active, vectors, fallback)
        rows, columns = np.nonzero(moves & self._is_free)
        mutants[rows, columns] = self._moved(mutants[rows, columns], columns)
        return self._deactivate(mutants)

    def is_allowed(self, vectors: FloatMatrix) -> np.ndarray:
        allowed = np.ones(len(vectors), dtype=bool)
        for clause in self._space.forbidden_clauses:
            allowed &= ~clause.is_forbidden_vector_array(vectors.T)
        return allowed

    def _moved(self, values: Floats, columns: np.ndarray) -> Floats:
        rng, count, levels = self._rng, values.size, self._levels[columns]
        low, high = np.log(_STEPS)
        steps = np.exp(rng.uniform(low, high, count)) * rng.standard_normal(count)
        numeric = abs((values + steps + 1) % 2 - 1)  # reflected: clipped ones stick to bounds
        nominal = (values + 1 + np.floor(rng.random(count) * (levels - 1))) % levels
        ordinal = np.clip(values + np.sign(steps) * np.ceil(abs(steps) * levels), 0, levels - 1)
        kinds = [self._is_numeric[columns], self._is_nominal[columns]]
        return np.select(kinds, [numeric, nominal], ordinal)

    def _deactivate(self, vectors: FloatMatrix) -> FloatMatrix:
        if isinstance(self._space, IraceSpace):  # into ranges such as (1, "ants")
            vectors = self._space.settle(vectors)
        columns = np.ascontiguousarray(vectors.T)
        for index, parameter, conditions in self._settling:
            column = columns[index]
            for condition in conditions:
                column[~condition.satisfied_by_vector_array(columns)] = np.nan
            if isinstance(parameter, IntegerHyperparameter) and (active := ~np.isnan(column)).any():
                column[active] = parameter.to_vector(parameter.to_value(column[active]))
        return columns.T

    def _root(self, name: str) -> str:
        parents = self._space.parents_of[name]
        return self._root(parents[0].name) if parents else name
