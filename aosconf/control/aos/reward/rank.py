"""Rewards from the ranks in the window. Rank r weighs D^r·(W − r), and the best comes first."""

from aosconf.control.aos import equation
from aosconf.control.aos.memory import Memory
from aosconf.control.aos.reward.family import REWARDS, WINDOW
from aosconf.core.arrays import Floats
from aosconf.core.components import Settings
from aosconf.core.floats import divide, fill, total
from aosconf.core.jit import kernel
from aosconf.core.parameters import Integer, Real

DECAY = Real("decay", 0.5, "D: the fall in weight from rank to rank.", valid=(0, 1), tune=(0, 1))
FIRST_RANK = Integer(
    "first_rank",
    0,
    "The rank of the best: 0 in the authors' code, and 1 in eq. 11, where the last weighs nothing.",
    valid=(0, 1),
    tune=(0, 1),
)

_NEGLIGIBLE = 1e-150  # smaller weights would make slow, subnormal products


@REWARDS.add(WINDOW, DECAY, FIRST_RANK, source=equation(10))
@kernel
def area_under_curve(p: Settings, memory: Memory, reward: Floats) -> None:
    """The area under a walk down the ranks: up for its own entries, right for the others."""
    tail, owners = _tail_weights(memory, p.decay, p.first_rank), memory.owners
    # An operator's walk is brought up to date only at its own entries; `left` is the weight that
    # was still to come when it last was.
    height, left, tied = memory.per_operator[0], memory.per_operator[1], memory.per_operator[2]
    for op in range(reward.size):
        reward[op] = height[op] = left[op] = tied[op] = 0
    first = 0
    while first < memory.held:
        end = _end_of_tie(memory, first)
        group = tail[first] - tail[end]
        for rank in range(first, end):
            tied[owners[rank]] += 1
        for rank in range(first, end):
            op = owners[rank]
            if tied[op]:
                up = group if tied[op] == end - first else group * tied[op] / (end - first)
                flat = height[op] * (left[op] - tail[first])
                reward[op] += flat + (height[op] + up / 2) * (group - up)
                height[op], left[op], tied[op] = height[op] + up, tail[end], 0
        first = end
    for op in range(reward.size):
        reward[op] += height[op] * (left[op] - tail[memory.held])
        if memory.lengths[op] == memory.held > 0:
            reward[op] = 1
    divide(reward, total(reward))


@REWARDS.add(WINDOW, DECAY, FIRST_RANK, source=equation(11))
@kernel
def sum_of_ranks(p: Settings, memory: Memory, reward: Floats) -> None:
    """Its entries' share of the weights of all ranks."""
    tail = _tail_weights(memory, p.decay, p.first_rank)
    fill(reward, 0.0)
    first = 0
    while first < memory.held:
        end = _end_of_tie(memory, first)
        for rank in range(first, end):
            reward[memory.owners[rank]] += (tail[first] - tail[end]) / (end - first)
        first = end
    divide(reward, total(reward))


@kernel
def _tail_weights(memory: Memory, decay: float, first_rank: int) -> Floats:
    """For each rank, its weight and that of all after it. They are worked out once in a run.

    They leave out the common factor D^first_rank, so that D = 0 still weighs the best.
    """
    tail = memory.per_rank
    if tail[0] == 0:
        for place in range(memory.capacity - 1, -1, -1):
            power, after = decay ** float(place), memory.capacity - (place + first_rank)
            tail[place] = tail[place + 1] + (power > _NEGLIGIBLE) * power * after
    return tail


@kernel
def _end_of_tie(memory: Memory, first: int) -> int:
    end = first + 1
    while end < memory.held and memory.ranked[end] == memory.ranked[first]:
        end += 1
    return end
