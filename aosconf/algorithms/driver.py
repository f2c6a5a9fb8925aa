"""One run of any algorithm, built in or declared."""

from aosconf.algorithms.budget import Budget
from aosconf.algorithms.monitor import Monitor
from aosconf.algorithms.result import Result
from aosconf.algorithms.target import Target
from aosconf.algorithms.validity import with_validity
from aosconf.core.parameters import Config
from aosconf.problems.constraints import Constrained
from aosconf.problems.problem import ContinuousProblem, Problem


def solve(
    target: Target,
    problem: Problem,
    config: Config,
    budget: Budget,
    seed: int,
    record: bool = False,
    *,
    cap: float | None = None,
    precision: float | None = None,
) -> Result:
    """One run of a full configuration. Recording it changes nothing else.

    It ends early after `cap` seconds, or at an error of `precision`. It plans for neither.
    """
    monitor = Monitor(problem, budget, record, cap)
    if precision is not None:
        monitor.meter.precision = precision
    outcome, meter = target.search(problem, config, seed, monitor), monitor.meter
    known = problem.optimum is not None
    has_targets = known and (target.is_declared or isinstance(problem, ContinuousProblem))
    result = Result(
        **outcome,
        error=outcome["best"] - problem.optimum if known else None,
        evaluations=meter.evaluations,
        seconds=monitor.seconds,
        config=config,
        history=meter.history(),
        hits=meter.hit_list() if has_targets else None,
        trace=monitor.trace.columns() if monitor.trace else None,
    )
    return with_validity(result, problem) if isinstance(problem, Constrained) else result
