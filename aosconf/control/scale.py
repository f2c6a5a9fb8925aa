"""How the draws of a controller map to the values of a numeric knob."""

import math
from dataclasses import dataclass
from typing import Self

from aosconf.control.declaration import KnobSpec
from aosconf.core.parameters import Config


@dataclass(frozen=True)
class Scale:
    """Draws from 0 to 1 cover the values from `first` to `last`, evenly or in equal ratios."""

    first: float
    last: float
    is_log: bool

    @classmethod
    def of(cls, spec: KnobSpec, config: Config) -> Self:
        """The range that a knob's own parameters give it."""
        low, high = config.get("low", spec.bounds[0]), config.get("high", spec.bounds[1])
        # Half a unit more at each end gives the first and last whole numbers their fair share.
        margin = 0.5 * spec.is_integer
        return cls(low - margin, high + margin, spec.is_log(config))

    @property
    def origin(self) -> float:
        return self._position(self.first)

    @property
    def width(self) -> float:
        return self._position(self.last) - self.origin

    def draw_for(self, value: float) -> float:
        """The draw that gives the value of the range nearest to `value`."""
        nearest = min(max(value, self.first), self.last)
        return (self._position(nearest) - self.origin) / self.width if self.width else 0.0

    def _position(self, value: float) -> float:
        return math.log(value) if self.is_log else value
