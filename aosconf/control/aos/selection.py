"""Selection rules. Each gives the chance that one draw takes each operator."""

from aosconf.control.aos import equation
from aosconf.core.arrays import Floats
from aosconf.core.components import Family, Settings
from aosconf.core.floats import most
from aosconf.core.jit import kernel
from aosconf.core.parameters import Real

SELECTIONS = Family("selection", "How an operator is drawn, given the probabilities.")

EPSILON = Real("epsilon", 0.1, "ε: the share of draws not greedy.", valid=(0, 1), tune=(0, 1))


@SELECTIONS.add(source=equation(32))
@kernel
def proportional(p: Settings, probability: Floats, progress: float, chance: Floats) -> None:
    """By the probabilities."""
    for op in range(chance.size):
        chance[op] = probability[op]


@SELECTIONS.add(source=equation(33))
@kernel
def greedy(p: Settings, probability: Floats, progress: float, chance: Floats) -> None:
    """The most probable operator. Ties break at random."""
    _epsilon_greedy(probability, 0.0, chance)


@SELECTIONS.add(EPSILON, source=equation(34))
@kernel
def epsilon_greedy(p: Settings, probability: Floats, progress: float, chance: Floats) -> None:
    """Uniform with probability ε, and otherwise greedy."""
    _epsilon_greedy(probability, p.epsilon, chance)


@SELECTIONS.add(source=equation(35))
@kernel
def annealed(p: Settings, probability: Floats, progress: float, chance: Floats) -> None:
    """ε-greedy, with ε falling from 1 to 0 over the budget."""
    _epsilon_greedy(probability, 1 - progress, chance)


@SELECTIONS.add(EPSILON, source=equation(36))
@kernel
def proportional_greedy(p: Settings, probability: Floats, progress: float, chance: Floats) -> None:
    """Proportional with probability ε, and otherwise greedy."""
    _epsilon_greedy(probability, 0.0, chance)
    for op in range(chance.size):
        chance[op] = p.epsilon * probability[op] + (1 - p.epsilon) * chance[op]


@kernel
def _epsilon_greedy(probability: Floats, epsilon: float, chance: Floats) -> None:
    highest, ties = most(probability), 0
    for value in probability:
        ties += value == highest
    for op in range(chance.size):
        chance[op] = epsilon / chance.size + (1 - epsilon) * (probability[op] == highest) / ties
