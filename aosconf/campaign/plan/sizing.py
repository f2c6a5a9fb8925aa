"""Whether a scenario's trials suit its spaces, and how many fit into its `total_time`."""

import bisect
import logging
from dataclasses import replace

from aosconf.campaign.plan import Plan
from aosconf.campaign.plan.estimate import duration_of, estimate
from aosconf.campaign.scenario import Scenario
from aosconf.campaign.store import Store

_PLANNED_SHARE = 0.7  # of the time, since the estimate is rough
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

    A campaign keeps the number that it was given, until its `total_time` is changed.
    """
    scenario, limit = plan.scenario, plan.scenario.study.total_time
    if store.has_success() and store.get("total_time") == limit:
        trials = {name: horizons[-1] for name, horizons in store.get("horizons").items()}
        return replace(plan, scenario=_with_trials(scenario, trials))
    each = estimate(plan, workers).seconds_per_run

    def scaled(step: int) -> Scenario:
        arms = scenario.arms.items()
        return _with_trials(scenario, {name: -(-arm.trials * step // _STEPS) for name, arm in arms})

    steps = range(1, _STEPS + 1)
    fitting = bisect.bisect(
        steps, _PLANNED_SHARE * limit, key=lambda step: duration_of(scaled(step), each, workers)
    )
    if fitting < _STEPS:
        scenario = scaled(max(fitting, 1))
        most = max(arm.trials for arm in scenario.arms.values())
        _log.info("to end within total_time, tunings get up to %d trials", most)
    return replace(plan, scenario=scenario)


def _with_trials(scenario: Scenario, trials: dict[str, int]) -> Scenario:
    arms = {
        name: replace(arm, trials=min(arm.trials, trials.get(name, arm.trials)))
        for name, arm in scenario.arms.items()
    }
    return replace(scenario, arms=arms)
