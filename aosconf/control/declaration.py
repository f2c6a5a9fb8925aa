"""How knobs and controllers are declared.

A controller works on draws, one for each offspring. A draw is the index of an option (a choice, or
an interval of a numeric range) or else a share of the range, and the knob turns it into a value.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from aosconf.control.generation import Generation
from aosconf.control.state import NO_STATE, Feature, SearchState
from aosconf.core.arrays import Floats
from aosconf.core.jit import kernel
from aosconf.core.parameters import Choice, Config, Integer, Parameter, Real
from aosconf.core.struct import Struct, bind

Step = Callable[[Generation, Floats], None]
# What a knob's value depends on, from the simplest: nothing, chance, progress, costs, or state.
Level = Literal["fixed", "mixture", "schedule", "feedback", "policy"]
LEVELS: tuple[Level, ...] = get_args(Level)

MOST_OPTIONS = 64
_VALID_INTERVALS, _TUNED_INTERVALS = (2, 32), (2, 8)
INTERVALS = Integer(
    "intervals", 4, "Equal intervals of the range.", valid=_VALID_INTERVALS, tune=_TUNED_INTERVALS
)


@dataclass(frozen=True)
class KnobSpec:
    """A parameter that is either static or driven by a controller."""

    static: Real | Choice  # its declaration when it is held still
    span: tuple[float, float] | None = None  # a controller's range; by default the tuning range
    control: str = "static"  # the default controller
    tuned_controls: tuple[str, ...] | None = None  # what the tuner tries; by default all that fit
    defaults: dict[str, Any] = field(default_factory=dict)  # of controllers' parameters, if unusual
    tuning: dict[str, tuple[float, float]] = field(default_factory=dict)  # their ranges, likewise
    is_size: bool = False  # a population size: one value serves a whole generation
    contexts: int = 1  # how many values `Generation.context` takes
    own_controllers: tuple["ControllerType", ...] = ()  # that only this knob's algorithm can feed
    plugins: tuple["ControllerType", ...] = ()  # one with the name of ours takes its place
    log: bool = False  # controllers work on the value's logarithm, unless `spacing` is set
    features: tuple[Feature, ...] = ()  # of the state, that its algorithm declares

    @property
    def name(self) -> str:
        return self.static.name

    @property
    def choices(self) -> tuple[str, ...]:
        """The names of a categorical knob's values; none for a numeric knob."""
        return self.static.choices if isinstance(self.static, Choice) else ()

    @property
    def is_integer(self) -> bool:
        return isinstance(self.static, Integer)

    @property
    def bounds(self) -> tuple[float, float]:
        """The range within which a controller moves the knob by default."""
        if isinstance(self.static, Choice):
            return 0, len(self.choices) - 1
        return self.span or self.static.tune or self.static.valid

    def is_active(self, config: Config) -> bool:
        """Whether a full configuration of its algorithm sets it, by a value or a controller."""
        return self.name in config or f"{self.name}.control" in config

    def is_log(self, config: Config) -> bool:
        """Whether its controller works on a log scale, given the knob's own parameters."""
        return bool(config["spacing"] == "log" if "spacing" in config else self.log)


class Stateless(Struct):
    pass


@kernel
def ignore(state: Stateless, generation: Generation, draws: Floats) -> None:
    pass


IGNORE: Step = bind(ignore, Stateless())


@dataclass(frozen=True, kw_only=True)
class ControllerKernels:
    propose: Step  # fills the draws
    observe: Step = IGNORE  # gets them back, with the offspring's costs in the generation
    options: int = 0  # how many there are, or 0 if draws are shares
    exact: bool = False  # a draw is how far the value lies above the range's low end
    span: tuple[float, float] | None = None  # the values of shares 0 and 1, if not the range's
    report: Callable[[], dict[str, float]] = dict  # shares of the range worth recording, by name
    # In proportion to the next draw's chance of each option, or of each interval between reported
    # cuts, given the progress. Empty if the controller cannot tell.
    chances: Callable[[float], Iterable[float]] = lambda progress: ()
    state: SearchState = NO_STATE  # what it reads of the search


@dataclass(frozen=True)
class KnobSetup:
    """Where a controller is to work."""

    spec: KnobSpec
    config: Config  # the knob's own parameters, without its name
    capacity: int  # the most offspring in a generation
    dimension: int  # of the problem; only a population size may depend on it
    all_choices: tuple[str, ...] = ()  # if `spec` has only those that the knob's `options` allow

    @property
    def options(self) -> int:
        return len(self.spec.choices) or self.config["intervals"]


@dataclass(frozen=True, kw_only=True)
class ControllerType:
    """A kind of controller. The docstring of `build` describes it to users."""

    build: Callable[[KnobSetup], ControllerKernels]
    source: str
    fits: Callable[[KnobSpec], bool] = lambda spec: True
    parameters: Callable[[KnobSpec], Sequence[Parameter]] = lambda spec: ()
    level: Level = "feedback"
    uses_range: bool = True  # it moves a numeric knob between the parameters `low` and `high`
    each_offspring: bool = True  # or else one draw serves a generation or longer
    is_tuned: bool = True  # a space has it, if the knob has no `tuned_controls`

    @property
    def name(self) -> str:
        return self.build.__name__

    @property
    def is_adaptive(self) -> bool:
        """Whether it reacts to the run."""
        return self.level in ("feedback", "policy")


def is_numeric(spec: KnobSpec) -> bool:
    return not spec.choices


def over_options(spec: KnobSpec, parameters: Sequence[Parameter]) -> list[Parameter]:
    """The parameters of a controller with K options, where p_min ≤ 1/K ≤ p_max.

    A numeric knob's K is its `intervals`, so there the tuning ranges suit any K that is tuned.
    A categorical knob's K is less if its `options` leave some choices out.
    """
    options = len(spec.choices)
    valid, tuned = (
        ((min(2, options), options), (options, options))
        if options
        else (_VALID_INTERVALS, _TUNED_INTERVALS)
    )
    fitted: list[Parameter] = [] if spec.choices else [INTERVALS]
    for p in parameters:
        if isinstance(p, Real) and p.name == "p_min":
            default = min(p.default, 0.5 / tuned[1])
            p = replace(p, default=default, valid=(0, 1 / valid[0]), tune=(0, 1 / tuned[1]))
        if isinstance(p, Real) and p.name == "p_max":
            p = replace(p, valid=(1 / valid[1], 1), tune=(1 / tuned[0], 1))
        fitted.append(p)
    return fitted
