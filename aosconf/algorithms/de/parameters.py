"""The knobs and the other parameters of DE. The defaults are those of RecPM-AOS, in essence."""

from dataclasses import replace

from aosconf.algorithms.de import restart, variants
from aosconf.algorithms.de.bounds import BOUNDS
from aosconf.algorithms.de.strategies import ARCHIVED, BEST, PBEST, STRATEGIES, using
from aosconf.control.catalogue import STATIC, controllers_for, knob_check, knob_parameters
from aosconf.control.declaration import KnobSpec
from aosconf.core.parameters import Choice, Integer, Parameter, Real
from aosconf.core.schema import Schema

MUTATION = KnobSpec(
    Choice("mutation", "rand/1", STRATEGIES.doc, choices=STRATEGIES.names),
    control="aos",
    defaults={"p_min": 0.08, "quality_epsilon": 0.26},
)
F = KnobSpec(Real("F", 0.57, "The scale factor.", valid=(0, 2), tune=(0.1, 2)), span=(0, 1))
CR = KnobSpec(
    Real("CR", 0.93, "The crossover rate.", valid=(0, 1), tune=(0, 1)),
    defaults={"distribution": "normal", "mean": "arithmetic"},
)
NP = KnobSpec(
    Integer("NP", 154, "The population size.", valid=(4, 100_000), tune=(10, 400), log=True),
    is_size=True,
    # The other controllers work too, but a population grows by random points, which rarely pays.
    tuned_controls=(STATIC, "schedule", "reduction"),
)
KNOBS = (MUTATION, F, CR, NP)


def _for_strategies_with(role: int, parameter: Parameter) -> Parameter:
    controlled = (("mutation.control", tuple(controllers_for(MUTATION))),)
    return replace(parameter, condition=(controlled, (("mutation", using(role)),)))


TOP = Real("top", 0.05, "The best share, from which pbest comes.", valid=(0, 1), tune=(0.02, 1))
ARCHIVE = Real("archive_factor", 1.0, "The archive's size, over NP.", valid=(0, 10), tune=(0, 3))

SCHEMA = Schema(
    [
        *(parameter for knob in KNOBS for parameter in knob_parameters(knob)),
        _for_strategies_with(PBEST, TOP),
        _for_strategies_with(ARCHIVED, ARCHIVE),
        _for_strategies_with(ARCHIVED, variants.ARCHIVE_SCALE),
        _for_strategies_with(BEST, variants.LEADER),
        variants.FIRST_POINT,
        *BOUNDS.parameters("midpoint"),
        *restart.PARAMETERS,
    ],
    map(knob_check, KNOBS),
)
