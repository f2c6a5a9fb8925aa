"""How far behind its requests a tuner hears of their results.

To be independent of the workers, a tuner waits for its oldest trial once `in_flight` are open.
A longer lag keeps more workers busy, but leaves the tuner to decide on older results.
"""

from aosconf.campaign.scenario import Scenario

_FEWEST = 8
_OPEN_IN_ALL = 256  # over the tunings of a campaign: enough for 32 workers with uneven run times
MOST_WORKERS_IN_ORDER = 8


def default_in_flight(scenario: Scenario) -> int:
    trials = [arm.trials for arm in scenario.arms.values() if arm.is_tuned] or [0]
    if scenario.runner.cutoff and any(arm.seconds for arm in scenario.arms.values()):
        return _FEWEST  # the trials that those seconds pay for may be few
    if not scenario.counts_evaluations:  # on many workers it takes results as they come
        return min(max(max(trials) // 50, _FEWEST), 64)
    each = _OPEN_IN_ALL // (len(trials) * scenario.study.repeats)
    return max(min(each, most_in_flight(max(trials))), _FEWEST)


def most_in_flight(trials: int) -> int:
    """With more, a tuner would have too few rounds in which to learn."""
    return trials // 8


def keeps_order(scenario: Scenario, workers: int) -> bool:
    """Whether tuners get their results in the order asked, and not as they come."""
    return (
        bool(scenario.in_flight) or scenario.counts_evaluations or workers <= MOST_WORKERS_IN_ORDER
    )
