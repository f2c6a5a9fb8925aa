"""What a run on a problem with hard constraints reports."""

from dataclasses import replace

from aosconf.algorithms.result import Result
from aosconf.problems.constraints import Constrained


def with_validity(result: Result, problem: Constrained) -> Result:
    """The result with its broken constraints, and with only valid solutions in its course.

    The penalties by which the search ranked the others are no costs of the problem.
    """
    ceiling, trace = problem.ceiling, result.trace
    if trace:
        trace = trace | {"best": [v if v is None or v < ceiling else None for v in trace["best"]]}
    history = [(evaluation, cost) for evaluation, cost in result.history if cost < ceiling]
    fields = problem.validity(result.solution).fields()
    return replace(result, history=history, trace=trace, **fields)
