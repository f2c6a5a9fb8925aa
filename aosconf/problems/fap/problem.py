"""A frequency assignment problem, as the rest of the toolkit sees it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from aosconf.core.arrays import Ints
from aosconf.core.errors import InputError
from aosconf.core.jit import kernel
from aosconf.core.rng import Rng
from aosconf.core.struct import Struct, bind
from aosconf.problems.discrete import Evaluate, Randomise
from aosconf.problems.fap.lists import Lists
from aosconf.problems.fap.network import MOST_COST, Network, any_channel, plan_cost

NOTHING_HARD = MOST_COST + 1


@dataclass(frozen=True, kw_only=True)
class Fap:
    """A gene is a transceiver's channel, counted from `lowest`."""

    name: str
    network: Network
    sectors: Lists  # their transceivers, with twins side by side
    lowest: int = 0
    decimals: int = 0  # the network counts costs in units of 10^−decimals
    hard: int = NOTHING_HARD  # the penalty of a broken hard constraint; all others sum to less
    optimum: float | None = None
    family: str = "fap"

    @property
    def dimension(self) -> int:
        return self.network.group.size

    @property
    def alphabet(self) -> int:
        return self.network.channels

    @property
    def unit(self) -> float:
        return 10.0**-self.decimals

    @property
    def precision(self) -> float | None:
        return None if self.optimum is None else 0

    def randomiser(self, rng: Rng) -> Randomise:
        return bind(_randomise, _Randomiser(network=self.network, rng=rng))

    def evaluator(self) -> Evaluate:
        return bind(plan_cost, self.network)

    def decode(self, genes: Ints) -> list[int]:
        return [gene + self.lowest for gene in genes.tolist()]

    def cost(self, solution: Any) -> float:
        total = int(plan_cost(self.network, self._encode(solution)))
        return total / 10**self.decimals if self.decimals else total

    def _encode(self, solution: Any) -> Ints:
        genes = np.array(solution, dtype=float).ravel() - self.lowest
        if genes.size != self.dimension:
            raise InputError(f"a solution has {self.dimension} numbers, not {genes.size}.")
        allowed = self.network.allowed
        for t, g in enumerate(self.network.group):
            choices = allowed.items[allowed.start[g] : allowed.start[g + 1]]
            if genes[t] not in choices:
                raise InputError(
                    f"number {t + 1} is {genes[t] + self.lowest:g}, but that transceiver "
                    f"may use only the channels {_spell(choices + self.lowest)}."
                )
        return genes.astype(np.int64)


def _spell(channels: Ints) -> str:
    """Such as `1 to 4, 7`."""
    runs = np.split(channels, np.flatnonzero(np.diff(channels) > 1) + 1)
    return ", ".join(f"{run[0]}" + f" to {run[-1]}" * (run.size > 1) for run in runs)


class _Randomiser(Struct):
    network: Network
    rng: Rng


@kernel
def _randomise(state: _Randomiser, plan: Ints) -> None:
    for t in range(plan.size):
        plan[t] = any_channel(state.rng, state.network, t)
