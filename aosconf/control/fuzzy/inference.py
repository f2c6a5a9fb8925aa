"""Mamdani inference: min for AND and for implication, max to aggregate, then the centroid.

All terms are triangles that reach 0 at their neighbours' centres. PM-IN has seven on [0, 1], and
the other inputs have three. The output has eleven, numbered -5 to 5 and centred 0.09 apart.
"""

from aosconf.core.arrays import Floats
from aosconf.core.floats import fill
from aosconf.core.jit import kernel

LOW, MEDIUM, HIGH = range(3)
VALUE_TERMS = 7
OUTPUT_TERMS = 11
_LARGEST_TERM = 5
_SPACING = 0.09
_SLICES = 100  # between two centres, for the centroid


@kernel
def membership(x: float, term: int, terms: int) -> float:
    return max(0.0, 1 - abs(x * (terms - 1) - term))


@kernel
def rule(base: int, value: int, improvement: int, third: int, uses_variance: bool) -> int:
    """The output term of rule base `base`, which pulls PM-IN towards its own term of that number.

    The third input is VAR in FUZZY-A and BEST-PM-IN in FUZZY-B.
    """
    towards = int(base > value) - int(base < value)
    if improvement == HIGH:
        return 0
    if improvement == MEDIUM:
        return towards
    if value != base:
        return towards * min(_LARGEST_TERM, abs(base - value) + 1)
    if uses_variance:
        return -1 if third == HIGH else 1
    if third == MEDIUM:
        return int(base < 3) - int(base > 3)
    return -1 if third == LOW else 1


@kernel
def infer(
    base: int, value: float, improvement: float, third: float, uses_variance: bool, heights: Floats
) -> float:
    """PM-OUT, the change of the value. `heights` is room for each output term's activation."""
    fill(heights, 0.0)
    for t in range(VALUE_TERMS):
        for i in range(3):
            strength = min(membership(value, t, VALUE_TERMS), membership(improvement, i, 3))
            for j in range(3):
                # Only these rules name the third input; the others hold whatever it is.
                named = t == base and i == LOW
                fired = min(strength, membership(third, j, 3)) if named else strength
                output = rule(base, t, i, j, uses_variance) + _LARGEST_TERM
                heights[output] = max(heights[output], fired)
    return _centroid(heights)


@kernel
def _centroid(heights: Floats) -> float:
    area = moment = 0.0
    for term in range(OUTPUT_TERMS - 1):
        left, right = heights[term], heights[term + 1]
        if left or right:
            for piece in range(_SLICES):
                x = (piece + 0.5) / _SLICES
                height = max(min(left, 1 - x), min(right, x))
                area += height
                moment += height * (term - _LARGEST_TERM + x)
    return _SPACING * moment / area
