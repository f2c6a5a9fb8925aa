"""The default local search: `guided`, with the deep runs of `anneal` in between.

The first is at its best where penalties differ widely, and the second on large networks, which
fall into order only under slow cooling. Where the costs are ratings of interference, as in the two
GSM formats, `guided` adds nothing, and is left out.
"""

from typing import Any

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.search.anneal import (
    Annealer,
    anneal,
    cool,
    learn_from,
    new_annealer,
    plan_run,
    schedule_for,
)
from aosconf.problems.fap.search.guided import Guide, new_guide, search
from aosconf.problems.fap.table import footprint_starts

# Weights take several times the memory of the annealer's table, and each thread has its own.
_MOST_ENTRIES = 5_000_000


class _Both(Struct):
    annealer: Annealer
    guide: Guide


def auto(
    problem: Fap, rng: Rng, steps: int, base: int, memory: float, sample: int, **of_anneal: Any
) -> LocalSearch:
    """`anneal`, with `guided` in place of its short annealings on a `.ctr` network that is not
    huge."""
    entries = footprint_starts(problem.network)[-1] + problem.dimension * problem.alphabet
    has_whole_penalties = problem.decimals == 0
    if not has_whole_penalties or entries > _MOST_ENTRIES:
        return anneal(problem, rng, **of_anneal)
    annealer = new_annealer(problem, rng, schedule_for(problem, rng, **of_anneal))
    guide = new_guide(problem, rng, steps, base, memory, sample)
    return bind(_search, _Both(annealer=annealer, guide=guide))


@kernel
def _search(s: _Both, plan: Ints, turn: Turn) -> bool:
    if turn.is_new:
        plan_run(s.annealer, turn)
    if s.annealer.schedule.is_deep:
        return cool(s.annealer, plan, turn)
    is_over = search(s.guide, plan, turn)
    if is_over:
        learn_from(s.annealer, plan, s.guide.best)
    return is_over
