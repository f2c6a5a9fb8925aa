"""Whether a scenario's trials suit its spaces, and how many fit into its `total_time`."""

import bisect
import logging
import math
from dataclasses import replace

from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.estimate import duration_of, estimate
from aosconf.campaign.plan.workload import Workload
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import Store

PLANNED_SHARE = 0.7  # of the time, since the estimate is rough
_STEPS = 1000
_log = logging.getLogger(__name__)


def too_few_trials(plan: Plan) -> list[str]:
    """A warning for each arm whose winner would owe much to luck."""
    tuned = [arm for arm in plan.scenario.arms.values() if arm.is_tuned and arm.seconds is None]
    if not tuned:
        return []
    from aosconf.campaign.tuner.budget import fewest_trials

    instances, warnings = len(plan.scenario.train), []
    for arm in tuned:
        space = plan.spaces[arm.name].space
        if arm.trials < (fewest := fewest_trials(space, instances)):
            warnings.append(
                f"arms.{arm.name}: {arm.trials:,} trials are few for its space (parameters: "
                f"{len(space)}, training instances: {instances}). Give it {fewest:,} or more."
            )
    return warnings


def within_total_time(plan: Plan, store: Store, workers: int) -> Plan:
    """With fewer trials if need be, so that the tests too will end in time.

    A campaign keeps the number that it was given, until its `total_time` is changed or more trials
    are asked for.
    """
    scenario, limit = plan.scenario, plan.scenario.study.total_time
    is_more = _trials_in_all(scenario) > store.get("asked_trials", math.inf)
    if store.has_success() and store.get("total_time") == limit and not is_more:
        given = {name: horizons[-1] for name, horizons in store.get("horizons").items()}
        own = store.get("sizes").get("trials", scenario.study.trials)
        return replace(plan, scenario=_with_trials(scenario, given, own))
    each = estimate(plan, workers, must_work=False).seconds_per_run

    def scaled(step: int) -> Scenario:
        def share(trials: int) -> int:
            return -(-trials * step // _STEPS)

        shares = {name: share(arm.trials) for name, arm in scenario.arms.items()}
        return _with_trials(scenario, shares, share(scenario.study.trials))

    steps = range(1, _STEPS + 1)
    fitting = bisect.bisect(
        steps, PLANNED_SHARE * limit, key=lambda step: duration_of(scaled(step), each, workers)
    )
    if fitting < _STEPS:
        scenario = scaled(max(fitting, 1))
        _log.info(
            "to end within total_time, tunings get up to %d trials", Workload(scenario).trials
        )
    return replace(plan, scenario=scenario)


def note_asked_trials(store: Store, scenario: Scenario) -> None:
    """Before any cut, so that a later call can tell whether it asks for more."""
    store.set("asked_trials", max(_trials_in_all(scenario), store.get("asked_trials", 0)))


def _trials_in_all(scenario: Scenario) -> int:
    return sum(arm.trials for arm in scenario.arms.values()) or scenario.study.trials


def _with_trials(scenario: Scenario, of_arms: dict[str, int], of_study: int) -> Scenario:
    return replace(scenario.with_at_most(of_arms), study=replace(scenario.study, trials=of_study))
