"""A space with irace's rounded reals, dependent ranges or computed tests."""

from collections.abc import Mapping
from typing import Any

import ConfigSpace as cs
import numpy as np
from ConfigSpace.read_and_write.dictionary import HYPERPARAMETER_ENCODERS

from aosconf.core.errors import InputError
from aosconf.space.formats.irace.computed import (
    PLACES,
    ComputedCondition,
    ComputedForbidden,
    RoundedFloat,
    values_in_r,
)
from aosconf.space.formats.irace.evaluation import evaluate
from aosconf.space.formats.irace.ranges import Range

_LEAST_BATCH, _MOST_BATCHES = 64, 1000
_ENCODERS = {
    RoundedFloat: HYPERPARAMETER_ENCODERS[cs.UniformFloatHyperparameter],
    ComputedCondition: ("R", lambda test, _: test.to_dict()),
    ComputedForbidden: ("R", lambda test, _: test.to_dict()),
}


class IraceSpace(cs.ConfigurationSpace):
    """A parameter with a dependent range has fixed bounds that hold every value it may take.

    A forbidden clause keeps it within its range, and `settle` moves it there.
    """

    def __init__(self, name: str, ranges: Mapping[str, Range]) -> None:
        super().__init__(name=name, seed=0)
        self.ranges = dict(ranges)

    def settle(self, vectors: np.ndarray, anew: bool = False) -> np.ndarray:
        """Rows with NaN for what is inactive, and with each value within its dependent range.

        A value outside it takes the place there that it had between its fixed bounds. With
        `anew`, every value does, so that uniform draws stay uniform, as irace's are.
        """
        columns = np.array(vectors.T, order="C")
        for row, (name, hyperparameter) in zip(columns, self.items(), strict=True):
            for condition in self.parent_conditions_of[name]:  # parents come first
                row[~condition.satisfied_by_vector_array(columns)] = np.nan
            if name in self.ranges:
                self._confine(hyperparameter, row, columns, anew)
        return columns.T

    def sample_configuration(self, size: int | None = None) -> Any:
        wanted = 1 if size is None else size
        count, kept = max(wanted, _LEAST_BATCH), list[np.ndarray]()
        for _ in range(_MOST_BATCHES):
            draws = [
                self.random.random(count)
                if name in self.ranges
                else hyperparameter.sample_vector(count, seed=self.random)
                for name, hyperparameter in self.items()
            ]
            vectors = self.settle(np.array(draws).T, anew=True)
            for clause in self.forbidden_clauses:
                vectors = vectors[~clause.is_forbidden_vector_array(vectors.T)]
            kept.extend(vectors)
            if len(kept) >= wanted:
                samples = [cs.Configuration(self, vector=v.copy()) for v in kept[:wanted]]
                return samples[0] if wanted == 1 else samples
        raise InputError(f"the space {self.name} forbids nearly every configuration. Forbid less.")

    def to_serialized_dict(self, encoders: Mapping[type, Any] | None = None) -> dict[str, Any]:
        serialized: dict[str, Any] = super().to_serialized_dict(_ENCODERS | dict(encoders or {}))
        return serialized

    def _confine(self, subject: Any, row: np.ndarray, columns: np.ndarray, anew: bool) -> None:
        allowed = self.ranges[subject.name]
        others = {n: values_in_r(self[n], columns[self.index_of[n]]) for n in allowed.names}
        low, high = (evaluate(bound, others).numbers for bound in allowed.bounds)
        if allowed.whole:
            placed = np.minimum(np.floor(low + row * (high + 1 - low)), high)
        else:
            unit = 10.0 ** -subject.meta.get("digits", PLACES)
            inside = np.ceil(np.round(low / unit, 3)), np.floor(np.round(high / unit, 3))
            placed = np.clip(low + row * (high - low), inside[0] * unit, inside[1] * unit)
        values = values_in_r(subject, row).data
        moves = np.isfinite(placed) & (anew | (values < low) | (values > high))
        row[moves] = subject.to_vector(np.clip(placed[moves], subject.lower, subject.upper))
