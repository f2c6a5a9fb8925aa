"""What a user declares of an algorithm, in any language, and the target that follows from it."""

import functools
import importlib
import math
import numbers
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.declared.objectives import Indicators, Objectives
from aosconf.algorithms.declared.pareto_run import ParetoRun
from aosconf.algorithms.declared.record import Record
from aosconf.algorithms.declared.run import Run
from aosconf.algorithms.declared.values import options_of
from aosconf.algorithms.monitor import Monitor
from aosconf.algorithms.target import Target
from aosconf.control.catalogue import knob_check, knob_parameters
from aosconf.control.credit import CREDITS, Accountant, credit_parameters, with_credit
from aosconf.control.declaration import MOST_OPTIONS
from aosconf.control.state import MOST_FEATURES, NO_FEATURE, Feature
from aosconf.control.steering import Steering
from aosconf.control.user_knobs import user_knob
from aosconf.core.domains import Choice, Domain, Integer, Real
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.schema import Schema
from aosconf.core.usercode import mistake

MOST_KNOBS = 20
DEFAULT_BUDGET = Budget(10_000)

ByInstance = float | Callable[[Any], float | None] | None

_warm: set[tuple[object, ...]] = set()


@dataclass(frozen=True)
class Goal:
    """The `Problem` of an algorithm that evaluates by itself: what is declared of one instance."""

    instance: str | None
    optimum: float | None  # a cost: negated, if it is a maximum
    precision: float
    dimension: int  # 0 if unknown
    # With several objectives: what can be measured, and which of that is a run's best cost.
    indicators: Indicators | None = None
    indicator: str = ""

    @property
    def name(self) -> str:
        return self.instance or "problem"

    @property
    def family(self) -> str:
        return "declared"

    def cost(self, solution: Any) -> NoReturn:
        raise InputError("only the declared algorithm can evaluate a solution.")


class Declaration:  # no ABC, since a metaclass enters the digests that campaigns have stored
    """An algorithm's knobs, and what is known of its instances. A subclass knows how to run it."""

    domains: dict[str, Domain]
    maximize: bool
    optimum: ByInstance
    precision: float
    dimension: ByInstance
    features: tuple[Feature, ...] = ()  # of the search's state
    objectives: Objectives | None = None  # if it has several

    @property
    @abstractmethod
    def __name__(self) -> str: ...

    @property
    def doc(self) -> str:
        return ""

    def mistake(self, message: str) -> InputError:
        """An error that points at the declaration."""
        return InputError(f"{self.__name__}: {message}")

    @abstractmethod
    def perform(self, context: "RunContext") -> tuple[float | None, list[Any]]:
        """Run it. Returns the run's cost if it gives one, and its solution if it gives one."""

    @property
    def sign(self) -> float:
        """What turns the algorithm's numbers into costs, and back."""
        return -1.0 if self.maximize else 1.0

    @property
    def default_objective(self) -> str:
        if self.objectives:
            return self.objectives.default_indicator
        return "best" if self.optimum is None else "error"

    def goal(self, instance: str | None, budget: Budget) -> Goal:
        optimum, dimension = (self._ask(name, instance) for name in ("optimum", "dimension"))
        if dimension is not None and not 1 <= dimension == int(dimension):
            raise self.mistake(f"the dimension must be 1, 2, 3, ..., not {dimension}.")
        if dimension is None and budget.evaluations_per_dimension:
            raise self.mistake("evaluations_per_dimension needs dimension=... here.")
        try:
            indicators = self.objectives.on(instance, self.sign) if self.objectives else None
        except InputError as error:
            raise self.mistake(str(error)) from None
        return Goal(
            instance,
            None if optimum is None else self.sign * optimum,
            self.precision,
            int(dimension or 0),
            indicators,
            self.default_objective if indicators else "",
        )

    def _ask(self, name: str, instance: str | None) -> float | None:
        if not callable(stated := getattr(self, name)):
            return None if stated is None else float(stated)
        try:
            value = stated(instance)
        except Exception as error:
            raise self.mistake(f"{name}({instance!r}) raised {error!r}.") from None
        if not (value is None or is_finite(value)):
            raise self.mistake(f"{name}({instance!r}) gave {value!r:.60}, not a number.")
        return None if value is None else float(value)


@dataclass(frozen=True, kw_only=True)
class DeclaredTarget(Target):
    algorithm: Declaration

    @property
    def has_several_objectives(self) -> bool:
        return self.algorithm.objectives is not None

    def search(self, problem: Goal, config: Config, seed: int, monitor: Monitor) -> dict[str, Any]:
        algorithm, domains = self.algorithm, self.algorithm.domains
        steering = Steering(self.knobs, config, seed, labels=options_of(domains))
        record = Record(monitor, steering.sample)
        parts = domains, algorithm.sign, problem.instance, config, seed, steering, record
        if indicators := problem.indicators:
            accountant = Accountant(config, algorithm.sign, indicators.reference.size)
            run: Run = ParetoRun(
                *parts, accountant=accountant, indicators=indicators, indicator=problem.indicator
            )
        else:
            run = Run(*parts)
        cost, solution = algorithm.perform(RunContext(self, problem, config, steering, record, run))
        found = run.conclude() if isinstance(run, ParetoRun) else {}
        record.close()
        found |= {"best": record.best, "solution": solution, "cost": cost}
        is_best = None if cost is None else math.isclose(cost, record.best_of_all, rel_tol=1e-5)
        return found | {"cost_is_best": is_best}

    def warm_up(self, config: Config) -> None:
        """Compile or load the kernels of a configuration, without running the algorithm."""
        choices = (self.name, *(item for item in config.items() if isinstance(item[1], str)))
        if choices not in _warm:  # numbers choose no kernel
            steering = Steering(self.knobs, config, 0, capacity=1)
            Record(Monitor(Goal(None, None, 0, 0), Budget(1), True), steering.sample)
            if self.has_several_objectives:
                importlib.import_module("moocore")
            _warm.add(choices)


@dataclass(frozen=True)
class RunContext:
    """The `run` that an algorithm sees, and what lies behind it."""

    target: DeclaredTarget
    goal: Goal
    config: Config
    steering: Steering
    record: Record
    run: Run


@functools.lru_cache(maxsize=16)
def target_of(declared: Declaration) -> DeclaredTarget:
    """Each knob with all the controllers that can drive it, and the static parameters."""
    own = {name: domain.parameter(name) for name, domain in declared.domains.items()}
    driven = (p for name, p in own.items() if not declared.domains[name].static)
    knobs = {p.name: user_knob(p, declared.features) for p in driven}
    if declared.objectives:
        knobs = {name: with_credit(knob) for name, knob in knobs.items()}
    groups = [knob_parameters(knobs[name]) if name in knobs else [p] for name, p in own.items()]
    groups += map(credit_parameters, knobs.values() if declared.objectives else ())
    return DeclaredTarget(
        name=declared.__name__,
        doc=declared.doc,
        schema=Schema([p for group in groups for p in group], map(knob_check, knobs.values())),
        knobs=tuple(knobs.values()),
        components=(CREDITS,) if declared.objectives else (),
        default_budget=DEFAULT_BUDGET,
        start=None,
        algorithm=declared,
    )


def domain_of(entry: dict[str, Any]) -> Any:
    """The `Choice`, `Real` or `Integer` of an entry under `knobs` or `state`."""
    arguments = dict(entry)
    kind = Choice if "options" in entry else Integer if arguments.pop("integer") else Real
    return kind(**arguments)


def check_knobs(knobs: dict[str, Any]) -> None:
    if len(knobs) > MOST_KNOBS:
        raise mistake(f"{len(knobs)} knobs are more than the limit of {MOST_KNOBS}.")
    for name, domain in knobs.items():
        if not isinstance(domain, Domain):
            raise mistake(
                f"{name} must be an aosconf.Real, Integer or Choice, not {domain!r:.60}. "
                "The decorator's other arguments are maximize, optimum, precision, dimension, "
                "state, objectives, reference and front."
            )
        if not name.isidentifier():
            raise mistake(f"a knob's name has only letters, digits and _, unlike {name!r}.")
        if isinstance(domain, Choice) and not domain.static and len(domain.options) > MOST_OPTIONS:
            raise mistake(f"{name} has more than the {MOST_OPTIONS} options that controllers take.")


def features_of(state: object) -> tuple[Feature, ...]:
    """From a declaration's `state`."""
    if not isinstance(state, Mapping):
        raise mistake(f'state must be like {{"fitness": aosconf.Real(0, 100)}}, not {state!r:.60}.')
    if len(state) > MOST_FEATURES:
        raise mistake(f"{len(state)} features are more than the limit of {MOST_FEATURES}.")
    for name, domain in state.items():
        if not isinstance(domain, Real):
            raise mistake(f"the feature {name} must be an aosconf.Real or Integer.")
        if not (isinstance(name, str) and name.isidentifier()) or name == NO_FEATURE:
            raise mistake(
                f"a feature cannot be called {name!r}. Its name has only letters, digits and _, "
                f"and is not `{NO_FEATURE}`."
            )
    return tuple(Feature(n, float(d.low), float(d.high), bool(d.log)) for n, d in state.items())


def is_finite(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
