"""Calls a declared algorithm, and makes a result of its record."""

import errno
import numbers
import time
from typing import Any

import numpy as np

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.declared.declaration import Algorithm, DeclaredTarget, Goal
from aosconf.algorithms.declared.record import Record
from aosconf.algorithms.declared.run import Run
from aosconf.algorithms.declared.values import options_of
from aosconf.algorithms.result import Result
from aosconf.control.steering import Steering
from aosconf.core.errors import InputError
from aosconf.core.parameters import Config
from aosconf.core.usercode import mistake, raised_in

_warm: set[tuple[object, ...]] = set()


def solve(
    target: DeclaredTarget,
    instance: str | None,
    config: Config,
    budget: Budget,
    seed: int,
    record: bool = False,
) -> Result:
    """One run of a full configuration. Recording it changes nothing else."""
    algorithm = target.algorithm
    goal = algorithm.goal(instance, budget)
    steering = Steering(target.knobs, config, seed, labels=options_of(algorithm))
    accounts = Record(goal, budget, steering if record else None)
    returned = _call(algorithm, Run(algorithm, instance, config, seed, steering, accounts))
    seconds = time.perf_counter() - accounts.began
    accounts.close()
    cost = _cost(algorithm, returned)
    if not accounts.evaluations and (cost is None or steering.pending):
        raise mistake(
            f"{target.name} ended without a call of run.observe(parent_costs, offspring_costs).",
            algorithm.function,
        )
    meter = accounts.meter
    return Result(
        best=accounts.best,
        error=None if goal.optimum is None else accounts.best - goal.optimum,
        evaluations=accounts.spent,
        seconds=seconds,
        solution=_solution(returned),
        config=config,
        history=meter.history(),
        hits=None if goal.optimum is None else meter.hit_list(),
        trace=accounts.trace.columns() if accounts.trace else None,
        cost=cost,
    )


def warm_up(target: DeclaredTarget, config: Config) -> None:
    """Compile or load the kernels of a configuration, without a call of the user's function."""
    choices = (target.name, *(item for item in config.items() if isinstance(item[1], str)))
    if choices not in _warm:  # numbers choose no kernel
        Record(Goal(None, 0, 0), Budget(1), Steering(target.knobs, config, 0, capacity=1))
        _warm.add(choices)


def _call(algorithm: Algorithm, run: Run) -> Any:
    try:
        return algorithm(run)
    except Exception as error:
        is_full_disk = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        if is_full_disk or isinstance(error, InputError | MemoryError):
            raise
        message = str(raised_in(algorithm.__name__, algorithm.function, error))
        if "instance" in vars(run) and run.instance is None:  # it has been read
            message += "\nrun.instance is None. Name an instance, or train and test in a scenario."
        raise InputError(message) from error


def _cost(algorithm: Algorithm, returned: Any) -> float | None:
    if getattr(returned, "shape", None) == ():
        returned = returned.item()
    if isinstance(returned, np.ndarray) and returned.size == 1:
        raise mistake(
            f"{algorithm.__name__} returned an array of shape {returned.shape}. "
            "If that is the run's cost, return it as a number.",
            algorithm.function,
        )
    is_number = isinstance(returned, numbers.Real) and not isinstance(returned, bool)
    return algorithm.sign * float(returned) if is_number else None


def _solution(returned: Any) -> list[Any]:
    """A list or a vector of numbers that the function returns is taken for its best solution."""
    values = returned.tolist() if isinstance(returned, np.ndarray) else returned
    if isinstance(values, list) and all(isinstance(value, numbers.Real) for value in values):
        return [value.item() if isinstance(value, np.generic) else value for value in values]
    return []
