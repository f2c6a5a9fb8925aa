"""The configurations that have entered the race."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from ConfigSpace import Configuration

from aosconf.core.arrays import FloatMatrix
from aosconf.space.configspace import values_of


class Point(Configuration):
    """A configuration that hashes and compares by a stored key, not by printing itself."""

    def __init__(self, original: Configuration) -> None:
        space, vector = original.config_space, original.get_array()
        super().__init__(space, vector=vector)
        active = (space.at[index] for index in np.flatnonzero(~np.isnan(vector)).tolist())
        self._values: dict[str, Any] = values_of({name: original[name] for name in active})
        self.key = repr(self._values)

    @classmethod
    def of(cls, configuration: Configuration) -> "Point":
        return configuration if isinstance(configuration, Point) else cls(configuration)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and self.key == other.key


@dataclass
class Contender:
    point: Point
    asked: int = 0
    told: int = 0
    total_cost: float = 0.0
    is_exact: bool = True  # whether no run has failed or been capped


class Contenders:
    """They are numbered from 0 as they enter, and the starts come first."""

    def __init__(self, starts: Iterable[Configuration]) -> None:
        self._entered: list[Contender] = []
        self._numbers: dict[Point, int] = {}
        for start in starts:
            self.number_of(start)
        self.starts = len(self)

    def __len__(self) -> int:
        return len(self._entered)

    def __getitem__(self, number: int) -> Contender:
        return self._entered[number]

    def number_of(self, configuration: Configuration) -> int:
        """A configuration that is new enters here."""
        point = Point.of(configuration)
        number = self._numbers.setdefault(point, len(self))
        if number == len(self):
            self._entered.append(Contender(point))
        return number

    def vectors(self, numbers: Iterable[int]) -> FloatMatrix:
        return np.array([self[number].point.get_array() for number in numbers])
