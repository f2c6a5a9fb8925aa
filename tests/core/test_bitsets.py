import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from aosconf.core.bitsets import SPAN, at_most, count_bits
from aosconf.core.jit import kernel


@kernel
def compare(x, i, y, j, level):
    return at_most(x, i, y, j, level)


@kernel
def size_of(word):
    return count_bits(word)


def test_a_bit_is_set_for_each_difference_up_to_the_level():
    x, y = np.array([99, 5, 6, 7, -9, 20, 0, 7, 6]), np.array([99, 99] + [2] * SPAN)
    assert compare(x, 1, y, 2, 4) == 0b10101011


@given(st.sets(st.integers(0, 63)))
def test_a_set_is_counted_even_if_it_holds_the_sign_bit(members):
    word = np.uint64(sum(1 << member for member in members)).astype(np.int64)
    assert size_of(word) == len(members)
