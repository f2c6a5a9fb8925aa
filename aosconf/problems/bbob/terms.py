"""The sums that several functions share."""

from aosconf.core.jit import kernel
from aosconf.core.vectormath import Block, Lanes, cos_turns, lanewise, maximum
from aosconf.problems.bbob.constants import BOX


@kernel
def squares(z: Block, first: int) -> Lanes:
    """Σ z_i², from coordinate `first` on."""
    total = 0.0
    for i in range(first, z.size):
        total += square(z[i])
    return total


@kernel
def ripples(z: Block) -> Lanes:
    """Rastrigin's 10 (D - Σ cos 2πz_i)."""
    total = 0.0
    for i in range(z.size):
        total += 1 - cos_turns(z[i])
    # 10 * total would be fused with the caller's sum or not, and so rounded, as LLVM chooses.
    return 8 * total + 2 * total


@kernel
def penalty(x: Block) -> Lanes:
    """f_pen(x): the squared distance from the box."""
    total = 0.0
    for i in range(x.size):
        total += square(maximum(abs(x[i]) - BOX, 0))
    return total


@lanewise
def valley(z: Lanes, following: Lanes) -> Lanes:
    """Rosenbrock's term for two neighbouring coordinates."""
    return 100 * square(z * z - following) + square(z - 1)


@lanewise
def square(x: Lanes) -> Lanes:
    return x * x
