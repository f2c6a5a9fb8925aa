"""Takes a candidate of a built-in problem through its repair and local search, as the knobs say."""

from aosconf.algorithms.discrete.engine import Engine
from aosconf.algorithms.discrete.population import genes_of
from aosconf.control.knob import Knob
from aosconf.core.jit import kernel
from aosconf.core.struct import Struct
from aosconf.problems.discrete import LocalSearch, Turn


class Phase(Struct):
    knob: Knob
    searches: list[LocalSearch]  # one for each of its choices


class Improver(Struct):
    phases: list[Phase]
    count: int  # of the phases; 0 for `ga`
    turn: Turn
    is_busy: bool = False  # it has paused, and must be called again for the same candidate
    phase: int = 0


@kernel
def improve(improver: Improver, engine: Engine, position: int, threads: int) -> bool:
    """Work on a candidate, and say whether it is finished. Of the engine, only its genes change."""
    population, turn = engine.population, improver.turn
    if not improver.is_busy:
        improver.phase, turn.is_new = 0, True
    while improver.phase < improver.count:
        _tell_budget(turn, engine, position, threads)
        phase = improver.phases[improver.phase]
        if engine.is_filling:  # controllers see offspring only
            choice = phase.knob.choices[0]
        else:
            choice = int(phase.knob.values[position - population.size])
        is_over = phase.searches[choice](genes_of(population, position), turn)
        turn.is_new, improver.is_busy = is_over, not is_over
        if not is_over:
            return False
        improver.phase += 1
    return True


@kernel
def _tell_budget(turn: Turn, engine: Engine, position: int, threads: int) -> None:
    meter = engine.meter
    spent = meter.evaluations + position - engine.population.count
    turn.left = (meter.limit - spent - 1) // threads
    turn.progress = engine.generation.progress
    turn.clock = meter.time_share if meter.time_share > meter.evaluations / meter.limit else 0.0
