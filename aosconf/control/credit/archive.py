"""The non-dominated solutions of a run so far, with which credits compare an offspring."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from aosconf.core.arrays import Bools, FloatMatrix, Floats
from aosconf.core.pareto import is_nondominated, spread_out

SIZE = 100  # to which it is thinned, whenever it has grown to twice that


@dataclass(frozen=True)
class Archive:
    costs: FloatMatrix
    origins: dict[str, Floats]  # the value of each knob that made each member, or NaN

    @classmethod
    def empty(cls, knobs: Iterable[str]) -> Self:
        return cls(np.empty((0, 0)), dict.fromkeys(knobs, np.empty(0)))

    def joined_by(self, costs: FloatMatrix, values: Mapping[str, Floats]) -> tuple[Self, Bools]:
        """The archive after new solutions, and which of those have entered it."""
        pool = np.vstack([self.costs, costs]) if len(self.costs) else costs
        unknown = np.full(len(costs), np.nan)
        stays = np.asarray(np.isfinite(pool).all(axis=1))
        stays[stays] = is_nondominated(pool[stays])
        if len(kept := np.flatnonzero(stays)) > 2 * SIZE:
            kept = kept[spread_out(pool[kept], SIZE)]
        origins = {
            name: np.concatenate([known, values.get(name, unknown)])[kept]
            for name, known in self.origins.items()
        }
        return type(self)(pool[kept], origins), stays[len(self.costs) :]
