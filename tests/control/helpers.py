import math

import numpy as np

from aosconf.control.aos.memory import record
from aosconf.control.catalogue import controllers_for, knob_parameters
from aosconf.control.declaration import KnobSetup, KnobSpec
from aosconf.control.generation import new_generation
from aosconf.core.parameters import Real, section
from aosconf.core.rng import seeded
from aosconf.core.schema import Schema


def generation_of(parents, offspring, best_so_far=math.inf, worst_initial=0.0):
    generation = new_generation(seeded(1), len(offspring))
    generation.size = len(offspring)
    generation.parents[:], generation.offspring[:] = parents, offspring
    generation.best_so_far, generation.worst_initial = best_so_far, worst_initial
    return generation


def remember(memory, *applications):
    """Add a generation of (operator, metric) pairs, where a metric of 0 is a failure."""
    operators, values = np.array(applications, dtype=float).T.copy()
    record(memory, generation_of(values, 0 * values), operators, values)
    return memory


UNIT = KnobSpec(Real("x", 0.5, "", valid=(0, 1), tune=(0, 1)))


def built(control, spec=UNIT, **parameters):
    """A controller, without the knob that would turn its draws into values."""
    given = {f"x.{name}": value for name, value in {"control": control, **parameters}.items()}
    config = section(Schema(knob_parameters(spec)).resolve(given), "x")
    return controllers_for(spec)[control].build(KnobSetup(spec, config, 100, 1))
