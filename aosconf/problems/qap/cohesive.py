"""Cohesive merging: a compact area from one parent, and the rest from the other."""

import numpy as np

from aosconf.core.arrays import Bools, Floats, IntMatrix, Ints
from aosconf.core.copying import copy_row
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer
from aosconf.core.rng import Rng, below, shuffle
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Crossover, Evaluate
from aosconf.problems.qap.model import Qap

PIVOTS = Integer(
    "cohesive.pivots",
    4,
    "The random locations that are tried as the area's centre. The cheapest child is taken.",
    valid=(1, 1000),
    tune=(1, 100),
    log=True,
)


class _Merger(Struct):
    rng: Rng
    evaluate: Evaluate
    pivots: int
    ranks: IntMatrix  # [pivot, l]: how many locations are nearer to the pivot than l
    trial: Ints
    is_taken: Bools  # by location
    homeless: Ints


def merger(problem: Qap, rng: Rng, pivots: int) -> Crossover:
    n, apart = problem.dimension, problem.b + problem.b.T
    np.fill_diagonal(apart, apart.min() - 1)
    state = _Merger(
        rng=rng,
        evaluate=problem.evaluator(),
        pivots=pivots,
        ranks=np.ascontiguousarray(apart.argsort(kind="stable").argsort()),
        trial=np.zeros(n, np.int64),
        is_taken=np.zeros(n, bool),
        homeless=np.zeros(n, np.int64),
    )
    return bind(_best_merge, state)


@kernel
def _best_merge(s: _Merger, first: Ints, second: Ints, knobs: Floats, child: Ints) -> None:
    least = 0
    for k in range(s.pivots):
        _merge(s, first, second, s.ranks[below(s.rng, child.size)])
        cost = s.evaluate(s.trial)
        if k == 0 or cost < least:
            least = cost
            copy_row(s.trial, child)


@kernel
def _merge(s: _Merger, first: Ints, second: Ints, rank: Ints) -> None:
    """The nearer half of the locations hold what they do in the first parent, and the others what
    they do in the second, unless that is placed already. The rest go at random."""
    trial, half, left = s.trial, first.size // 2, 0
    for location in range(trial.size):
        s.is_taken[location] = False
    for i in range(trial.size):
        if rank[first[i]] < half or rank[second[i]] >= half:
            trial[i] = first[i] if rank[first[i]] < half else second[i]
            s.is_taken[trial[i]] = True
        else:
            s.homeless[left] = i
            left += 1
    shuffle(s.rng, s.homeless[:left])
    for location in range(trial.size):
        if not s.is_taken[location]:
            left -= 1
            trial[s.homeless[left]] = location
