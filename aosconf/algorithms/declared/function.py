"""`@aosconf.algorithm`: a Python function with declared knobs."""

import errno
import inspect
import numbers
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields
from typing import Any

import numpy as np

from aosconf.algorithms.declared.declaration import (
    ByInstance,
    Declaration,
    RunContext,
    check_knobs,
    features_of,
    is_finite,
)
from aosconf.algorithms.declared.objectives import Objectives
from aosconf.algorithms.declared.run import Run
from aosconf.control.state import Feature
from aosconf.core.domains import Domain
from aosconf.core.errors import InputError
from aosconf.core.usercode import mistake, name_of, raised_in


@dataclass(frozen=True, eq=False, repr=False)
class Algorithm(Declaration):
    """A function with its declaration, as `@aosconf.algorithm` returns it.

    Its name, and the names and order of its fields, enter the fingerprints of stored campaigns.
    """

    function: Callable[[Run], Any]
    domains: dict[str, Domain]
    maximize: bool
    optimum: ByInstance
    precision: float
    dimension: ByInstance
    features: tuple[Feature, ...] = ()
    objectives: Objectives | None = None

    def __getstate__(self) -> dict[str, Any]:
        """Without the fields at their defaults, which older fingerprints do not have."""
        defaults = {field.name: field.default for field in fields(self)}
        return {k: v for k, v in vars(self).items() if v is not defaults.get(k, MISSING)}

    @property
    def __name__(self) -> str:
        return name_of(self.function)

    def __repr__(self) -> str:
        return f"<algorithm {self.__name__}: {', '.join(self.domains)}>"

    def __call__(self, run: Run) -> Any:
        return self.function(run)

    @property
    def doc(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    def mistake(self, message: str) -> InputError:
        return mistake(message, self.function)

    def perform(self, context: RunContext) -> tuple[float | None, list[Any]]:
        returned = self._call(context.run)
        cost = self._cost(returned)
        if not context.record.evaluations and (cost is None or context.steering.pending):
            raise self.mistake(
                f"{self.__name__} ended without a call of "
                "run.observe(parent_costs, offspring_costs)."
            )
        return cost, _solution(returned)

    def _call(self, run: Run) -> Any:
        try:
            return self(run)
        except Exception as error:
            is_full_disk = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
            if is_full_disk or isinstance(error, InputError | MemoryError):
                raise
            message = str(raised_in(self.__name__, self.function, error))
            if "instance" in vars(run) and run.instance is None:  # it has been read
                message += (
                    "\nrun.instance is None. Name an instance, or train and test in a scenario."
                )
            raise InputError(message) from error

    def _cost(self, returned: Any) -> float | None:
        if getattr(returned, "shape", None) == ():
            returned = returned.item()
        if isinstance(returned, np.ndarray) and returned.size == 1:
            raise self.mistake(
                f"{self.__name__} returned an array of shape {returned.shape}. "
                "If that is the run's cost, return it as a number."
            )
        is_number = isinstance(returned, numbers.Real) and not isinstance(returned, bool)
        return self.sign * float(returned) if is_number else None


def algorithm(
    *misplaced: object,
    maximize: bool = False,
    optimum: ByInstance = None,
    precision: float = 1e-8,
    dimension: ByInstance = None,
    **knobs: Any,
) -> Callable[[Callable[[Run], Any]], Algorithm]:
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
        **knobs: A `Real`, an `Integer` or a `Choice` for each parameter, at most 20. With
            `state={"name": Real(...), ...}`, the algorithm also declares up to 20 features of its
            state, which it gives to `run.propose` and from which a policy can set the knobs.
            With `objectives=2` (up to 10) it reports a row of costs for each solution, and is
            judged by the hypervolume up to `reference=[...]`, or by IGD+ to a known `front=`.
            Each of these three may be a function of the instance.

    Returns:
        The decorator. What it makes is a target for `aosconf.run`, `space` and `tune`.

    Raises:
        InputError: For a mistake in the declaration, with the line that holds it.
    """
    is_knob = isinstance(knobs.get("state"), Domain)
    features = () if is_knob else features_of(knobs.pop("state", {}))
    objectives = _take_objectives(knobs, optimum)
    if misplaced or not knobs:
        raise mistake("name the knobs, as in @aosconf.algorithm(rate=aosconf.Real(0, 1)).")
    _check_settings(maximize, precision, optimum=optimum, dimension=dimension)
    check_knobs(knobs)

    def declare(function: Callable[[Run], Any]) -> Algorithm:
        try:
            inspect.signature(function).bind("run")
        except (TypeError, ValueError):
            raise mistake(f"{name_of(function)} must take one argument, the run.") from None
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise mistake(f"{name_of(function)} must be a plain function, without yield or async.")
        return Algorithm(
            function, knobs, maximize, optimum, float(precision), dimension, features, objectives
        )

    return declare


def _take_objectives(knobs: dict[str, Any], optimum: ByInstance) -> Objectives | None:
    """Remove the arguments about several objectives, unless they are knobs of those names."""
    count, reference, front = (
        default if isinstance(knobs.get(name), Domain) else knobs.pop(name, default)
        for name, default in {"objectives": 1, "reference": None, "front": None}.items()
    )
    try:
        return Objectives.of(count, reference, front, optimum)
    except InputError as error:
        raise mistake(str(error)) from None


def _check_settings(maximize: object, precision: Any, **by_instance: object) -> None:
    for name, value in {"maximize": maximize, "precision": precision, **by_instance}.items():
        if isinstance(value, Domain):
            raise mistake(f"{name} is an argument of the decorator. Give the knob another name.")
    if not isinstance(maximize, bool):
        raise mistake(f"maximize must be True or False, not {maximize!r:.60}.")
    if not (is_finite(precision) and precision > 0):
        raise mistake(f"precision must be a number above 0, not {precision!r:.60}.")
    for name, value in by_instance.items():
        if not (value is None or callable(value) or is_finite(value)):
            raise mistake(f"{name} must be a number or a function of the instance: {value!r:.60}.")


def _solution(returned: Any) -> list[Any]:
    """A list or a vector of numbers that the function returns is taken for its best solution."""
    values = returned.tolist() if isinstance(returned, np.ndarray) else returned
    if isinstance(values, list) and all(isinstance(value, numbers.Real) for value in values):
        return [value.item() if isinstance(value, np.generic) else value for value in values]
    return []
