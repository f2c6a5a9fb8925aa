"""`@aosconf.algorithm`, and the target that follows from it."""

import functools
import inspect
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.target import Target
from aosconf.control.catalogue import knob_check, knob_parameters
from aosconf.control.declaration import MOST_OPTIONS
from aosconf.control.user_knobs import user_knob
from aosconf.core.domains import Choice, Domain
from aosconf.core.schema import Schema
from aosconf.core.usercode import mistake, name_of

if TYPE_CHECKING:
    from aosconf.algorithms.declared.run import Run

MOST_KNOBS = 20
DEFAULT_BUDGET = Budget(10_000)

ByInstance = float | Callable[[Any], float | None] | None


@dataclass(frozen=True)
class Goal:
    """What is declared of one instance. The optimum is a cost: negated, if it is a maximum."""

    optimum: float | None
    precision: float
    dimension: int  # 0 if unknown


@dataclass(frozen=True, eq=False, repr=False)
class Algorithm:
    """A function with its declaration, as `@aosconf.algorithm` returns it."""

    function: Callable[["Run"], Any]
    domains: dict[str, Domain]
    maximize: bool
    optimum: ByInstance
    precision: float
    dimension: ByInstance

    @property
    def __name__(self) -> str:
        return name_of(self.function)

    def __repr__(self) -> str:
        return f"<algorithm {self.__name__}: {', '.join(self.domains)}>"

    def __call__(self, run: "Run") -> Any:
        return self.function(run)

    @property
    def sign(self) -> float:
        """What turns the algorithm's numbers into costs, and back."""
        return -1.0 if self.maximize else 1.0

    @property
    def default_objective(self) -> str:
        return "best" if self.optimum is None else "error"

    def goal(self, instance: str | None, budget: Budget) -> Goal:
        optimum, dimension = (self._ask(name, instance) for name in ("optimum", "dimension"))
        if dimension is not None and not 1 <= dimension == int(dimension):
            raise mistake(f"the dimension must be 1, 2, 3, ..., not {dimension}.", self.function)
        if dimension is None and budget.evaluations_per_dimension:
            raise mistake("evaluations_per_dimension needs dimension=... here.", self.function)
        return Goal(
            None if optimum is None else self.sign * optimum,
            self.precision,
            int(dimension or 0),
        )

    def _ask(self, name: str, instance: str | None) -> float | None:
        if not callable(stated := getattr(self, name)):
            return None if stated is None else float(stated)
        try:
            value = stated(instance)
        except Exception as error:
            raise mistake(f"{name}({instance!r}) raised {error!r}.", self.function) from None
        if not (value is None or _is_finite(value)):
            raise mistake(f"{name}({instance!r}) gave {value!r:.60}, not a number.", self.function)
        return None if value is None else float(value)


@dataclass(frozen=True, kw_only=True)
class DeclaredTarget(Target):
    algorithm: Algorithm


def algorithm(
    *misplaced: object,
    maximize: bool = False,
    optimum: ByInstance = None,
    precision: float = 1e-8,
    dimension: ByInstance = None,
    **knobs: Domain,
) -> Callable[[Callable[["Run"], Any]], Algorithm]:
    """Declare the knobs of a function `search(run)`, so that it can be tuned and controlled.

    The function gets a `Run`. If it returns a number, that is the run's cost. Otherwise the
    scenario's objective is worked out from the costs that it has reported.

    Args:
        *misplaced: Refused, since a knob needs a name.
        maximize: Higher is better, in every number that the function reports or returns.
        optimum: The optimal or best-known cost, or a function from the instance to that. A run
            is done when it gets there. The algorithm itself is never told the value.
        precision: How near to the optimum counts as reaching it.
        dimension: The number of variables, or a function from the instance to that. With it a
            budget may be `evaluations_per_dimension`, and the report uses COCO's targets.
        **knobs: A `Real`, an `Integer` or a `Choice` for each parameter, at most 20.

    Returns:
        The decorator. What it makes is a target for `aosconf.run`, `space` and `tune`.

    Raises:
        InputError: For a mistake in the declaration, with the line that holds it.
    """
    if misplaced or not knobs:
        raise mistake("name the knobs, as in @aosconf.algorithm(rate=aosconf.Real(0, 1)).")
    _check_settings(maximize, precision, optimum=optimum, dimension=dimension)
    _check_knobs(knobs)

    def declare(function: Callable[["Run"], Any]) -> Algorithm:
        try:
            inspect.signature(function).bind("run")
        except (TypeError, ValueError):
            raise mistake(f"{name_of(function)} must take one argument, the run.") from None
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise mistake(f"{name_of(function)} must be a plain function, without yield or async.")
        return Algorithm(function, knobs, maximize, optimum, float(precision), dimension)

    return declare


@functools.lru_cache(maxsize=16)
def target_of(declared: Algorithm) -> DeclaredTarget:
    """Each knob with all the controllers that can drive it, and the static parameters."""
    own = {name: domain.parameter(name) for name, domain in declared.domains.items()}
    knobs = {name: user_knob(p) for name, p in own.items() if not declared.domains[name].static}
    groups = [knob_parameters(knobs[name]) if name in knobs else [p] for name, p in own.items()]
    return DeclaredTarget(
        name=declared.__name__,
        doc=(inspect.getdoc(declared.function) or "").partition("\n")[0],
        schema=Schema([p for group in groups for p in group], map(knob_check, knobs.values())),
        knobs=tuple(knobs.values()),
        default_budget=DEFAULT_BUDGET,
        start=None,
        algorithm=declared,
    )


def _check_settings(maximize: object, precision: Any, **by_instance: object) -> None:
    for name, value in {"maximize": maximize, "precision": precision, **by_instance}.items():
        if isinstance(value, Domain):
            raise mistake(f"{name} is an argument of the decorator. Give the knob another name.")
    if not isinstance(maximize, bool):
        raise mistake(f"maximize must be True or False, not {maximize!r:.60}.")
    if not (_is_finite(precision) and precision > 0):
        raise mistake(f"precision must be a number above 0, not {precision!r:.60}.")
    for name, value in by_instance.items():
        if not (value is None or callable(value) or _is_finite(value)):
            raise mistake(f"{name} must be a number or a function of the instance: {value!r:.60}.")


def _check_knobs(knobs: dict[str, Any]) -> None:
    if len(knobs) > MOST_KNOBS:
        raise mistake(f"{len(knobs)} knobs are more than the limit of {MOST_KNOBS}.")
    for name, domain in knobs.items():
        if not isinstance(domain, Domain):
            raise mistake(
                f"{name} must be an aosconf.Real, Integer or Choice, not {domain!r:.60}. "
                "The decorator's other arguments are maximize, optimum, precision and dimension."
            )
        if not name.isidentifier():
            raise mistake(f"a knob's name has only letters, digits and _, unlike {name!r}.")
        if isinstance(domain, Choice) and not domain.static and len(domain.options) > MOST_OPTIONS:
            raise mistake(f"{name} has more than the {MOST_OPTIONS} options that controllers take.")


def _is_finite(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
