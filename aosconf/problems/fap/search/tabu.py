"""One-move tabu search over the transceivers in conflict."""

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, below
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.fap.lists import listed
from aosconf.problems.fap.network import MOST_COST
from aosconf.problems.fap.problem import Fap
from aosconf.problems.fap.search.watch import Watch, alternative, catch_up, new_watch, shift
from aosconf.problems.fap.table import cost_at, save

_JITTER = 10  # a tenure grows by a random number of steps below this
_VISITS_PER_CALL = 1_000_000


class _Tabu(Struct):
    watch: Watch
    rng: Rng
    until: Ints  # laid out as the table: the step from which a group may return to a channel
    patience: int
    tenure: float
    step: int = 0
    # The run in progress.
    best: int = 0
    best_step: int = 0


def tabu(problem: Fap, rng: Rng, patience: int, tenure: float) -> LocalSearch:
    """One-move tabu search over the transceivers in conflict."""
    watch = new_watch(problem.network)
    until = np.zeros_like(watch.table.cost)
    return bind(_search, _Tabu(watch=watch, rng=rng, until=until, patience=patience, tenure=tenure))


@kernel
def _search(s: _Tabu, plan: Ints, turn: Turn) -> bool:
    table = s.watch.table
    if turn.is_new:
        catch_up(s.watch, plan)
        s.step += int(s.tenure * plan.size) + _JITTER  # all that was tabu expires
        s.best, s.best_step = table.total, s.step
    for _ in range(1 + _VISITS_PER_CALL // plan.size):
        if s.best == 0 or s.step - s.best_step >= s.patience:
            return True
        _step(s)
        if table.total < s.best:
            s.best, s.best_step = table.total, s.step
            save(table, plan)
    return False


@kernel
def _step(s: _Tabu) -> None:
    """Make the best move that is not tabu, or that gives a new best plan. Ties break at random."""
    table, network = s.watch.table, s.watch.table.network
    s.step += 1
    least, mover, target, ties, conflicts = MOST_COST, 0, 0, 0, 0
    for t, current in enumerate(table.plan):
        paid = cost_at(table, t, current)
        conflicts += paid > 0
        if paid == 0 or alternative(s.watch, t) - paid > least:
            continue
        for channel in listed(network.allowed, network.group[t]):
            change = cost_at(table, t, channel) - paid
            if change > least or channel == current:
                continue
            if s.until[table.row[t] + channel] <= s.step or table.total + change < s.best:
                ties = ties + 1 if change == least else 1
                least = change
                if below(s.rng, ties) == 0:
                    mover, target = t, channel
    if ties:
        tenure = int(s.tenure * conflicts) + below(s.rng, _JITTER)
        s.until[table.row[mover] + table.plan[mover]] = s.step + 1 + tenure
        shift(s.watch, mover, target)
