"""The ALNS library's search, with its choice of a destroy and a repair operator as two knobs."""

from alns import ALNS
from alns.accept import HillClimbing
from tsp import DESTROY, REPAIR, Tour, random_tour

import aosconf


class ByKnobs:
    """An operator selection scheme, as ALNS calls one."""

    def __init__(self, run: aosconf.Run) -> None:
        self.run = run

    def __call__(self, rng: object, best: Tour, current: Tour) -> tuple[int, int]:
        self.current, knobs = current, self.run.propose()
        return DESTROY.index(knobs["destroy"]), REPAIR.index(knobs["repair"])

    def update(self, candidate: Tour, *chosen_and_outcome: int) -> None:
        self.run.observe(self.current.objective(), candidate.objective())


@aosconf.algorithm(destroy=aosconf.Choice(DESTROY), repair=aosconf.Choice(REPAIR))
def search(run: aosconf.Run) -> list[int]:
    alns = ALNS(run.rng)
    for operator in DESTROY:
        alns.add_destroy_operator(operator)
    for operator in REPAIR:
        alns.add_repair_operator(operator)
    start = random_tour(run.instance, run.rng)
    run.count(start.objective())
    result = alns.iterate(start, ByKnobs(run), HillClimbing(), stop=lambda *state: run.done)
    return result.best_state.cities
