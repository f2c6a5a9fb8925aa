"""The parameters of `ga` and `memetic`: the loop's own, and those of a family's operators."""

from dataclasses import dataclass, replace
from typing import TypeVar

from aosconf.algorithms.discrete.replacement import REPLACEMENTS, USING_DISTANCE
from aosconf.algorithms.discrete.replacement.nsga2 import DIVERSITIES
from aosconf.algorithms.discrete.replacement.rmddc import check_schedule
from aosconf.control.catalogue import STATIC, controllers_for, knob_check, knob_parameters
from aosconf.control.declaration import KnobSpec
from aosconf.control.options import SWITCHES, Subset
from aosconf.control.user_knobs import user_knob
from aosconf.core.components import Family
from aosconf.core.parameters import Choice, Config, Integer, Parameter, Real
from aosconf.core.schema import Schema
from aosconf.problems.discrete import Operators

POPULATION_SIZE = Integer(
    "population_size",
    130,
    "N: the members, and the offspring of a generation.",
    valid=(2, 1000),
    tune=(4, 200),
    log=True,
)
CROSSOVER_RATE = Real(
    "crossover_rate",
    0.8,
    "The probability that an offspring has two parents.",
    valid=(0, 1),
    tune=(0.6, 1),
)
THREADS = Integer(
    "threads", 1, "How many offspring are improved at once, each on a core.", valid=(1, 64)
)

P = TypeVar("P", bound=Parameter)


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """A target for one family of problems."""

    operators: Operators
    phases: tuple[Family, ...]  # that improve an offspring in turn: perhaps a repair, then a search
    # The crossover, its rate, the operators' own, and then a black box's mutation or the phases.
    knobs: tuple[KnobSpec, ...]
    components: tuple[Family, ...]
    schema: Schema


def declare(target: str, operators: Operators) -> Declaration:
    defaults = operators.defaults.get(target, {})
    phases: tuple[Family, ...] = ()
    if target == "memetic":
        phases = tuple(filter(None, (operators.repairs, operators.local_searches)))
        crossovers = operators.memetic_crossovers or operators.crossovers
        operators = replace(operators, crossovers=crossovers)
    diversities = DIVERSITIES if operators.objectives == 1 else None
    knobs = _knobs(operators, defaults)
    if not operators.is_black_box:
        knobs += tuple(map(_phase_knob, phases))
    parameters = [
        POPULATION_SIZE,
        *(parameter for knob in knobs for parameter in knob_parameters(knob)),
        *_of_operators(operators.crossovers, knobs),
        *_of_operators(operators.mutations, knobs),
        *(parameter for phase in phases for parameter in _of_operators(phase, knobs)),
        *_choice(REPLACEMENTS),
        *(p.only_if("replacement", "nsga2") for p in _choice(diversities)),
        *(p.only_if("replacement", *USING_DISTANCE) for p in _choice(operators.distances)),
        *([THREADS] if phases and not operators.is_black_box else []),
    ]
    if unknown := defaults.keys() - {parameter.name for parameter in parameters}:
        raise ValueError(f"{target} has no parameters {sorted(unknown)} to give a default")
    own = (operators.crossovers, operators.mutations, *phases, operators.distances)
    return Declaration(
        operators=operators,
        phases=phases,
        knobs=knobs,
        components=tuple(f for f in (*own, REPLACEMENTS, diversities) if f is not None),
        schema=Schema(
            (_with_default(parameter, defaults) for parameter in parameters),
            [*map(knob_check, knobs), check_schedule],
        ),
    )


def _knobs(operators: Operators, defaults: Config) -> tuple[KnobSpec, ...]:
    contexts = next(
        (int(k.valid[1]) + 1 for k in operators.knobs if k.name == operators.context), 1
    )
    rate = replace(CROSSOVER_RATE, tune=(0, 1)) if operators.is_black_box else CROSSOVER_RATE
    statics: list[Choice | Real] = [_among(operators.crossovers), rate, *operators.knobs]
    if operators.is_black_box:
        statics.append(_among(operators.mutations))
    as_knob = user_knob if operators.is_black_box else KnobSpec
    return tuple(
        replace(
            as_knob(_with_default(static, defaults)),
            control=defaults.get(f"{static.name}.control", STATIC),
            contexts=1 if static.name == operators.context else contexts,
        )
        for static in statics
    )


def _phase_knob(family: Family) -> KnobSpec:
    """With a budget in evaluations, time is free, so a controller favours the longest search.
    That is why a space has no controller for this knob unless a scenario asks for one."""
    return KnobSpec(_among(family), tuned_controls=(STATIC,))


def _among(family: Family) -> Choice:
    return family.choice(family.names[0])


def _of_operators(family: Family, knobs: tuple[KnobSpec, ...]) -> list[Parameter]:
    """The parameters of the chosen operator, or of all if a controller chooses."""
    knob = next((knob for knob in knobs if knob.name == family.name), None)
    if knob is None:
        return _choice(family)
    controlled = ((f"{knob.name}.control", tuple(controllers_for(knob))),)
    return [
        replace(parameter, condition=(controlled, ((knob.name, (operator.name,)),)))
        for operator in family
        for parameter in operator.parameters
    ]


def _choice(family: Family | None) -> list[Parameter]:
    """The parameters of a family. One with a single member offers no choice."""
    if family is None:
        return []
    first, *others = family
    return family.parameters(first.name) if others else list(first.parameters)


def _with_default(parameter: P, defaults: Config) -> P:
    if parameter.name not in defaults:
        return parameter
    # Where a controller has only some of the options by default, the tuner chooses among all.
    tuning: Config = {"tune": (SWITCHES,)} if isinstance(parameter, Subset) else {}
    return replace(parameter, default=defaults[parameter.name], **tuning)
