"""A QAP's solution, as QAPLIB's .sln or a bare permutation."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from aosconf.core.errors import InputError
from aosconf.core.textfile import MEGABYTE
from aosconf.problems.numbers import read_integers
from aosconf.problems.qap.model import MOST_FACILITIES, Qap

# Of a solution's file, and of an instance's.
LARGEST_FILE, MOST_NUMBERS = 64 * MEGABYTE, 4 + 2 * MOST_FACILITIES**2


@dataclass(frozen=True)
class Solution:
    cost: int  # worked out, whatever the file states
    stated: int | None = None
    is_inverse: bool = False  # the file gives each location its facility


def read_solution(problem: Qap, path: Path) -> Solution:
    """A permutation from 0 or from 1: alone, or after n, its cost, or both as in a .sln.

    A .sln may hold the inverse permutation, which shows in the cost that it states.
    """
    lines = [line for _, line in read_integers(path, LARGEST_FILE, MOST_NUMBERS)]
    numbers, n = [number for line in lines for number in line], problem.dimension
    stated = None
    if len(numbers) == n + 2 and numbers[0] == n:
        _, stated, *numbers = numbers
    elif len(numbers) == n + 1 and not _could_be_longer_permutation(lines, numbers):
        first, *numbers = numbers
        stated = None if first == n else first
    if len(numbers) != n:
        raise InputError(
            f"{path}: holds {len(numbers)} numbers, but {problem.name} needs a permutation of {n}, "
            f"alone or after the size {n} and a cost."
        )
    base = int(0 not in numbers)
    if missing := set(range(base, n + base)) - set(numbers):
        raise InputError(
            f"{path}: not a permutation of {base} to {n + base - 1}: {min(missing)} is missing."
        )
    p = np.array(numbers) - base
    cost = problem.cost(p)
    if stated not in (None, cost) and problem.cost(np.argsort(p)) == stated:
        return Solution(stated, stated, is_inverse=True)
    return Solution(cost, stated)


def _could_be_longer_permutation(lines: list[list[int]], numbers: list[int]) -> bool:
    """As the solution of another instance would be. A first line of its own tells them apart."""
    stands_apart = len(lines[0]) == 1 < len(lines[1])
    is_permutation = len(set(numbers)) == len(numbers) == 1 + max(numbers) - min(numbers)
    return is_permutation and min(numbers) in (0, 1) and not stands_apart
