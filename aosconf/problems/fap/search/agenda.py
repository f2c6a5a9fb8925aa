"""The transceivers that are due for a visit: first come, first served, and each at most once."""

import numpy as np

from aosconf.core.arrays import Bools, Ints
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct


class Agenda(Struct):
    is_due: Bools
    ring: Ints  # `size` of them, from `head` on
    head: int = 0
    size: int = 0
    in_turn: int = 0


def new_agenda(transceivers: int) -> Agenda:
    return Agenda(is_due=np.zeros(transceivers, bool), ring=np.zeros(transceivers, np.int64))


@kernel
def add(agenda: Agenda, t: int) -> None:
    if not agenda.is_due[t]:
        agenda.is_due[t] = True
        agenda.ring[_wrapped(agenda, agenda.head + agenda.size)] = t
        agenda.size += 1


@kernel
def add_in_turn(agenda: Agenda, count: int) -> None:
    """Add the next `count` of all transceivers, going round and round."""
    for _ in range(count):
        add(agenda, agenda.in_turn)
        agenda.in_turn = _wrapped(agenda, agenda.in_turn + 1)


@kernel
def take(agenda: Agenda) -> int:
    t = agenda.ring[agenda.head]
    agenda.is_due[t] = False
    agenda.head = _wrapped(agenda, agenda.head + 1)
    agenda.size -= 1
    return t


@kernel
def _wrapped(agenda: Agenda, k: int) -> int:
    return k if k < agenda.ring.size else k - agenda.ring.size
