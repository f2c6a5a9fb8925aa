"""Finished runs, as columns."""

from dataclasses import dataclass

import numpy as np

from aosconf.core.arrays import Bools, Floats, Ints

RUN = np.dtype(
    [
        ("contender", int),
        ("instance", int),
        ("block", int),
        ("cost", float),
        ("failed", bool),
        ("capped", bool),
    ]
)


@dataclass(frozen=True)
class Runs:
    """A block is an instance with a seed. The labels of each kind run from 0, without gaps."""

    contenders: Ints
    instances: Ints
    blocks: Ints
    costs: Floats
    failed: Bools

    @classmethod
    def of(cls, rows: np.ndarray) -> "Runs":
        """From an array of `RUN`. Labels keep their order."""
        contenders, instances, blocks = (
            renumbered(rows[name]) for name in ("contender", "instance", "block")
        )
        return cls(contenders, instances, blocks, rows["cost"], rows["failed"])


def renumbered(labels: Ints) -> Ints:
    return np.unique(labels, return_inverse=True)[1]


def means_by(labels: Ints, values: Floats) -> Floats:
    """The mean value of each label."""
    return np.bincount(labels, values) / np.bincount(labels)
