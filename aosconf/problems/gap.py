"""The gap of a cost, which a campaign's objective and its report have in common."""

from typing import TypeVar

from aosconf.core.arrays import Floats

_Costs = TypeVar("_Costs", float, Floats)


def relative_gap(cost: _Costs, reference: float) -> _Costs:
    """(cost − reference) / |reference|, or the plain difference if the reference is 0."""
    return (cost - reference) / (abs(reference) or 1)
