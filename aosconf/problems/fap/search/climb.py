"""Hill climbing over parts of the network, in random order, until none can be improved."""

from collections.abc import Callable

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng, shuffle
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import LocalSearch, Turn
from aosconf.problems.fap.lists import Lists, listed
from aosconf.problems.fap.search.watch import Watch, catch_up
from aosconf.problems.fap.table import save

_PARTS_PER_CALL = 1000


class _Climber(Struct):
    watch: Watch
    rng: Rng
    parts: Lists
    improve: Callable[[int], None]
    checked: Ints
    order: Ints
    place: int = 0
    clean: int = 0  # how many parts in a row needed no work


def climber(
    watch: Watch, rng: Rng, parts: Lists, improve: Callable[[int], None], checked: Ints
) -> LocalSearch:
    """`improve(k)` makes an improving move in part k of the transceivers, if there is one.
    checked[k] is kept at the watch's clock from before the last such call."""
    order = np.arange(checked.size)
    state = _Climber(
        watch=watch, rng=rng, parts=parts, improve=improve, checked=checked, order=order
    )
    return bind(_climb, state)


@kernel
def _climb(s: _Climber, plan: Ints, turn: Turn) -> bool:
    watch, work = s.watch, 0
    if turn.is_new:
        catch_up(watch, plan)
        shuffle(s.rng, s.order)
        s.clean = 0
    while s.clean < s.order.size and work < _PARTS_PER_CALL:
        part = s.order[s.place]
        s.place = (s.place + 1) % s.order.size
        touched = 0
        for t in listed(s.parts, part):
            touched = max(touched, watch.touched[watch.table.network.group[t]])
        if s.checked[part] < touched:
            clock = watch.clock
            s.improve(part)
            s.checked[part] = clock
            s.clean = 0
            work += 1
        else:
            s.clean += 1
    save(watch.table, plan)
    return s.clean == s.order.size
